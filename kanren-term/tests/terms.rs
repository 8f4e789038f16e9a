//! Terms at their limits. `.ci/release` runs these under valgrind too.

use std::hash::{BuildHasher, RandomState};

use kanren_term::{Term, Var, cons, list};

/// A term of `depth` pairs whose tree has 2^`depth`.
fn doubled(depth: usize, leaf: i32) -> Term {
    (0..depth).fold(leaf.into(), |half, _| cons(&half, &half))
}

#[test]
fn shared_subterms_are_compared_and_hashed_once() {
    let hash = RandomState::new();
    assert!(doubled(60, 1) == doubled(60, 1));
    assert!(cons(doubled(60, 1), 1) < cons(doubled(60, 1), 2));
    assert_eq!(hash.hash_one(doubled(60, 1)), hash.hash_one(doubled(60, 1)));
    assert_ne!(hash.hash_one(cons(doubled(60, 1), 1)), hash.hash_one(cons(doubled(60, 1), 2)));
}

#[test]
fn sharing_does_not_change_a_hash() {
    fn unshared(depth: usize) -> Term {
        if depth == 0 { 1.into() } else { cons(unshared(depth - 1), unshared(depth - 1)) }
    }
    let hash = RandomState::new();
    for depth in [3, 14, 15] {
        assert_eq!(hash.hash_one(doubled(depth, 1)), hash.hash_one(unshared(depth)));
    }
}

#[test]
fn long_and_deep_terms_are_stored_and_dropped_without_recursion() {
    let deep = (0..100_000).fold(Term::NIL, |inner, _| list([inner]));
    for term in [deep, list(0..100_000)] {
        let stored = serde_json::to_string(&term).unwrap();
        assert!(serde_json::from_str::<Term>(&stored).unwrap() == term);
    }
}

#[test]
fn new_variables_can_be_read_back_whatever_was_read_before() {
    let read = |text: &str| serde_json::from_str::<Term>(text).unwrap();
    let stored = [(1_u64 << 53) - 1, (1 << 52) + 1, (1 << 52) - 1];
    let stored = stored.map(|number| read(&format!(r#"[{{"var":{number}}}]"#)));
    for _ in 0..4 {
        let new = Term::from(Var::new());
        assert!(!stored.contains(&new));
        assert_eq!(read(&serde_json::to_string(&new).unwrap()), new);
    }
}

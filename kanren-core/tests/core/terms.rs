use std::hash::{BuildHasher, RandomState};

use kanren_core::*;
use proptest::prelude::*;

#[test]
fn terms_print_as_scheme_writes_them() {
    let x = 7;
    let cases = [
        (term!(()), "()"),
        (term!((a (b . c) #t #f . ,x)), "(a (b . c) #t #f . 7)"),
        (term!((-1 2.0 -0.5 - + 'x' ' ')), r"(-1 2.0 -0.5 - + #\x #\space)"),
        (term!("a\"b\\\n\u{1}"), r#""a\"b\\\n\x1;""#),
        (
            list(["", "a b", "12", "1/2", ".", "#x", "a|b", "1+", "nan"].map(sym)),
            r"(|| |a b| |12| |1/2| |.| |#x| |a\|b| 1+ nan)",
        ),
        (list([f64::INFINITY, f64::NEG_INFINITY, -f64::NAN]), "(+inf.0 -inf.0 +nan.0)"),
        (cons(1, Term::extension("tie", [1, 2])), "(1 . (tie 1 2))"),
        (Term::from((1, "two", [3], vec![true], ())), r#"(1 "two" (3) (#t) ())"#),
    ];
    for (term, text) in cases {
        assert_eq!(term.to_string(), text);
    }
}

#[test]
fn integers_keep_all_their_bits() {
    for value in [0, -1, (1 << 60) - 1, 1 << 60, -(1 << 60), -(1 << 60) - 1, i64::MAX, i64::MIN] {
        assert_eq!(Term::from(value).as_int(), Some(value));
        assert_eq!(crate::run(|_| eq(value, value)).len(), 1);
        assert_eq!(crate::run(|_| eq(value, value ^ 1)).len(), 0);
    }
    assert!(Term::try_from(u64::MAX).is_err());
}

#[test]
fn atoms_of_different_kinds_differ_and_sort_by_kind() {
    let sorted = term!((-1 0.5 1 1.0 "a" "b" a b #f #t 'a' () (a) (a b))).to_vec().unwrap();
    for (i, a) in sorted.iter().enumerate() {
        for (j, b) in sorted.iter().enumerate() {
            assert_eq!((a.cmp(b), a == b), (i.cmp(&j), i == j), "{a} {b}");
            assert_eq!(crate::run(|_| eq(a, b)).len(), usize::from(i == j), "{a} {b}");
        }
    }
}

#[test]
fn the_stored_form_is_flat() {
    let json =
        r#"[{"dotted":3},{"symbol":"a"},{"list":1},{"int":1},{"float":"0.5"},{"string":"s"}]"#;
    assert_eq!(serde_json::to_string(&term!((a (1) 0.5 . "s"))).unwrap(), json);
}

#[test]
fn damaged_terms_are_refused_with_the_cause() {
    for (json, cause) in [
        ("[]", "cut short"),
        (r#"[{"list":18446744073709551615}]"#, "cut short"),
        (r#"[{"dotted":1},{"int":1}]"#, "cut short"),
        (r#"[{"int":1},{"int":2}]"#, "1 more terms"),
        (r#"[{"float":"x"}]"#, "not a float"),
        (r#"[{"var":18446744073709551615}]"#, "too large"),
        (r#"[{"extension":"tie"},{"int":2}]"#, "list of arguments"),
    ] {
        let message = serde_json::from_str::<Term>(json).unwrap_err().to_string();
        assert!(message.contains(cause), "{json}: {message}");
    }
}

#[test]
fn answers_are_stored_with_a_version() {
    let answer = Solver::default().run(|q| fresh!(|x| eq(q, (x, x)))).next().unwrap().unwrap();
    let json = serde_json::to_string(&answer).unwrap();
    assert_eq!(json, r#"{"version":1,"term":[{"list":2},{"var":0},{"var":0}],"constraints":[]}"#);
    assert_eq!(serde_json::from_str::<Answer>(&json).unwrap(), answer);
    let newer = serde_json::from_str::<Answer>(&json.replace(":1,", ":2,")).unwrap_err();
    assert!(newer.to_string().contains("format version 2"));
}

fn any_term() -> impl Strategy<Value = Term> {
    let atom = prop_oneof![
        Just(Term::NIL),
        any::<bool>().prop_map(Term::from),
        any::<char>().prop_map(Term::from),
        any::<i64>().prop_map(Term::from),
        any::<u64>().prop_map(|bits| f64::from_bits(bits).into()),
        ".{0,3}".prop_map(Term::from),
        ".{0,3}".prop_map(|name| sym(&name)),
        Just(Var::new().into()),
    ];
    atom.prop_recursive(5, 40, 3, |inner| {
        let items = prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![
            (inner.clone(), inner).prop_map(|(head, tail)| cons(head, tail)),
            items.clone().prop_map(list),
            items.prop_map(|args| Term::extension("tag", args)),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn terms_survive_json(term in any_term()) {
        let copy: Term = serde_json::from_str(&serde_json::to_string(&term).unwrap()).unwrap();
        let hasher = RandomState::new();
        prop_assert_eq!(hasher.hash_one(&copy), hasher.hash_one(&term));
        prop_assert_eq!(copy.to_string(), term.to_string());
        prop_assert_eq!(copy, term);
    }

    #[test]
    fn the_order_is_total(a in any_term(), b in any_term(), c in any_term()) {
        prop_assert_eq!(a.cmp(&b), b.cmp(&a).reverse());
        prop_assert_eq!(a == b, a.cmp(&b).is_eq());
        prop_assert!(!(a <= b && b <= c) || a <= c);
    }
}

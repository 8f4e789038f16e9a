//! Nothing recurses on the size of data.

use std::hash::{BuildHasher, RandomState};

use kanren_core::*;

use crate::{appendo, run};

const LONG: i32 = 1_000_000;
const DEEP: usize = 100_000;

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn long(last: impl Into<Term>) -> Term {
    list_with_tail(0..LONG, [last.into()])
}

fn deep(inner: impl Into<Term>) -> Term {
    (0..DEEP).fold(inner.into(), |term, _| list([term]))
}

fn only(query: impl FnOnce(Var) -> Goal) -> Term {
    let answers: Vec<_> = Solver::default().run(query).map(Result::unwrap).collect();
    assert_eq!(answers.len(), 1);
    answers[0].term().clone()
}

fn exercise(make: fn(Term) -> Term) {
    let (term, twin, other) = (make(sym("a")), make(sym("a")), make(sym("b")));
    assert!(term == twin && term < other);
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&term), hasher.hash_one(&twin));
    assert_eq!(term.to_string().replace('a', "b"), format!("{other:?}"));
    assert!(serde_json::from_str::<Term>(&serde_json::to_string(&term).unwrap()).unwrap() == term);
    assert_eq!(only(|q| eq(make(q.into()), &term)), sym("a"));
    assert!(only(|q| fresh!(|x| eq(q, make(x.into())), eq(x, sym("a")))) == term);
    assert!(
        only(|q| fresh!(
            |x, y| copy_termo(make(x.into()), q),
            eq(q, make(y.into())),
            eq(y, sym("b"))
        )) == other
    );
    assert!(run(|q| eq(q, make(q.into()))).is_empty());
}

#[test]
fn long_lists() {
    on_small_stack(|| exercise(long));
}

#[test]
fn deep_nesting() {
    on_small_stack(|| exercise(deep));
}

#[test]
fn deep_extension_terms() {
    on_small_stack(|| {
        let nest = |inner: Term| (0..DEEP).fold(inner, |term, _| Term::extension("parity", [term]));
        let solver = Solver::new(crate::domains::Parity).unwrap();
        let answers: Vec<_> = solver
            .run(|q| fresh!(|x| eq(q, nest(x.into())), eq(x, 1)))
            .map(Result::unwrap)
            .collect();
        assert!(answers.len() == 1 && *answers[0].term() == nest(1.into()));
        assert!(
            answers[0].to_datum()
                == (0..DEEP).fold(Term::from(1), |term, _| list([sym("parity"), term]))
        );
    });
}

#[test]
fn shared_subterms_are_not_expanded() {
    let doubled = |inner: Term| (0..200).fold(inner, |term, _| cons(&term, &term));
    assert_eq!(
        run(|q| fresh!(|x, y| eq(y, doubled(x.into())), eq(y, doubled(1.into())), eq(q, x))),
        ["1"]
    );
    assert!(run(|q| fresh!(|x| eq(q, cons(doubled(x.into()), q)))).is_empty());
}

relation! {
    fn late_appendo(front, back, whole) {
        conde! {
            [eq(front, ()), eq(back, whole)],
            [fresh!(|x, xs, rest| eq(front, cons(x, xs)), late_appendo(xs, back, rest), eq(whole, cons(x, rest)))],
        }
    }
}

#[test]
fn recursion_over_a_long_list() {
    on_small_stack(|| {
        assert!(only(|q| appendo(list(0..LONG), [7], q)) == long(7));
        assert!(only(|q| late_appendo(list(0..LONG), [7], q)) == long(7));
    });
}

#[test]
fn long_chains_of_variables() {
    on_small_stack(|| {
        let vars: Vec<_> = (0..DEEP).map(|_| Var::new()).collect();
        let links = vars.windows(2).rev().map(|pair| suspend(eq(pair[0], pair[1])));
        let chain = conj(links.chain([eq(vars[0], 1)]));
        assert_eq!(only(|q| fresh(vars.clone(), [chain, eq(q, vars[DEEP - 1])])), 1.into());
    });
}

#[test]
fn many_conjuncts() {
    on_small_stack(|| {
        let conjunct = || fresh!(|v| conde!([eq(v, 1)], [fail()]));
        let conjuncts = || (0..DEEP).map(|_| conjunct());
        assert_eq!(only(|q| conj(conjuncts().chain([eq(q, 1)]))), 1.into());
        assert_eq!(only(|q| conjuncts().fold(eq(q, 1), |all, one| conj([all, one]))), 1.into());
        assert_eq!(only(|q| conjuncts().fold(eq(q, 1), |all, one| conj([one, all]))), 1.into());
        assert_eq!(
            only(|q| conjuncts().fold(eq(q, 1), |all, one| fresh!(|v| eq(v, q), one, all))),
            1.into()
        );
    });
}

#[test]
fn many_disjuncts() {
    on_small_stack(|| {
        let disjuncts = |q| (0..100_000).map(move |n| eq(q, n));
        assert_eq!(run(|q| disj(disjuncts(q))).len(), DEEP);
        assert_eq!(run(|q| disjuncts(q).fold(fail(), |all, one| disj([one, all]))).len(), DEEP);
        let mut left_nested =
            Solver::default().run(|q| disjuncts(q).fold(fail(), |all, one| disj([all, one])));
        assert_eq!(left_nested.first(3).unwrap().len(), 3);
    });
}

#[test]
fn goals_nested_through_closures() {
    on_small_stack(|| {
        let nested = |q| (0..DEEP).fold(eq(q, 1), |goal, _| onceo(defer(move || goal.clone())));
        assert!(format!("{:?}", nested(Var::new())).len() < 1000);
        assert_eq!(only(nested), 1.into());
    });
}

//! The examples of the dissertation's sections 9.2 and 9.3, and of its chapter 10.
#![cfg(feature = "nominal")]

use kanren_core::*;
use kanren_nominal::*;
use kanren_relations::nominal::*;

fn first(count: usize, query: impl FnOnce(Var) -> Goal) -> Vec<String> {
    Solver::new(Nominal)
        .unwrap()
        .run(query)
        .take(count)
        .map(|answer| answer.unwrap().to_string())
        .collect()
}

fn type_of(source: Term) -> Vec<String> {
    first(9, |kind| has_typeo((), parse_expression(&source).unwrap(), kind))
}

#[test]
fn substitution_avoids_capture() {
    let renames = |q| {
        fresh_nom!(|a, b| substo(
            term!((lam [tie ,a (app (var ,a) (var ,b))])),
            term!((var, b)),
            a,
            q
        ))
    };
    assert_eq!(first(9, renames), ["(lam (tie a.0 (app (var a.0) (var a.1))))"]);
    let replaces =
        |q| fresh_nom!(|a, b| substo(term!((lam [tie ,a (var ,b)])), term!((var, a)), b, q));
    assert_eq!(first(9, replaces), ["(lam (tie a.0 (var a.1)))"]);
}

#[test]
fn types_are_inferred() {
    assert_eq!(type_of(term!(5)), ["int"]);
    assert_eq!(type_of(term!((lambda (x) (lambda (y) x)))), ["(-> _.0 (-> _.1 _.0))"]);
    assert_eq!(type_of(term!((lambda (x) (lambda (x) x)))), ["(-> _.0 (-> _.1 _.1))"]);
    assert_eq!(type_of(term!((lambda (x) (x x)))), [""; 0]);
    let is_zero = sym("zero?");
    assert_eq!(
        type_of(term!(((fix (lambda (f) (lambda (n) (if (,is_zero n) 1 (* (f (sub1 n)) n))))) 5))),
        ["int"]
    );
    assert_eq!(
        parse_expression(&term!((f 1))).unwrap_err().to_string(),
        "the variable f is unbound"
    );
}

#[test]
fn types_are_inhabited() {
    let inhabitants = first(5, |expr| has_typeo((), expr, term!((-> int int))));
    assert_eq!(inhabitants[..2], ["(lam (tie a.0 (intc _.0)))", "(lam (tie a.0 (var a.0)))"]);
    assert!(
        first(13, |q| fresh!(|e, t| has_typeo((), e, t), eq(q, (e, t))))
            .contains(&"((lam (tie a.0 (var a.0))) (-> _.0 _.0))".to_owned())
    );
}

fn modus_ponens() -> Term {
    term!((and (and (or (neg (app a)) (pos (app b))) (pos (app a))) (neg (app b))))
}

#[test]
fn proofs_are_found_checked_and_completed() {
    let proof = term!((conj conj split (savefml close) (savefml savefml close)));
    assert_eq!(first(1, |q| proveo(modus_ponens(), q)), [proof.to_string()]);
    assert_eq!(first(9, |_| proveo(modus_ponens(), &proof)).len(), 1);
    assert_eq!(
        first(9, |_| proveo(modus_ponens(), term!((conj conj split (close) (close))))).len(),
        0
    );
    assert_eq!(
        first(9, |q| proveo(modus_ponens(), term!((conj conj split (savefml close) ,q)))),
        ["(savefml savefml close)"]
    );
    let twins = negated_normal_form(&term!((iff p p))).unwrap();
    assert_eq!(first(1, |q| proveo(&twins, term!((split, q, q)))), ["(conj savefml close)"]);
}

#[test]
fn theorems_are_generated() {
    let theorems = first(2, |q| fresh!(|proof| proveo(q, proof)));
    assert!(theorems.contains(&"(and (pos (app _.0)) (neg (app _.0)))".to_owned()), "{theorems:?}");
    let proof = term!((conj conj split (savefml close) (savefml savefml close)));
    assert_eq!(first(1, |q| conj([proveo(q, &proof), eq(q, modus_ponens())])).len(), 1);
}

#[test]
fn non_theorems_get_no_proof() {
    for formula in [
        term!((implies (or p q) p)),
        term!((implies (exists x (p x)) (forall x (p x)))),
        term!((implies (forall x (exists y (r x y))) (exists y (forall x (r x y))))),
        term!((implies (and (exists x (p x)) (exists x (q x))) (exists x (and (p x) (q x))))),
        term!((implies (forall x (or (p x) (q x))) (or (forall x (p x)) (forall x (q x))))),
        term!((implies (forall y (exists x (r x y))) (exists x (r x x)))),
        term!((implies (forall x (r x x)) (r a b))),
        term!((implies (forall x (and (forall y (q y)) (r x x))) (r a b))),
        term!((implies (forall x (or (p x) (forall y (q x y)))) (or (p a) (q b c)))),
    ] {
        let negated = negated_normal_form(&formula).unwrap();
        let proofs = Solver::new(Nominal).unwrap().run(|q| proveo(&negated, q));
        let outcome = proofs.with_limits(Limits::new().max_steps(100_000)).next();
        assert!(matches!(outcome, None | Some(Err(Error::Stopped(_)))), "{formula}");
    }
    assert!(
        negated_normal_form(&term!((iff p))).unwrap_err().to_string().contains("is not a formula")
    );
}

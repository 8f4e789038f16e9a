//! The paper's systems, and systems of a designer's own.

use kanren_check::{Failure, Kit, Law, Sort, Theory, theories};
use kanren_core::*;
use kanren_neq::Neq;
use kanren_violation::*;

fn solver(system: Violation, mode: Mode) -> Solver {
    Solver::new(system.with_mode(mode)).unwrap()
}

/// The answers, which must be the same in both modes.
fn run<const N: usize>(system: &Violation, query: impl Fn([Var; N]) -> Vec<Goal>) -> String {
    let [exhaustive, incremental] = [Mode::Exhaustive, Mode::Incremental].map(|mode| {
        let answers = solver(system.clone(), mode).run_many(|vars| conj(query(vars)));
        answers
            .map(|answer| answer.map_or_else(|e| e.to_string(), |a| a.to_string()))
            .collect::<Vec<_>>()
            .join(" ")
    });
    assert_eq!(exhaustive, incremental);
    incremental
}

fn law_broken<T: std::fmt::Debug>(result: Result<T, Failure>) -> Law {
    match result {
        Err(Failure::Broken(found)) => found.law,
        other => panic!("not caught: {other:?}"),
    }
}

#[test]
fn the_examples_of_the_paper() {
    let standard = Violation::standard();
    let (a, b, c) = (sym("a"), sym("b"), sym("c"));
    let all_kinds = |[x]: [Var; 1]| {
        vec![eq(&a, x), neq(x, &b), absento(&b, [x]), not_pairo(x), symbolo(x), neq(&c, x)]
    };
    assert_eq!(run(&standard, all_kinds), "(a)");
    assert_eq!(run(&standard, |[x]| vec![neq(false, x), neq(true, x), booleano(x)]), "");
    assert_eq!(run(&standard, |[x]| vec![listo(x), not_pairo(x), neq((), x)]), "");
    assert_eq!(run(&standard, |[x]| vec![listo(x), not_pairo(x), absento((), x)]), "");
}

/// Each conflict is seen by a predicate, so the branch ends before the endless goal after it.
#[test]
fn the_interactions_of_section_7_fail_at_once() {
    let conflicts: [fn(Var) -> [Goal; 2]; _] = [
        |x| [booleano(x), eq(x, 5)],
        |x| [booleano(x), symbolo(x)],
        |x| [booleano(x), conj([neq(x, true), absento(false, [x])])],
        |x| [listo(cons(1, x)), symbolo(x)],
        |x| [listo(cons(1, x)), booleano(x)],
        |x| [listo(cons(1, x)), numbero(x)],
        |x| [listo(cons(1, x)), eq(x, cons(2, 3))],
        |x| [listo(cons(1, x)), conj([not_pairo(x), neq(x, ())])],
        |x| [listo(cons(1, x)), absento((), cons(x, 2))],
        |x| [listo(x), eq_unchecked(x, term!((1 2 . ,x)))],
    ];
    for conflict in conflicts {
        let unreachable = || raise(Error::host("the conflict was missed"));
        assert_eq!(
            run(&Violation::standard(), |[x]| conflict(x)
                .into_iter()
                .chain([unreachable()])
                .collect()),
            ""
        );
        assert_eq!(
            run(&Violation::standard(), |[x]| conflict(x)
                .into_iter()
                .rev()
                .chain([unreachable()])
                .collect()),
            ""
        );
    }
}

#[test]
fn terms_with_few_values_cannot_all_differ() {
    let triangle =
        |x, y, z| vec![booleano(x), booleano(y), booleano(z), neq(x, y), neq(y, z), neq(x, z)];
    assert_eq!(run(&Violation::standard(), |[x, y, z]| triangle(x, y, z)), "");
    assert_eq!(
        run(&Violation::standard(), |[_]| vec![fresh!(|x, y, z| conj(triangle(x, y, z)))]),
        ""
    );
    assert_eq!(
        run(&Violation::standard(), |[x, y]| vec![
            listo(x),
            listo(y),
            not_pairo(x),
            not_pairo(y),
            neq(x, y)
        ]),
        ""
    );
}

#[test]
fn answers_are_projected_and_simplified() {
    let query = |[x, y]: [Var; 2]| {
        let hidden = fresh!(|h, b| neq(x, h), booleano(b), not_pairo(h));
        vec![
            listo(cons(1, x)),
            listo(x),
            neq(1, 2),
            neq([y], [5]),
            neq(5, y),
            symbolo(sym("a")),
            hidden,
        ]
    };
    assert_eq!(run(&Violation::standard(), query), "((_.0 _.1) (=/= ((_.1 5))) (listo _.0))");
    let plain = Violation::new().local_relation("tag", 1);
    let tags = |[x]: [Var; 1]| {
        vec![post("tag", [x]), post("tag", [x]), post("tag", [1]), fresh!(|h| post("tag", [h]))]
    };
    assert_eq!(run(&plain, tags), "((_.0) (tag _.0))");
}

#[test]
fn the_standard_system_passes_the_kit() {
    let theory = theories::trees().and(theories::shapes());
    let [incremental, exhaustive] =
        [Mode::Incremental, Mode::Exhaustive].map(|mode| solver(Violation::standard(), mode));
    Kit::new(incremental.clone(), theory.clone())
        .canonical()
        .agrees_with(exhaustive)
        .check()
        .unwrap();
    let crowded = theory
        .only(&["=/=", "booleano", "listo", "not-pairo"])
        .values(term!((#t #f () (#t))).elements());
    Kit::new(incremental.clone(), crowded).canonical().check().unwrap();
    Kit::new(incremental, theories::trees())
        .agrees_with(Solver::new(Neq).unwrap())
        .check()
        .unwrap();
}

/// The paper's first `booleano` predicate, which supposes `#t` and then `second`.
fn paper_booleans(second: bool) -> Violation {
    let is_excluded = |facts: &Store<'_>| facts.posted("=/=").any(|[u, v]| facts.same(u, v));
    let system = Violation::new()
        .local_relation("=/=", 2)
        .local_relation("booleano", 1)
        .violated_if(is_excluded);
    let is_boolean = |term: &Term| matches!(term.view(), View::Bool(_));
    system
        .violated_if(move |facts| {
            facts.posted("booleano").any(|[b]| facts.is_bound_but_not(b, is_boolean))
        })
        .violated_if(move |facts| {
            let rules_out = |b, value: bool| {
                facts.suppose(b, &value.into()).is_some_and(|supposed| is_excluded(&supposed))
            };
            facts.posted("booleano").any(|[b]| rules_out(b, true) && rules_out(b, second))
        })
}

#[test]
fn the_kit_catches_the_papers_slip() {
    let theory = Theory::new()
        .values(term!((#t #f a)).elements())
        .constraint("=/=", [Sort::of([true, false]), Sort::term()], |[u, v]| u != v)
        .constraint("booleano", [Sort::term()], |[b]| matches!(b.view(), View::Bool(_)));
    let kit = |second| {
        let kit =
            Kit::new(solver(paper_booleans(second), Mode::Exhaustive), theory.clone()).seed(0);
        kit.waive(Law::NonVacuous, "these predicates miss conflicts among several Booleans")
    };
    assert_eq!(law_broken(kit(true).check()), Law::Complete);
    kit(false).check().unwrap();
}

fn colours(relation: fn(Violation, &str, usize) -> Violation) -> Violation {
    relation(Violation::new(), "colour", 2).violated_if(|facts| {
        let clash = |[a, x]: &[Term; 2], [b, y]: &[Term; 2]| {
            facts.same(a, b) && facts.suppose(x, y).is_none()
        };
        facts
            .posted("colour")
            .any(|first| facts.posted("colour").any(|second| clash(first, second)))
    })
}

#[test]
fn constraints_can_conflict_without_sharing_a_variable() {
    let colour = |thing: Term, colour| post("colour", [thing, sym(colour)]);
    assert_eq!(
        run(&colours(Violation::relation), |[x]| vec![
            colour(1.into(), "red"),
            colour(x.into(), "blue"),
            eq(x, 1)
        ]),
        ""
    );
}

#[test]
fn a_mistaken_rule_is_an_error() {
    let system = Violation::new()
        .relation("tag", 1)
        .violated_if(|facts| facts.posted("tog").any(|[_]| true));
    assert!(
        run(&system, |[x]| vec![post("tag", [x])])
            .starts_with("`tog`: a rule asks for this relation")
    );
}

#[cfg(feature = "check")]
#[test]
fn a_system_is_checked_for_being_logical_and_monotonic() {
    Violation::standard().check().unwrap();
    let tags = || Violation::new().local_relation("tag", 1);
    let counts = tags().violated_if(|facts| facts.posted::<1>("tag").count() > 2);
    assert!(matches!(law_broken(counts.check()), Law::Idempotent | Law::Agreement));
    let impatient = tags()
        .violated_if(|facts| facts.posted("tag").any(|[x]| facts.walk(x).as_unknown().is_some()));
    assert!(matches!(law_broken(impatient.check()), Law::OrderIndependent | Law::Monotonic));
    assert_eq!(law_broken(colours(Violation::local_relation).check()), Law::Agreement);
}

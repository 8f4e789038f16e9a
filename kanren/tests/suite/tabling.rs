//! Tabled programs against a naive bottom-up fixpoint.

use std::{collections::BTreeSet, rc::Rc};

use kanren::{Error, Relation, SearchStrategy, StopReason, exist, prelude::*, table::TableStats};
use proptest::prelude::*;

const NODES: i64 = 4;

/// Over the variables 0 to 3. A rule's head is on the first two.
#[derive(Clone, Copy, Debug)]
enum Literal {
    Edge(usize, usize),
    Call(usize, usize, usize),
    Differ(usize, usize),
    DifferFrom(usize, i64),
    Less(usize, usize),
}

/// The rules of two relations.
type Rules = [Vec<Vec<Literal>>; 2];
type Pairs = BTreeSet<[i64; 2]>;

fn rules() -> impl Strategy<Value = Rules> {
    let var = || 0..4_usize;
    let literal = prop_oneof![
        4 => (var(), var()).prop_map(|(a, b)| Literal::Edge(a, b)),
        4 => (0..2_usize, var(), var()).prop_map(|(relation, a, b)| Literal::Call(relation, a, b)),
        2 => (var(), var()).prop_map(|(a, b)| Literal::Differ(a, b)),
        1 => (var(), 0..NODES).prop_map(|(a, n)| Literal::DifferFrom(a, n)),
        1 => (var(), var()).prop_map(|(a, b)| Literal::Less(a, b)),
    ];
    let relation = prop::collection::vec(prop::collection::vec(literal, 1..4), 1..4);
    [relation.clone(), relation]
}

/// Variables also range over three values that are no nodes, which is as good as infinitely many.
fn fixpoint(rules: &Rules, edges: &Pairs) -> [Pairs; 2] {
    const VALUES: i64 = NODES + 3;
    let mut known = [Pairs::new(), Pairs::new()];
    loop {
        let holds = |literal: &Literal, v: [i64; 4]| match *literal {
            Literal::Edge(a, b) => edges.contains(&[v[a], v[b]]),
            Literal::Call(relation, a, b) => known[relation].contains(&[v[a], v[b]]),
            Literal::Differ(a, b) => v[a] != v[b],
            Literal::DifferFrom(a, n) => v[a] != n,
            Literal::Less(a, b) => v[a] < v[b] && v[b] < NODES,
        };
        let assignments =
            || (0..VALUES.pow(4)).map(|n| [0, 1, 2, 3].map(|digit| n / VALUES.pow(digit) % VALUES));
        let derive = |rules: &Vec<Vec<Literal>>| -> Pairs {
            assignments()
                .filter(|&v| rules.iter().any(|body| body.iter().all(|l| holds(l, v))))
                .map(|v| [v[0], v[1]])
                .collect()
        };
        let next = rules.each_ref().map(derive);
        if next == known {
            return known;
        }
        known = next;
    }
}

/// Both relations as one, whose first argument says which.
fn program(rules: Rules, edges: &Pairs) -> Relation {
    let (rules, edges) = (Rc::new(rules), Facts::new("edge", 2, edges).unwrap());
    tabled("rule", move |this, [which, x, y]| {
        let v = [x, y, Var::new(), Var::new()];
        let goal = |literal: &Literal| match *literal {
            Literal::Edge(a, b) => edges.call([v[a], v[b]]),
            Literal::Call(relation, a, b) => {
                this.call([Term::try_from(relation).unwrap(), v[a].into(), v[b].into()])
            }
            Literal::Differ(a, b) => neq(v[a], v[b]),
            Literal::DifferFrom(a, n) => neq(v[a], n),
            Literal::Less(a, b) => conj([infd([v[a], v[b]], 0..NODES), ltfd(v[a], v[b])]),
        };
        let relation = |n: i32, rules: &Vec<Vec<Literal>>| {
            [eq(which, n), conde(rules.iter().map(|body| body.iter().map(goal)))]
        };
        exist([v[2], v[3]], conde([relation(0, &rules[0]), relation(1, &rules[1])]))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn tables_hold_the_least_fixpoint(rules in rules(), edges in prop::collection::btree_set([0..NODES, 0..NODES], 0..7), banned in 0..NODES, strategy in prop::sample::select(&[SearchStrategy::Interleaving, SearchStrategy::DepthFirst])) {
        let expected = fixpoint(&rules, &edges)[0].iter().filter(|[x, y]| *x != banned && *x.max(y) <= NODES).map(Term::from).collect();
        // A `=/=` on a hidden variable with a finite domain stays in an answer, so chains of them can grow.
        let has = |test: fn(&Literal) -> bool| rules.iter().flatten().flatten().any(test);
        let may_be_endless = has(|it| matches!(it, Literal::Less(..))) && has(|it| matches!(it, Literal::Differ(..)));
        let program = program(rules, &edges);
        let solver = Solver::new((Neq, Fd, Table)).unwrap().with_strategy(strategy);
        let answers = solver.run_many(|[x, y]| conj([neq(x, banned), program.call([0.into(), Term::from(x), y.into()]), infd([x, y], 0..=NODES)]));
        // The others end, though perhaps only after an answer for each set of disequalities.
        let max_steps = if may_be_endless { 300_000 } else { 50_000_000 };
        let (found, errors): (Vec<_>, Vec<_>) = answers.with_limits(Limits::new().max_steps(max_steps)).partition(Result::is_ok);
        let found: BTreeSet<Term> = found.into_iter().map(|answer| answer.unwrap().term().clone()).collect();
        if may_be_endless && matches!(errors[..], [Err(Error::Stopped(_))]) {
            prop_assert!(found.is_subset(&expected));
            return Ok(());
        }
        prop_assert!(errors.is_empty(), "{:?}", errors);
        prop_assert_eq!(found, expected);
    }
}

tabled! {
    fn nato(n) { conde!([eq(n, ())], [fresh!(|m| nato(m), eq(n, [m]))]) }

    fn ringo(n) { conde!([eq(n, 0)], [fresh!(|m| ringo(m), matche!((m, n); (0 1) => [], (1 0) => []))]) }

    fn liaro() { conda!([liaro(), fail()], [succeed()]) }
}

fn last_error(answers: kanren::Answers) -> Error {
    answers.last().unwrap().unwrap_err()
}

#[test]
fn statistics_and_the_size_limit() {
    let mut answers = Solver::new(Table).unwrap().run(ringo);
    assert_eq!(answers.first(usize::MAX).unwrap().len(), 2);
    let stats = TableStats::of(&answers);
    assert_eq!((stats.calls, stats.tables, stats.answers, stats.duplicates), (2, 1, 2, 1));
    let limited = Solver::new(Table.with_max_entries(50)).unwrap();
    assert!(matches!(last_error(limited.run(nato)), Error::Stopped(StopReason::SizeLimit)));
}

#[test]
fn a_run_that_is_cut_short_spoils_no_other() {
    let solver = Solver::new(Table).unwrap();
    for steps in 0..30 {
        solver.run(ringo).with_limits(Limits::new().max_steps(steps)).for_each(drop);
        assert_eq!(solver.run(ringo).into_vec().unwrap().len(), 2);
    }
}

#[test]
fn what_cannot_be_right_is_an_error() {
    let solver = Solver::new((Table, Goals)).unwrap();
    assert!(last_error(solver.run(|_| liaro())).to_string().contains("depend on that very test"));
    assert!(
        last_error(solver.run(|q| noto(ringo(q))))
            .to_string()
            .contains("cannot be part of a constraint")
    );
    let captures = |q| tabled("captures", move |_, []| eq(q, 1)).call([0; 0]);
    assert!(matches!(last_error(solver.run(captures)), Error::OutOfScope { .. }));
    assert!(matches!(last_error(Solver::default().run(ringo)), Error::Unserved { .. }));
}

#[test]
fn facts_are_indexed_on_any_bound_arguments() {
    let facts =
        Facts::new("sum", 3, (0..1_000_000).map(|n| [n / 1000, n % 1000, n / 1000 + n % 1000]))
            .unwrap();
    let solver = Solver::new(Goals).unwrap();
    let count = |row: fn(Var, Var) -> Term| {
        let answers = solver.run_many(|[x, y]| facts.call(row(x, y).elements()));
        answers.with_limits(Limits::new().max_steps(2_100)).map(Result::unwrap).count()
    };
    assert_eq!(
        [
            count(|x, y| (x, y, 5).into()),
            count(|x, y| (7, x, y).into()),
            count(|x, _| (x, 3, 9).into())
        ],
        [6, 1000, 1]
    );
    assert_eq!(
        solver
            .run(|q| conj([
                noto(facts.call([1.into(), 1.into(), Term::from(q)])),
                disj([eq(q, 2), eq(q, 3)])
            ]))
            .count(),
        1
    );
    assert!(
        Facts::new("ragged", 2, [vec![1, 2], vec![3]])
            .unwrap_err()
            .to_string()
            .contains("row 2 must be 2 ground terms")
    );
}

//! Goals as constraints, on examples and against brute force.

use kanren_check::{Kit, theories};
use kanren_core::*;
use kanren_goals_as_constraints::*;
use kanren_neq::{Neq, absento, neq, numbero, symbolo};

fn solvers() -> [Solver; 4] {
    let lazy = Goals.with_disjunction(Disjunction::Lazy);
    [
        Solver::new((Neq, Goals)),
        Solver::new((lazy, Neq)),
        Solver::new((Goals, GoalsTree)),
        Solver::new((lazy, GoalsTree)),
    ]
    .map(Result::unwrap)
}

/// The answers or the error, which must be the same under every solver.
#[track_caller]
fn run<const N: usize>(query: impl Fn([Var; N]) -> Vec<Goal>) -> String {
    let mut results = Vec::from(solvers().map(|solver| {
        let answers = solver
            .run_many(|vars| conj(query(vars)))
            .with_limits(Limits::new().max_steps(3_000_000));
        answers
            .map(|answer| answer.map_or_else(|e| e.to_string(), |a| a.to_string()))
            .collect::<Vec<_>>()
            .join(" ")
    }));
    results.dedup();
    assert_eq!(results.len(), 1, "{results:#?}");
    results.remove(0)
}

relation! {
    fn conso(head, tail, pair) { eq(pair, cons(head, tail)) }

    fn appendo(front, back, whole) {
        conde! {
            [eq(front, ()), eq(back, whole)],
            [fresh!(|x, xs, rest| conso(x, xs, front), conso(x, rest, whole), appendo(xs, back, rest))],
        }
    }

    fn membero(item, items) {
        fresh!(|head, tail| conde!([conso(item, tail, items)], [conso(head, tail, items), membero(item, tail)]))
    }

    fn streamo(items) { fresh!(|head, tail| eq(items, cons(head, tail)), streamo(tail)) }

    fn nevero() { nevero() }
}

#[test]
fn the_kit_passes() {
    let [eager, lazy, tree, lazy_tree] = solvers();
    let theory = theories::goals().and(theories::trees());
    Kit::new(eager, theory.clone()).agrees_with(lazy).programs(300).check().unwrap();
    Kit::new(lazy_tree, theory).agrees_with(tree).programs(200).seed(1).check().unwrap();
}

#[test]
fn without_recursion_no_answer_is_vacuous() {
    let theory = theories::goals().and(theories::trees()).only(&[
        "=/=",
        "booleano",
        "pairo",
        "not-pairo",
        "symbolo",
        "numbero",
    ]);
    let [eager, _, _, lazy_tree] = solvers();
    Kit::new(lazy_tree, theory.clone()).programs(200).check().unwrap();
    Kit::new(eager, theory.only(&["=/=", "booleano"])).programs(200).check().unwrap();
}

#[test]
fn goals_tree_prints_as_neq_does() {
    let [.., tree, _] = solvers();
    Kit::new(tree, theories::trees())
        .canonical()
        .agrees_with(Solver::new(Neq).unwrap())
        .programs(200)
        .check()
        .unwrap();
}

#[test]
fn a_disjunction_commits_to_its_last_disjunct() {
    let either = |x, y| {
        constraint(conde!([eq(x, 1), eq(y, 1)], [eq(x, 2), eq(y, 2)], [eq(x, 3), symbolo(y)]))
    };
    assert_eq!(run(|[x, y]| vec![either(x, y), eq(y, 2)]), "(2 2)");
    assert_eq!(run(|[x, y]| vec![either(x, y), numbero(y), neq(x, 1)]), "(2 2)");
    assert_eq!(run(|[x, y]| vec![either(x, y), eq(x, 3)]), "((3 _.0) (sym _.0))");
    let pending = "((_.0 _.1) (constraint (conde ((== _.0 1)) ((== _.1 2)))))";
    assert_eq!(run(|[x, y]| vec![constraint(conde!([eq(x, 1)], [fail()], [eq(y, 2)]))]), pending);
}

#[test]
fn ordinary_relations_run_as_constraints_and_negated() {
    assert_eq!(run(|[x]| vec![constraint(appendo([1, 2], [3], x))]), "((1 2 3))");
    assert_eq!(run(|[x, y]| vec![constraint(appendo(x, y, [1, 2])), eq(x, [1])]), "((1) (2))");
    let digit = |x| disj((0..4).map(move |n| eq(x, n)));
    assert_eq!(run(|[x]| vec![noto(membero(x, [1, 2])), digit(x)]), "(0) (3)");
    assert_eq!(run(|[x]| vec![noto(membero(x, list(1..500))), digit(x)]), "(0)");
    let is_prefix = |x| fresh!(|rest| appendo([x], rest, [2, 1]));
    assert_eq!(run(|[x]| vec![noto(is_prefix(x)), digit(x)]), "(0) (1) (3)");
    let is_somewhere = |x| fresh!(|front, back| appendo(front, cons(x, back), [2, 1]));
    assert_eq!(run(|[x]| vec![digit(x), noto(is_somewhere(x))]), "(0) (3)");
}

#[test]
fn endless_recursion_waits() {
    assert_eq!(run(|[x]| vec![constraint(streamo(x))]), "(((_.0 . _.1)) (streamo _.1))");
    assert_eq!(run(|[x]| vec![constraint(streamo(x)), eq(x, [1, 2])]), "");
    assert!(
        run(|[x]| vec![constraint(streamo(x)), constraint(streamo(x))]).contains("(streamo _.")
    );
}

#[test]
fn a_ground_call_that_meets_itself_fails() {
    assert_eq!(run(|[x]| vec![constraint(nevero()), eq(x, 1)]), "");
    assert_eq!(run(|[x]| vec![noto(nevero()), eq(x, 1)]), "(1)");
}

#[test]
fn the_built_in_constraints_are_decided() {
    assert_eq!(
        run(|[x]| vec![eq(x, 1), fresh!(|l| listo(l), presento(2, l), presento(3, l))]),
        "(1)"
    );
    assert_eq!(run(|[x]| vec![eq(x, 1), fresh!(|l| listo(l), absento((), l))]), "");
    assert_eq!(run(|[x, y]| vec![listo(y), absento(x, y), eq(x, ())]), "");
    assert_eq!(run(|[x]| vec![eq(x, 1), noto(fresh!(|y| pairo(y)))]), "");
    assert_eq!(run(|[x]| (1..=6).map(|n| presento(cons(n, x), x)).collect()), "");
}

#[test]
fn a_hopeless_search_for_a_witness_ends_early_and_says_so() {
    for solver in solvers() {
        let endless = |x| fresh!(|items| eq(x, 1), constraint(streamo(items)));
        let answers = solver.run(endless).with_limits(Limits::new().max_steps(20_000));
        let [answer] = &answers.collect::<Result<Vec<_>, _>>().unwrap()[..] else { panic!() };
        assert!(!answer.is_proven());
        assert_eq!(answer.to_string(), "(1 (streamo _.0))");
    }
}

#[test]
fn a_search_for_a_witness_goes_on_while_it_settles_formulas() {
    let hidden = |_| fresh!(|items| neq(items, 1), presento(1, items));
    assert_eq!(run(|[x]| vec![eq(x, 1), conj((0..200).map(hidden))]), "(1)");
}

#[test]
fn an_answer_with_a_relation_can_be_posted_again() {
    let solver = Solver::new(Goals).unwrap();
    let answer = solver
        .run(|x| conj([constraint(membero(1, x)), noto(eq(x, [1]))]))
        .next()
        .unwrap()
        .unwrap();
    let allows = |solver: &Solver, items: &[i32]| {
        solver.run(|_| answer.to_goal(items)).collect::<Result<Vec<_>, _>>()
    };
    assert_eq!(
        [&[1][..], &[2], &[2, 1]].map(|items| allows(&solver, items).unwrap().len()),
        [0, 0, 1]
    );
    let elsewhere = allows(&Solver::new(Goals).unwrap(), &[2, 1]).unwrap_err();
    assert!(elsewhere.to_string().contains("only the solver that gave this answer"));
}

#[test]
fn impure_operators_are_errors() {
    assert!(run(|[x]| vec![constraint(onceo(eq(x, 1)))]).contains("condu or onceo is impure"));
    assert!(run(|[x]| vec![noto(conda!([eq(x, 1)]))]).contains("conda is impure"));
    assert!(run(|[x]| vec![noto(project!(|x| eq(x, 1)))]).contains("project is impure"));
    assert!(run(|[x]| vec![post("typeo", [x.into(), sym("fruit")])]).contains("the type must be"));
}

/// Steps for a list of `length` numbers or variables, which is bound at once or a pair at a time.
fn steps(
    solver: &Solver,
    length: usize,
    constraint: fn(Var) -> Goal,
    gradually: bool,
    open: bool,
) -> u64 {
    let (items, tails): (Vec<_>, Vec<_>) = (0..length).map(|_| (Var::new(), Var::new())).unzip();
    let item =
        |i: usize| if open { items[i].into() } else { Term::from(i32::from(i + 1 == length)) };
    let whole = list((0..length).map(item));
    let pairs = (0..length)
        .map(|i| eq(tails[i], cons(item(i), tails.get(i + 1).map_or(Term::NIL, Term::from))));
    let binding = if gradually { conj(pairs) } else { eq(tails[0], whole) };
    let mut answers =
        solver.run(|_| fresh([&items[..], &tails].concat(), [constraint(tails[0]), binding]));
    assert_eq!(answers.by_ref().map(Result::unwrap).count(), 1);
    answers.stats().steps
}

#[test]
fn long_lists_take_linear_work_on_a_small_stack() {
    let test = || {
        let [eager, lazy, ..] = solvers();
        let has_one: fn(Var) -> Goal = |items| presento(1, items);
        for (solver, constraint, gradually, open) in [
            (&eager, listo as fn(Var) -> Goal, false, false),
            (&eager, listo, true, true),
            (&lazy, listo, false, true),
            (&eager, has_one, false, false),
            (&lazy, has_one, true, false),
        ] {
            let [short, long] =
                [10_000, 100_000].map(|length| steps(solver, length, constraint, gradually, open));
            assert!(long < 11 * short, "{short} then {long}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// The printed answers and the steps, under each solver.
fn work(query: impl Fn(Var) -> Goal) -> [(String, u64); 4] {
    solvers().map(|solver| {
        let mut answers = solver.run(&query);
        let printed: Vec<_> = answers.by_ref().map(|it| it.unwrap().term().to_string()).collect();
        (printed.join(" "), answers.stats().steps)
    })
}

relation! {
    /// Unlike `membero` it takes the list apart before its cases, so a ground list unfolds at once.
    fn elemento(item, items) {
        fresh!(|head, tail| conso(head, tail, items), conde!([eq(item, head)], [elemento(item, tail)]))
    }

    fn lackso(absent, term) {
        let inside = fresh!(|head, tail| eq(term, cons(head, tail)), lackso(absent, head), lackso(absent, tail));
        constraint(conj([neq(term, absent), conde!([not_pairo(term)], [inside])]))
    }
}

#[test]
fn many_constraints_on_one_variable_take_linear_work() {
    let ruled_out = |n: i32, q| {
        let scattered = (1..n).map(|i| neq(q, i * 7919 % n));
        conj([constraint(elemento(q, list(0..n))), conj(scattered)])
    };
    type Query<'a> = &'a dyn Fn(i32, Var) -> Goal;
    let queries: [(Query, &str); 3] = [
        (&|n, q| conj((0..n).map(|i| presento(i, q))), "_.0"),
        (&|n, q| conj((0..n).map(|i| lackso(i, q))), "_.0"),
        (&ruled_out, "0"),
    ];
    for (query, expected) in queries {
        let [few, many] = [200, 2000].map(|n| work(|q| query(n, q)));
        for (few, many) in few.iter().zip(&many) {
            assert_eq!(many.0, expected);
            assert!(many.1 < 15 * few.1, "{few:?} then {many:?}");
        }
    }
}

#[test]
fn a_constraint_that_only_takes_pairs_apart_agrees_with_absento() {
    use kanren_check::{Sort, Theory};

    struct Lacks;

    impl Domain for Lacks {
        type Constraint = std::convert::Infallible;
        type Note = ();
        type Store = ();

        fn declare(&self, names: &mut Names<Self::Constraint>) {
            names.goal("lackso", 2, |args| Ok(lackso(&args[0], &args[1])));
            names.goal("lacks-noto", 2, |args| Ok(noto(holdso(&args[0], &args[1]))));
        }

        fn post(&self, _: &mut Context<Self>, never: &Self::Constraint, _: &[Term]) -> Outcome {
            match *never {}
        }
    }

    relation! {
        fn holdso(part, term) {
            let inside = fresh!(|head, tail| eq(term, cons(head, tail)), conde!([holdso(part, head)], [holdso(part, tail)]));
            conde!([eq(term, part)], [inside])
        }
    }

    let lacks = |[absent, term]: &[Term; 2]| term.subterms().all(|part| part != absent);
    let theory = Theory::new()
        .constraint("lackso", [Sort::term(), Sort::term()], lacks)
        .constraint("lacks-noto", [Sort::term(), Sort::term()], lacks)
        .and(theories::trees().only(&["symbolo", "=/="]));
    Kit::new(Solver::new((Neq, Goals, Lacks)).unwrap(), theory).programs(200).check().unwrap();
}

#[test]
fn reachability_ends_on_a_cyclic_graph() {
    let rows = (0..12).flat_map(|from| (0..12).map(move |to| [from, to]));
    let edges = Facts::new("edge", 2, rows.chain([[12, 0]])).unwrap();
    let reach = Relation::new("reach", move |reach, [from, to]| {
        conde!(
            [edges.call([from, to])],
            [fresh!(|via| edges.call([from, via]), reach.call([via, to]))]
        )
    });
    assert_eq!(run(|[_]| vec![constraint(reach.call([0, 12]))]), "");
    assert_eq!(
        run(|[x]| vec![noto(reach.call([Term::from(12), x.into()])), membero(x, [5, 12])]),
        "(12)"
    );
}

#[test]
fn a_call_that_meets_itself_through_a_negation_is_unproven() {
    relation! {
        fn liaro() { noto(liaro()) }
    }
    let mut answers = Solver::new(Goals).unwrap().run(|_| liaro());
    assert!(!answers.next().unwrap().unwrap().is_proven());
}

#[test]
fn endless_unfolding_lets_the_other_branches_run() {
    let endless = fresh!(|y| constraint(appendo(cons(1, y), (), y)));
    for solver in solvers() {
        let answers =
            solver.run(|q| conde!([endless.clone()], [membero(q, list(0..50)), eq(q, 49)]));
        let mut answers = answers.with_limits(Limits::new().max_steps(1_000_000));
        assert_eq!(answers.next().unwrap().unwrap().to_string(), "49");
    }
}

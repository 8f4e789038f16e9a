use kanren_core::*;
use kanren_relations::{catalog, lists::*};

use crate::{printed, solvers, sorted};

#[test]
fn pairs_are_built_and_taken_apart() {
    let query = |[a, b, c, d]: [Var; 4]| conj([conso(1, [2], a), caro(a, b), cdro(a, c), nullo(d)]);
    assert_eq!(sorted(Solver::default().run_many(query)), ["((1 2) 1 (2) ())"]);
}

#[test]
fn list_relations_run_both_ways_and_end() {
    for solver in solvers() {
        assert_eq!(sorted(solver.run_many(|[x, y]| appendo(x, y, [1]))), ["(() (1))", "((1) ())"]);
        assert_eq!(sorted(solver.run(|q| membero(q, [1, 2, 1]))), ["1", "1", "2"]);
        assert_eq!(sorted(solver.run(|q| rembero(1, [2, 1, 1], q))), ["(2 1)"]);
        assert_eq!(sorted(solver.run(|q| rembero(1, q, [2]))), ["(1 2)", "(2 1)", "(2)"]);
        assert_eq!(sorted(solver.run(|q| reverseo([1, 2, 3], q))), ["(3 2 1)"]);
        assert_eq!(sorted(solver.run(|q| reverseo(q, [1, 2, 3]))), ["(3 2 1)"]);
        let orders = ["(1 2 3)", "(1 3 2)", "(2 1 3)", "(2 3 1)", "(3 1 2)", "(3 2 1)"];
        assert_eq!(sorted(solver.run(|q| permuteo([1, 2, 3], q))), orders);
        assert_eq!(sorted(solver.run(|q| permuteo(q, [1, 2, 3]))), orders);
        assert_eq!(
            sorted(solver.run(|q| all_diffo((1, q, 2)))),
            ["(_.0 (=/= ((_.0 1)) ((_.0 2))))"]
        );
        assert_eq!(sorted(solver.run(|q| all_diffo((q, 1, q)))), [""; 0]);
    }
}

#[test]
fn endless_goals_take_turns() {
    let solver = Solver::default();
    assert_eq!(
        printed(solver.run(|q| anyo(conde!([eq(q, 1)], [eq(q, 2)]))), 4),
        ["1", "2", "1", "2"]
    );
    assert_eq!(printed(solver.run(|q| conde!([nevero()], [alwayso(), eq(q, 1)])), 3), ["1"; 3]);
}

#[test]
fn the_catalog_checks_the_number_of_arguments() {
    for entry in catalog() {
        let goal = entry.call(&vec![Term::NIL; entry.arity() + 1]);
        let error = Solver::default().solve((), &goal).next().unwrap().unwrap_err();
        assert!(error.to_string().starts_with(&format!("`{}` takes", entry.name())));
    }
}

//! The tree constraints, on examples.

use kanren_core::*;
use kanren_neq::*;

/// The answers of a conjunction, which must be the same in every order of its goals.
fn in_every_order(goals: impl Fn(Var, Var, Var) -> Vec<Goal>) -> String {
    let [x, y, z] = [(); 3].map(|()| Var::new());
    let mut orders = vec![Vec::new()];
    for goal in goals(x, y, z) {
        let insert = |order: &Vec<Goal>, at| {
            [&order[..at], std::slice::from_ref(&goal), &order[at..]].concat()
        };
        orders =
            orders.iter().flat_map(|order| (0..=order.len()).map(|at| insert(order, at))).collect();
    }
    let solver = Solver::new(Neq).unwrap();
    let print = |order| {
        list(solver.solve((x, y, z), &conj(order)).map(|a| a.unwrap().to_datum())).to_string()
    };
    let mut printed: Vec<_> = orders.into_iter().map(print).collect();
    printed.dedup();
    assert_eq!(printed.len(), 1, "{printed:?}");
    printed.remove(0)
}

/// The residual constraints on three unbound variables.
fn residual(goals: impl Fn(Var, Var, Var) -> Vec<Goal>) -> String {
    let printed = in_every_order(goals).replace("(((_.0 _.1 _.2) ", "").replace("_.", "");
    printed[..printed.len() - 2].to_owned()
}

#[test]
fn violations_fail() {
    let a = || sym("a");
    assert_eq!(in_every_order(|x, y, z| vec![neq(x, y), eq(x, z), eq(z, y)]), "()");
    assert_eq!(in_every_order(|x, y, _| vec![neq((x, y), (1, 2)), eq(x, 1), eq(y, 2)]), "()");
    assert_eq!(in_every_order(|x, y, _| vec![symbolo(x), numbero(y), eq(x, y)]), "()");
    assert_eq!(in_every_order(|x, _, _| vec![stringo(x), eq(x, a())]), "()");
    assert_eq!(in_every_order(|x, y, _| vec![absento(a(), x), eq(x, [[y]]), eq(y, a())]), "()");
    assert_eq!(in_every_order(|x, y, _| vec![absento(x, y), eq(x, y)]), "()");
    assert_eq!(in_every_order(|x, y, _| vec![absento(y, x), eq(x, y)]), "()");
    assert_eq!(in_every_order(|x, y, z| vec![absento([x], y), eq(y, (1, z)), eq(x, z)]), "()");
    assert_eq!(in_every_order(|x, _, _| vec![absento((), x), eq(x, [1])]), "()");
}

#[test]
fn groups_print_in_their_order() {
    let all = residual(|x, y, z| vec![symbolo(x), stringo(y), absento(1, z), neq(z, x)]);
    assert_eq!(all, "(=/= ((0 2))) (str 1) (sym 0) (absento (1 2))");
    assert_eq!(
        in_every_order(|x, y, z| vec![numbero(x), eq((x, y, z), (1.5, 1, 1))]),
        "((1.5 1 1))"
    );
}

#[test]
fn equivalent_disequalities_print_alike() {
    let chain = "(=/= ((0 1) (0 2)))";
    assert_eq!(residual(|x, y, z| vec![neq((x, y), (y, z))]), chain);
    assert_eq!(residual(|x, y, z| vec![neq((z, z), (y, x)), neq((y, x), (z, z))]), chain);
    assert_eq!(
        residual(|x, y, _| vec![neq((x, y), (y, 1)), neq((1, 1), (x, y))]),
        "(=/= ((0 1) (1 1)))"
    );
}

#[test]
fn subsumed_constraints_are_left_out() {
    assert_eq!(residual(|x, y, _| vec![neq((x, y), (5, 6)), neq(x, 5)]), "(=/= ((0 5)))");
    assert_eq!(residual(|x, y, _| vec![neq((x, y), (5, 5)), neq(x, y)]), "(=/= ((0 1)))");
    assert_eq!(residual(|x, y, z| vec![neq((x, y), (z, z)), neq(y, z)]), "(=/= ((1 2)))");
    assert_eq!(residual(|x, y, _| vec![neq((x, y), ([5], 5)), neq(x, [y])]), "(=/= ((0 (1))))");
    assert_eq!(
        residual(|x, y, z| vec![neq((y, z), (x, x)), symbolo(y), numbero(z)]),
        "(num 2) (sym 1)"
    );
    assert_eq!(
        residual(|x, y, _| vec![absento(y, x), absento((1, y), x), neq(x, y)]),
        "(absento (1 0))"
    );
    assert_eq!(
        residual(|x, _, _| vec![absento([x], x), absento(5, x), numbero(x)]),
        "(=/= ((0 5))) (num 0)"
    );
}

relation! {
    fn rembero(x, items, rest) {
        matche! { (items, rest);
            (() ()) => [],
            ((,{x} . ,tail) ,tail) => [],
            ((,head . ,tail) (,head . ,others)) => [neq(head, x), rembero(x, tail, others)],
        }
    }
}

#[test]
fn rembero_removes_only_the_first_occurrence() {
    let answers = Solver::new(Neq).unwrap().run_many(|[x, rest]| rembero(x, term!((a b a)), rest));
    let printed: Vec<_> = answers.map(|answer| answer.unwrap().to_string()).collect();
    assert_eq!(printed, ["(a (b a))", "(b (a a))", "((_.0 (a b a)) (=/= ((_.0 a)) ((_.0 b))))"]);
}

#[test]
fn large_inputs_fit_a_small_stack() {
    let test = || {
        let solver = Solver::new(Neq).unwrap();
        let constraints =
            |answers: Answers| answers.map(|a| a.unwrap().constraints().len()).collect::<Vec<_>>();
        assert_eq!(constraints(solver.run(|q| conj((0..100_000).map(|n| neq(q, n))))), [100_000]);
        assert_eq!(
            constraints(solver.run_many(|[x, y]| conj((0..100_000).map(|n| neq((x, y), (0, n)))))),
            [100_000]
        );
        assert_eq!(constraints(solver.run(|q| absento(-1, list_with_tail(0..1_000_000, q)))), [1]);
        let deep = |inner: Term| (0..100_000).fold(inner, |term, _| list([term]));
        assert_eq!(constraints(solver.run(|q| neq(deep(q.into()), deep(1.into())))), [1]);
        let vars: Vec<_> = (0..100_000).map(|_| Var::new()).collect();
        let bind_all = conj(vars.iter().zip(0..).map(|(var, n)| eq(var, n)));
        assert_eq!(
            solver
                .solve(&vars, &conj([neq(&vars, list(0..100_000)), bind_all]))
                .into_vec()
                .unwrap()
                .len(),
            0
        );
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn passes_the_soundness_kit() {
    let kit = |theory| {
        kanren_check::Kit::new(Solver::new(Neq).unwrap(), theory).canonical().check().unwrap()
    };
    kit(kanren_check::theories::trees());
    kit(kanren_check::theories::trees().only(&["=/=", "absento"]));
}

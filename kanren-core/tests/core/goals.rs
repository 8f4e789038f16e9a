use std::{cell::Cell, rc::Rc};

use kanren_core::*;

use crate::{alwayso, appendo, error, nevero, printed, run};

#[test]
fn the_occurs_check_rejects_every_kind_of_cycle() {
    let cycles: [fn(Var) -> Goal; _] = [
        |q| eq(q, [q]),
        |q| fresh!(|x| eq([x], x), eq(q, 1)),
        |q| fresh!(|x| eq(x, [q]), eq(q, [x])),
        |q| fresh!(|x, y| conde!([eq(x, y), eq(q, [x]), eq(y, [q])], [fail()])),
        |q| fresh!(|x| eq((q, x), ([x], [q]))),
        |q| fresh!(|x| eq(x, (q, [q])), fresh!(|y| eq(x, (y, y)))),
        |q| eq(q, Term::extension("parity", [q])),
        |q| eq(q, list((0..500).map(Term::from).chain([q.into()]))),
    ];
    for (position, cycle) in cycles.into_iter().enumerate() {
        assert_eq!(
            printed(Solver::new(crate::domains::Parity).unwrap().run(cycle)),
            [""; 0],
            "cycle {position}"
        );
    }
}

#[test]
fn unchecked_unification_makes_infinite_terms_that_cannot_be_written() {
    let ones = |x: Var| eq_unchecked(x, cons(1, x));
    assert_eq!(
        run(|_| fresh!(|x, y| ones(x), eq_unchecked(y, term!((1 1 . ,y))), eq(x, y))),
        ["_.0"]
    );
    assert_eq!(
        run(|_| fresh!(|x, y| ones(x), eq_unchecked(y, term!((1 2 . ,y))), eq(x, y))),
        [""; 0]
    );
    assert_eq!(
        run(|q| fresh!(|x, y, z| ones(x), eq(z, [y]), fresh!(|| eq(y, x), eq(q, 1)))),
        ["1"]
    );
    assert!(error(Solver::default().run(ones)).contains("contains itself"));
    assert!(
        error(Solver::default().run(|q| fresh!(|x| ones(x), copy_termo(x, q))))
            .contains("contains itself")
    );
}

#[test]
fn committed_choice() {
    let pick = |q| conde!([eq(q, 1)], [eq(q, 2)]);
    assert_eq!(run(|q| conda!([fail(), eq(q, 0)], [pick(q)], [eq(q, 3)])), ["1", "2"]);
    assert_eq!(run(|q| condu!([fail(), eq(q, 0)], [pick(q)], [eq(q, 3)])), ["1"]);
    assert_eq!(run(|q| conda!([eq(q, 0), fail()], [eq(q, 3)])), [""; 0]);
    assert_eq!(run(|q| fresh!(|x| conda!([conj([eq(x, 0), fail()])], [eq(q, x)]))), ["_.0"]);
    assert_eq!(run(|q| condu!([alwayso(), pick(q)])), ["1", "2"]);
    assert_eq!(run(|_| onceo(disj([nevero(), alwayso()]))), ["_.0"]);
}

#[test]
fn patterns() {
    let subject = term!((1 (2 2) a));
    assert_eq!(
        run(|q| matche!(subject; (_ (,x ,x) _) => [eq(q, x)], (,x ,x _) => [], _ => [eq(q, 0)])),
        ["2", "0"]
    );
    assert_eq!(run(|q| matcha!(subject; () => [], (,x . _) => [eq(q, x)], _ => [eq(q, 0)])), ["1"]);
    assert_eq!(run(|q| matcha!(subject; (,{1} . _) => [fail()], _ => [eq(q, 0)])), [""; 0]);
    assert_eq!(run(|q| matchu!(q; (_ _ a) => [], 5 => [])), ["(_.0 _.1 a)"]);
}

#[test]
fn copies_have_their_own_variables() {
    let answers =
        run(|q| fresh!(|x, y, w, z| eq(w, term!((a ,x 5 ,y ,x))), copy_termo(w, z), eq(q, (w, z))));
    assert_eq!(answers, ["((a _.0 5 _.1 _.0) (a _.2 5 _.3 _.2))"]);
}

relation! {
    fn doubleo(n, twice) {
        project!(|n| eq(twice, 2 * n.as_int().ok_or_else(|| Error::host("not a number"))?))
    }
}

#[test]
fn projections_see_values_and_the_variables_around_them() {
    assert_eq!(
        run(|q| fresh!(|x, y| conde!([eq(x, 1)], [eq(x, 5)]), doubleo(x, y), doubleo(y, q))),
        ["4", "20"]
    );
    let bind_head = |q: Var| project!(|q| eq(q.as_pair().unwrap().0, 9));
    assert_eq!(run(|q| fresh!(|x, y| eq(q, (x, y, x)), bind_head(q))), ["(9 _.0 9)"]);
    assert_eq!(error(Solver::default().run(|q| doubleo(q, 1))), "not a number");
}

#[test]
fn a_body_is_built_once() {
    let builds = Rc::new(Cell::new(0));
    let counter = builds.clone();
    let relation = Relation::new("naturals", move |this, [n]| {
        counter.set(counter.get() + 1);
        conde!([eq(n, ())], [fresh!(|m| eq(n, [m]), this.call([m]))])
    });
    let solver = Solver::default();
    for _ in 0..2 {
        assert_eq!(printed(solver.run(|q| relation.call([q])).take(3)), ["()", "(())", "((()))"]);
    }
    assert_eq!(builds.get(), 1);
}

relation! {
    fn ping(x) { disj([pong(x), eq(x, 1)]) }
    fn pong(x) { conj([ping(x), succeed()]) }
}

#[test]
fn recursion_without_a_suspension_still_yields() {
    assert_eq!(printed(Solver::default().run(|q| disj([nevero(), eq(q, 1)])).take(1)), ["1"]);
    assert_eq!(printed(Solver::default().run(pong).take(3)), ["1"; 3]);
}

#[test]
fn one_goal_can_be_used_twice() {
    let answers = run(|q| {
        let prefix = fresh!(|front, back| appendo(front, back, [1]), eq(q, q));
        conj([prefix.clone(), prefix])
    });
    assert_eq!(answers.len(), 4);
}

#[test]
fn misuse_is_named() {
    let solver = Solver::default();
    let stray = Var::new();
    assert!(error(solver.run(|q| eq(q, stray))).contains(&format!("{stray} is used outside")));
    assert!(
        error(solver.run(|q| Relation::new("closure", move |_, []| eq(q, 1)).call([0; 0])))
            .contains("outside")
    );
    assert!(
        error(solver.run(|_| conj([exist([stray], succeed()), eq(stray, 1)]))).contains("outside")
    );
    let unary = Relation::new("unary", |_, [_]| succeed());
    assert_eq!(error(solver.run(|q| unary.call([q, q]))), "`unary` takes 1 argument, but got 2");
    assert_eq!(error(solver.run(|q| post("=/=", [q, q]))), "no linked domain serves `=/=`");
}

use kanren_core::*;
use kanren_relations::interpreters::*;
use kanren_tree::neq;

use crate::{printed, solvers, sorted};

fn append(base: impl Into<Term>, head: impl Into<Term>, call: Term) -> Term {
    let (base, head, is_null) = (base.into(), head.into(), sym("null?"));
    term!((letrec ((append (lambda (xs ys) (if (,is_null xs) ,base (cons ,head (append (cdr xs) ys)))))) ,call))
}

#[test]
fn quines_and_twines_are_found_under_every_domain() {
    let half = "(lambda (_.0) (list _.0 (list (quote quote) _.0)))";
    for solver in solvers() {
        let quine = printed(solver.run(|q| eval_expo(q, (), q)), 1).remove(0);
        assert!(quine.starts_with(&format!("(({half} (quote {half}))")), "{quine}");
    }
    let [solver, ..] = solvers();
    let twines =
        solver.run_many(|[p, q]| conj([neq(p, q), eval_expo(p, (), q), eval_expo(q, (), p)]));
    let twine = twines
        .map(Result::unwrap)
        .next()
        .unwrap()
        .term()
        .substitute(|_| Some(sym("x")))
        .to_vec()
        .unwrap();
    assert_ne!(twine[0], twine[1]);
    for (program, value) in [(0, 1), (1, 0)] {
        assert_eq!(sorted(solver.run(|q| evalo(&twine[program], q))), [twine[value].to_string()]);
    }
}

#[test]
fn programs_have_the_values_that_scheme_gives() {
    let (is_null, is_equal) = (sym("null?"), sym("equal?"));
    for (program, values) in [
        (term!((if (,is_equal (list 1 #t) (quote (1 #t))) 1 2)), &["1"][..]),
        (term!((list (,is_null (quote ())) (,is_null 0) (,is_equal 1 2))), &["(#t #f #f)"]),
        (term!(((lambda (car) (car 1)) (lambda (x) (cons x x)))), &["(1 . 1)"]),
        (term!((((lambda (x) (lambda (y) x)) 1) 2)), &["1"]),
        (term!((if (quote ()) 1 unbound)), &["1"]),
        (append(sym("ys"), term!((car xs)), term!((append (list 1 2) (list 3)))), &["(1 2 3)"]),
        (term!((car (lambda (x) x))), &[]),
        (term!((cdr(quote()))), &[]),
        (term!(((lambda (x) x) 1 2)), &[]),
        (term!(((lambda (x x) x) 1 2)), &[]),
        (term!(unbound), &[]),
    ] {
        for solver in solvers() {
            assert_eq!(sorted(solver.run(|q| evalo(&program, q))), values, "{program}");
        }
    }
}

#[test]
fn append_runs_backwards_and_has_its_holes_filled() {
    for solver in solvers() {
        let call = |x, y| term!((append(quote, x)(quote, y)));
        let splits =
            solver.run_many(|[x, y]| evalo(append(sym("ys"), term!((car xs)), call(x, y)), [1, 2]));
        assert_eq!(sorted(splits), ["(() (1 2))", "((1 2) ())", "((1) (2))"]);
        let calls = term!((list (append (list) (list 1)) (append (list 2 3) (list 4))));
        let holes =
            solver.run_many(|[base, head]| evalo(append(base, head, calls), term!(((1) (2 3 4)))));
        assert_eq!(printed(holes, 1), ["(ys (car xs))"]);
    }
}

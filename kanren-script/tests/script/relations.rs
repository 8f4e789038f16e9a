use kanren_core::{Limits, StopReason};
use kanren_script::ErrorKind;

use crate::{check, interpreter};

/// Whether a query's calls of `f` reach the solver as calls of a relation.
fn is_compiled(definitions: &str) -> bool {
    let (mut interpreter, _) = interpreter();
    let answers = interpreter.eval(&format!("{definitions} (run* (q) (f q '(a b c)))")).unwrap();
    assert_eq!(answers.to_string(), "(a b c)");
    interpreter.stats().calls >= 4
}

#[test]
fn pure_procedures_compile_as_relations() {
    let body = "(fresh (a d) (== l (cons a d)) (conde [(== x a)] [(f x d)]))";
    assert!(is_compiled(&format!("(defrel (f x l) {body})")));
    assert!(is_compiled(&format!("(define (f x l) {body})")));
    assert!(is_compiled(&format!("(define f (lambda (x l) {body}))")));
    assert!(is_compiled(&format!("(define (f x l) (letrec ([f (lambda (x l) {body})]) (f x l)))")));
    assert!(is_compiled(
        "(define (f x l) (let loop ([l l]) (fresh (a d) (== l `(,a . ,d)) (conde [(== x a)] [(loop d)]))))"
    ));
    assert!(!is_compiled(&format!(
        "(define (f x l) {})",
        body.replace("(cons a d)", "(car (list (cons a d)))")
    )));
}

#[test]
fn compiling_changes_no_meaning() {
    check(&[
        (
            "(define c 1) (define (f x) (== x c)) (run* (q) (f q)) (define c 2) (run* (q) (f q))",
            "(1); (2)",
        ),
        (
            "(define c 1) (define (f x) (== x c)) (run* (q) (f q)) (set! c 2) (run* (q) (f q))",
            "(1); (2)",
        ),
        (
            "(define (g x) (== x 1)) (define (f x) (g x)) (run* (q) (f q)) (define (g x) (== x (+ 1 1))) (run* (q) (f q))",
            "(1); (2)",
        ),
        (
            "(define (make c) (lambda (x) (== x c))) (define one (make 1)) (define (f x) (one x)) (run* (p q) (f p) ((make p) q))",
            "((1 1))",
        ),
        ("(let ([c 1]) (define (f x) (== x c)) (set! c 2) (run* (q) (f q)))", "(2)"),
        (
            "(define (f x) (conde [(== x 1)] [(missing x)])) (run 1 (q) (f q))",
            "t:1:35: `missing` is not defined",
        ),
        (
            "(define (anyo g) (conde [g] [(anyo g)])) (run 5 (q) (anyo (conde [(== q 1)] [(== q 2)])))",
            "(1 2 1 2 1)",
        ),
        ("(define (both r x) (conj (r x) (r x))) (run* (q) (both symbolo q))", "((_.0 (sym _.0)))"),
    ]);
}

#[test]
fn impure_operators() {
    check(&[
        ("(run* (q) (fresh (x) (== x 5) (project (x) (== q (* x x)))))", "(25)"),
        ("(run* (q) (conda [fail (== q 1)] [else (conde [(== q 2)] [(== q 3)])]))", "(2 3)"),
        (
            "(run* q (condu [(conde [(== q 2)] [(== q 3)])])) (run* q (onceo (disj #u (== q 1) #s)))",
            "(2); (1)",
        ),
        ("(run* (x y) (copy-termo `(,x ,x) y))", "((_.0 (_.1 _.1)))"),
    ]);
}

#[test]
fn recursion_without_a_suspension_still_yields() {
    check(&[
        ("(defrel (nevero) (nevero)) (run 1 (q) (conde [(nevero)] [(== q 1)]))", "(1)"),
        ("(define (ones q) (disj (ones q) (== q 1))) (run 2 (q) (ones q))", "(1 1)"),
        ("(defrel (anyo g) (disj g (anyo g))) (length (run 3000 (q) (anyo (== q 1))))", "3000"),
    ]);
}

#[test]
fn limits_stop_queries_and_loops() {
    for script in ["(define (f) (f)) (f)", "(define (f) (fresh () (f))) (run 1 (q) (f))"] {
        let (mut interpreter, _) = interpreter();
        interpreter.set_limits(Limits::new().max_steps(10_000));
        assert_eq!(
            *interpreter.run("t", script).unwrap_err().kind(),
            ErrorKind::Stopped(StopReason::StepLimit)
        );
    }
}

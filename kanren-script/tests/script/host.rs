use crate::{check, on_small_stack};

#[test]
fn binding_forms() {
    check(&[
        (
            "(define x 1) (let ([x 2] [y x]) (list x y)) (let* ([x 2] [y x]) (list x y))",
            "(2 1); (2 2)",
        ),
        ("(define (f a . rest) (list a rest)) (f 1 2 3) ((lambda all all))", "(1 (2 3)); ()"),
        ("(define (f) (define (g) y) (define y 5) (g)) (f)", "5"),
        (
            "(letrec ([e (lambda (n) (or (= n 0) (o (- n 1))))] [o (lambda (n) (and (> n 0) (e (- n 1))))]) (e 7))",
            "#f",
        ),
        (
            "(define (counter) (let ([n 0]) (lambda () (set! n (+ n 1)) n))) (define c (counter)) (c) (c)",
            "1; 2",
        ),
        ("(let ([if list]) (if 1 2 3))", "(1 2 3)"),
        ("(cond [#f 1] [(+ 1 1) => list] [else 3]) (cond [#f]) (when 1 2) (unless 1 2)", "(2); 2"),
        (
            "(let ([x '(1 2)]) `(a ,@x ,x `(b ,(c ,x)) . ,x))",
            "(a 1 2 (1 2) (quasiquote (b (unquote (c (1 2))))) 1 2)",
        ),
    ]);
}

#[test]
fn mistakes_name_their_cause_and_place() {
    check(&[
        ("1 (foo)", "1; t:1:4: `foo` is not defined"),
        ("(define (f x) x) (f)", "t:1:18: `f` takes 1 argument, but got 0"),
        ("(car 5)", "t:1:1: `car`: expected a pair, but got 5"),
        ("(* 4611686018427387904 2)", "t:1:1: `*`: the result does not fit in 64 bits"),
        ("(run* (q) 5)", "t:1:11: expected a goal, but got 5"),
        (
            "(run* (q) (fresh () (== q (+ q 1))))",
            "t:1:27: `+`: expected an integer, but got a logic variable",
        ),
        ("(run* (q) (== q car))", "t:1:11: `==`: expected a term, but got #<procedure car>"),
        ("(run -1 (q))", "t:1:6: expected an integer that is not negative, but got -1"),
        ("(fresh (x x))", "t:1:11: `x` is bound twice"),
        ("(if)", "t:1:1: expected (if test then else)"),
        ("(letrec ([a b] [b 1]) a)", "t:1:13: `b` is used before its definition has run"),
    ]);
}

#[test]
fn tests_report_and_go_on() {
    check(&[
        ("(test \"one\" (+ 1 1) 3) 'next", "FAIL one (t:1:1);   expected: 3;   actual:   2; next"),
        ("(test-set 'bag '(1 2 2) '(2 1 2)) (test 'same '(1) '(1))", ""),
        (
            "(test-set 'bag '(1 1 2) '(1 2 2))",
            "FAIL bag (t:1:1);   expected: (1 2 2);   actual:   (1 1 2)",
        ),
    ]);
}

#[test]
fn recursion_fits_a_small_stack() {
    on_small_stack(|| {
        check(&[
            ("(let loop ([n 4000000]) (cond [(= n 0) 'done] [else (loop (- n 1))]))", "done"),
            (
                "(define (build n) (if (= n 0) '() (cons car (build (- n 1))))) (length (build 200000))",
                "200000",
            ),
            (
                "(define (wrap n g) (if (= n 0) g (wrap (- n 1) (fresh () g)))) (run* (q) (wrap 100000 (== q 1)))",
                "(1)",
            ),
        ]);
    });
}

use crate::{check, run};

#[test]
fn macros_are_hygienic() {
    check(&[
        (
            "(define-syntax swap! (syntax-rules () [(_ a b) (let ([t a]) (set! a b) (set! b t))])) (let ([t 1] [u 2]) (swap! t u) (list t u))",
            "(2 1)",
        ),
        ("(define-syntax-rule (either a b) (if a a b)) (let ([if list]) (either #f 2))", "2"),
        (
            "(let ([x 1]) (let-syntax ([outer (syntax-rules () [(_) x])]) (let ([x 2]) (outer))))",
            "1",
        ),
        (
            "(define-syntax-rule (twino p) (fresh (q) (== p (cons q q)))) (run* (q) (twino q))",
            "((_.0 . _.0))",
        ),
    ]);
}

#[test]
fn patterns() {
    check(&[
        (
            "(define-syntax m (syntax-rules () [(_ (a b ...) ...) '((b ... a) ...)])) (m (1 2 3) (4))",
            "((2 3 1) (4))",
        ),
        ("(define-syntax m (syntax-rules () [(_ a ... z . r) '(z r)])) (m 1 2 3 . 4)", "(3 4)"),
        (
            "(define-syntax m (syntax-rules (=>) [(_ a => b) 'arrow] [(_ a b c) 'plain])) (m 1 => 2) (let ([=> 0]) (m 1 => 2))",
            "arrow; plain",
        ),
        ("(define-syntax m (syntax-rules () [(_) '(... ...)])) (m)", "..."),
        ("(do ([n 0 (+ n 1)] [all '() (cons n all)]) ((= n 3) all))", "(2 1 0)"),
        (
            "(define-syntax test (syntax-rules () [(_ name value expected) (printf \"~a ~s\\n\" name (equal? value expected))])) (test \"own\" 1 2)",
            "own #f",
        ),
    ]);
}

#[test]
fn matching_forms() {
    check(&[
        (
            "(defmatche (lasto l x) [((,x) ,x)] [((,a . ,d) ,y) (lasto d y)]) (run* (q) (lasto '(1 2) q))",
            "(2)",
        ),
        ("(run* (q) ((lambdae (x) [(tea)] [((,a ,a))]) q))", "(tea (_.0 _.0))"),
        ("(run* (q) (matche (q) [(1)] [((,a __))]))", "(1 (_.0 _.1))"),
        (
            "(run* (q) (matche '(1 2) [(,y ,x) (== q x)])) (run* (q) (condi [(all (== q 1) (alli))]))",
            "(2); (1)",
        ),
        ("(run* q (call/fresh (lambda (x) (== q (list x)))))", "((_.0))"),
    ]);
}

#[test]
fn what_cannot_expand_is_refused() {
    for (script, cause) in [
        ("(define-syntax-rule (m) (m)) (m)", "still expanding"),
        ("(define-syntax-rule (m x) (m (x x))) (m 1)", "parts of code"),
        ("(define-syntax-rule (m x) x) (m)", "t:1:30: this use matches no pattern"),
        ("(define-syntax m (lambda (x) x))", "only `syntax-rules`"),
        ("1 (call/cc 1)", "t:1:3: `call/cc` is not supported"),
    ] {
        assert!(run(script).contains(cause), "{}", run(script));
    }
}

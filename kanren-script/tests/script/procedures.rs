use crate::check;

#[test]
fn lists_numbers_and_text() {
    check(&[
        (
            "(iota 3 1) (sort < '(2 3 1)) (sort '(2 3 1) >) (apply + 1 '(2 3))",
            "(1 2 3); (1 2 3); (3 2 1); 6",
        ),
        (
            "(map + '(1 2) '(3 4)) (filter odd? (iota 4)) (fold-left cons 0 '(1 2)) (foldr cons 0 '(1 2))",
            "(4 6); (1 3); ((0 . 1) . 2); (1 2 . 0)",
        ),
        (
            "(assoc '(b) '((a . 1) ((b) . 2))) (memq 'c '(a b)) (cadr (append '(1) '(2) 3))",
            "((b) . 2); #f; 2",
        ),
        (
            "(list (quotient -7 2) (remainder -7 2) (modulo -7 2) (expt 2 10) (gcd 12 18))",
            "(-3 -1 1 1024 6)",
        ),
        (
            r#"(string->symbol (string-append "_." (number->string 0))) (substring "λxy" 1)"#,
            r#"_.0; "xy""#,
        ),
        (r#"(printf "~a ~s~%" "a" "b") (write '("c")) (display '("d"))"#, r#"a "b"; ("c")(d)"#),
        ("(case (+ 1 1) [(1) 'one] [(2 3) 'few] [else 'many])", "few"),
        (r#"(error 'who "is wrong:" 1 "x")"#, r#"t:1:1: who: is wrong: 1 "x""#),
        ("(quotient 1 0)", "t:1:1: `quotient`: division by zero"),
    ]);
}

#[test]
fn the_standard_relations_are_there_and_can_be_replaced() {
    check(&[
        (
            "(run* (q) (*o (build-num 3) q (build-num 12))) (run 2 (q) (anyo (caro '(a) q)))",
            "((0 0 1)); (a a)",
        ),
        ("(run 1 (q) (conde [nevero] [(nevero)] [(alwayso)]))", "(_.0)"),
        (
            "(defrel (appendo a b c) (== c 'mine)) (run* (q) (appendo 1 2 q)) (run* (q) (reverseo '(1 2) q))",
            "(mine); ((2 1))",
        ),
    ]);
}

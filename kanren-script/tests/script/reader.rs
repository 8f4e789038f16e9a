use crate::{check, on_small_stack, run};

#[test]
fn data() {
    check(&[
        ("'(a [b . c] . (d))", "(a (b . c) d)"),
        ("'(_.0 >1o !- env^ λ ... + -x |a b|)", "(_.0 >1o !- env^ λ ... + -x |a b|)"),
        ("'(+5 -7 1.5 .5 1e3 #xff #t #false +inf.0)", "(5 -7 1.5 0.5 1000.0 255 #t #f +inf.0)"),
        (r#"'("a\n\x41;\"" #\a #\( #\space #\x41)"#, r#"("a\nA\"" #\a #\( #\space #\A)"#),
        ("'(a ; b\n #| c #| d |# |# #;(e f) #; #; g h i #;j)", "(a i)"),
        ("''(,a ,@b `c)", "(quote ((unquote a) (unquote-splicing b) (quasiquote c)))"),
    ]);
}

#[test]
fn slips_are_reported_at_their_place() {
    check(&[
        ("1\n (a (b)", "t:2:2: this bracket is never closed"),
        ("(a]", "t:1:3: expected `)` for the bracket at 1:1, but found `]`"),
        ("λ)", "t:1:2: this `)` closes nothing"),
        ("\"abc", "t:1:1: this `\"` is never closed"),
        ("#| abc", "t:1:1: this comment is never closed"),
        ("(a ')", "t:1:4: nothing follows this `'`"),
        ("(a . b c)", "t:1:8: only one datum may follow a dot"),
        ("(. a)", "t:1:2: a dot belongs before the last element of a list"),
        ("9223372036854775808", "t:1:1: the integer 9223372036854775808 does not fit in 64 bits"),
        ("1/2", "t:1:1: fractions such as 1/2 are not supported"),
        ("#(1)", "t:1:1: vectors are not supported; use a list"),
        (r#""\q""#, "t:1:2: this escape means nothing"),
    ]);
}

#[test]
fn large_data_fits_a_small_stack() {
    on_small_stack(|| {
        let deep = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
        assert!(run(&format!("(car (run* (q) (== q `{deep})))")) == deep);
        assert_eq!(run(&format!("(length '({}))", "x ".repeat(1_000_000))), "1000000");
        let nested = format!("{}(== q 1){}", "(fresh () ".repeat(100_000), ")".repeat(100_000));
        assert_eq!(run(&format!("(defrel (r q) {nested}) (run* (q) (r q))")), "(1)");
    });
}

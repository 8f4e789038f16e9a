use kanren_core::{Limits, Term, cons, list, sym};
use proptest::prelude::*;

use crate::{check, interpreter, on_small_stack, run};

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

fn terms() -> impl Strategy<Value = Term> {
    let name = prop_oneof![
        any::<String>(),
        "[-+.#0-9aefinx/|\\\\ ]{0,5}",
        "[\\x00-\\x7f\u{feff}\u{200b}‘”]{0,3}"
    ];
    let atom = prop_oneof![
        any::<i64>().prop_map(Term::from),
        any::<f64>().prop_map(Term::from),
        any::<bool>().prop_map(Term::from),
        any::<char>().prop_map(Term::from),
        name.clone().prop_map(Term::from),
        name.prop_map(|name| sym(&name)),
    ];
    atom.prop_recursive(4, 30, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(list),
            (inner.clone(), inner).prop_map(|(head, tail)| cons(head, tail)),
        ]
    })
}

/// Bytes, and pieces of programs, so that some of it gets past the reader.
fn soup() -> impl Strategy<Value = Vec<u8>> {
    let words: Vec<_> = r#"( ( ( ( ) ) ) ) [ ] ' ` , ,@ . #; #| |# #\ " \ | ... 0 -1 x x y define lambda let letrec cond case else => quote
        define-syntax syntax-rules run run* fresh conde matche project defrel == apply map car set! if printf"#.split_whitespace().collect();
    let word = prop::sample::select(words).prop_map(|word| format!("{word} ").into_bytes());
    let piece = prop_oneof![40 => word, 1 => any::<[u8; 2]>().prop_map(Vec::from)];
    let balanced = piece.clone().prop_recursive(4, 30, 5, |inner| {
        prop::collection::vec(inner, 0..5)
            .prop_map(|parts| [b"(", &parts.concat()[..], b")"].concat())
    });
    prop_oneof![
        any::<Vec<u8>>(),
        prop::collection::vec(piece, 0..20).prop_map(|it| it.concat()),
        balanced
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_is_printed_reads_back(terms in prop::collection::vec(terms(), 8).prop_map(list)) {
        prop_assert_eq!(interpreter().0.eval(&format!("'{terms}")).map_err(|error| error.to_string()), Ok(terms));
    }

    #[test]
    fn any_input_runs_or_gets_a_report(inputs in prop::collection::vec(soup(), 16)) {
        let (mut interpreter, _) = interpreter();
        interpreter.set_limits(Limits::new().max_steps(10_000));
        for bytes in inputs {
            if let Err(error) = interpreter.run_reader("t", &bytes[..]) {
                prop_assert!(error.report().starts_with("error: t:") || error.message().starts_with("cannot read t: "), "{}", error);
            }
        }
    }
}

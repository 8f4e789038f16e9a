//! `--search`, `--threads` and `--shard`.

use crate::kanren;

const ORDERS: &str = "(run* (q) (permuteo (iota 8) q))";

fn sorted_lines(options: &[&str], code: &str) -> Vec<String> {
    let ran = kanren(&[&["run", "-e", code], options].concat());
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
    let mut lines: Vec<_> = ran.stdout.lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

#[test]
fn every_way_prints_the_same_answers_once() {
    let code =
        format!("(displayln 'once) (for-each displayln {ORDERS}) (length (run 9000 (q) alwayso))");
    let expected = sorted_lines(&[], &code);
    assert_eq!(expected.len(), 40_322);
    for options in [
        &["--search", "dfs"][..],
        &["--search", "iddfs"],
        &["--threads", "3"],
        &["--threads", "2", "--search", "dfs"],
    ] {
        assert!(sorted_lines(options, &code) == expected, "{options:?}");
    }
}

#[test]
fn shards_are_disjoint_complete_and_repeatable() {
    let code = "(for-each displayln (run* (a b c d) (infd a b c d (range 1 9)) (<fd a b) (distinctfd (list b c d))))";
    let shards = ["1/3", "2/3", "3/3"].map(|shard| sorted_lines(&["--shard", shard], code));
    assert!(shards.iter().all(|shard| shard.len() > 400));
    assert_eq!(sorted_lines(&["--shard", "2/3", "--threads", "2"], code), shards[1]);
    let mut all = shards.concat();
    all.sort();
    assert_eq!(all, sorted_lines(&[], code));
}

#[test]
fn a_query_inside_another_is_not_sharded() {
    let code =
        "(for-each displayln (run* (q) (membero q (run* (x) (membero x '(1 2 3 4))))))".repeat(2);
    let mut all = ["1/2", "2/2"].map(|shard| sorted_lines(&["--shard", shard], &code)).concat();
    all.sort();
    assert_eq!(all.concat(), "11223344");
}

#[test]
fn what_cannot_be_split_is_refused() {
    for (options, code, cause) in [
        (
            ["--threads", "2"],
            "(define n 0) (run* (q) (fresh () (begin (set! n 1) succeed)))",
            "cannot assign",
        ),
        (
            ["--shard", "1/2"],
            "(run* (q) (project (q) (begin (display q) succeed)))",
            "cannot print",
        ),
        (["--search", "iddfs"], "(run* (q) ((tabled (x) succeed) q))", "cannot use `tabled`"),
        (
            ["--shard", "1/2"],
            "(define xs (run* (x) (== x 1))) 5 (run* (q) (membero q xs))",
            "only a part",
        ),
        (
            ["--shard", "1/2"],
            "(let ([xs (run* (x) (== x 1))]) (run* (q) (membero q xs)))",
            "only a part",
        ),
        (["--search", "micro"], "(run* (q) ((tabled (x) succeed) q))", "cannot use `tabled`"),
        (["--search=micro", "--threads=2"], ORDERS, "cannot be split"),
        (["--search=micro", "--trace"], ORDERS, "cannot be traced"),
        (["--shard", "0/2"], "1", "I from 1 to N"),
    ] {
        let ran = kanren(&[&["run", "-e", code], &options[..]].concat());
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{}", ran.stderr);
    }
}

#[test]
fn limits_reach_all_threads() {
    let ran = kanren(&[
        "run",
        "--threads",
        "2",
        "--max-steps",
        "500000",
        "-e",
        "(run 2 (q) (conde [nevero] [(== q 1)]))",
    ]);
    assert_eq!((ran.status, &*ran.stdout), (3, "(1)\n"));
    assert!(ran.stderr.contains("step limit"), "{}", ran.stderr);
}

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use crate::{KANREN, Ran, fed, kanren};

pub(crate) fn run(options: &[&str], scripts: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (number, script) in scripts.iter().enumerate() {
        let path = folder.path().join(format!("{number}.scm"));
        std::fs::write(&path, script).unwrap();
        paths.push(path.display().to_string());
    }
    kanren(&[&["run"], options, &paths.iter().map(String::as_str).collect::<Vec<_>>()].concat())
}

#[test]
fn files_share_one_environment() {
    let ran = run(&[], &["(define x 5) x", "(run* (q) (== q x)) \"text\""]);
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "5\n(5)\n\"text\"\n", ""));
}

#[test]
fn a_failing_test_is_status_1() {
    let ran = run(&[], &["(test \"a\" 1 1)\n(test \"b\" 1 2) 'on"]);
    assert_eq!(ran.status, 1);
    assert!(
        ran.stdout.ends_with("0.scm:2:1)\n  expected: 2\n  actual:   1\non\n1 passed, 1 failed\n"),
        "{}",
        ran.stdout
    );
}

#[test]
fn an_error_is_status_2() {
    for (ran, cause) in [
        (run(&[], &["(oops)"]), "`oops` is not defined"),
        (run(&["--domains", "nonesuch"], &["1"]), "nonesuch"),
        (run(&["--timeout", "soon"], &["1"]), "soon"),
        (kanren(&["run", "missing.scm"]), "cannot read missing.scm"),
    ] {
        assert_eq!(ran.status, 2);
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
}

const ONE_THEN_ENDLESS: &str = "(run* (q) (conde [(== q 1)] [nevero]))";

#[test]
fn a_limit_is_status_3_and_keeps_the_answers() {
    let growing_query =
        "(defrel (growo) (conde [(growo)] [(growo)])) (run* (q) (conde [(== q 1)] [(growo)]))";
    let growing_loop = "'(1) (let loop ([all '()]) (loop (cons all all)))";
    for (options, script, cause) in [
        (["--max-steps", "999"], ONE_THEN_ENDLESS, "step limit"),
        (["--max-steps", "999"], growing_loop, "step limit"),
        (["--timeout", "0.5"], ONE_THEN_ENDLESS, "time limit"),
        (["--timeout", "0.5"], "'(1) (let loop () (loop))", "time limit"),
        (["--max-memory", "80M"], growing_query, "memory limit"),
        (["--max-memory", "80"], growing_loop, "memory limit"),
    ] {
        let ran = run(&options, &[script]);
        assert_eq!((ran.status, &*ran.stdout), (3, "(1)\n"), "{options:?}");
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
}

const DOUBLED: &str = "(define (d n) (if (= n 0) 1 (let ([x (d (- n 1))]) (cons x x))))";

#[test]
fn shared_subterms_are_not_expanded() {
    let uses = "(equal? (d 60) (d 60)) (equal? (d 60) (d 59))
        (run* (q) ((tabled (x) succeed) (d 60)))
        (define vasto (facts (list (list (d 60) 'yes) (list (d 59) 'no))))
        (run* (q) (vasto (d 60) q))";
    let ran = run(&[], &[DOUBLED, uses]);
    assert_eq!(ran.stdout + &ran.stderr, "#t\n#f\n(_.0)\n(yes)\n");
}

#[test]
fn labelling_a_cyclic_list_is_an_error() {
    let ran = run(&[], &["(run* (q) (fresh (x) (==-no-check x (cons 1 x)) (labelfd x)))"]);
    assert!(ran.status == 2 && ran.stderr.contains("contains itself"), "{}", ran.stderr);
}

#[test]
fn work_that_counts_no_steps_is_cut_off() {
    for (options, cause) in
        [(&["--timeout=0.1"][..], "time limit"), (&["--json", "--max-memory=60M"], "memory limit")]
    {
        let mut command = Command::new(KANREN);
        command.args(["run", "-e", DOUBLED, "-e", "(run* (q) (== q (d 60)))"]).args(options);
        let ran = command.stdout(Stdio::null()).output().unwrap();
        let stderr = String::from_utf8(ran.stderr).unwrap();
        assert!(ran.status.code() == Some(3) && stderr.contains(cause), "{stderr}");
    }
}

#[test]
fn one_inputs_memory_does_not_stop_the_next() {
    let inputs = "(define all '()) (let loop () (set! all (cons 1 all)) (loop))
        (length (run* (q) (permuteo (iota 7) q)))";
    let ran = fed(&["repl", "--max-memory", "60M"], inputs.as_bytes());
    assert_eq!((&*ran.stdout, ran.stderr.matches("memory limit").count()), ("5040\n", 1));
}

#[test]
#[cfg(unix)]
fn sigterm_keeps_the_answers() {
    let script = "(run* (q) (conde [(== q 1)] [(fresh () (fresh () (project (q) (begin (displayln 'ready) (run 1 (x) succeed) nevero))))]))";
    let mut command = Command::new(KANREN);
    command.args(["run", "-e", script]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "ready");
    let kill = Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status();
    assert!(kill.unwrap().success());
    assert_eq!((lines.next().unwrap(), child.wait().unwrap().code()), ("(1)".into(), Some(3)));
}

#[test]
fn standard_input_expressions_and_exit() {
    let ran = fed(&["run", "-", "-e", "(+ x 1)", "-e", "(exit 7) 'never"], b"(define x 4) x");
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (7, "4\n5\n", ""));
}

#[test]
fn errors_show_the_source_and_a_way_out() {
    let stderr = |domains, code| kanren(&["run", "--domains", domains, "-e", code]).stderr;
    assert_eq!(
        stderr("neq", "1\n(run* (q) (apendo q q q))"),
        "error: <-e>:2:12: `apendo` is not defined\n 2 | (run* (q) (apendo q q q))\n   :            ^^^^^^\nhelp: did you mean `appendo`?\n"
    );
    for (code, hint) in [
        ("(run* (q) (infd q '(1)))", "add `fd` to --domains"),
        ("(run* (q) (listo q))", "add `goals` or `goals-tree` or `violation` to --domains"),
        ("(run* (q) ((tabled (x) succeed) q))", "add `table` to --domains"),
    ] {
        assert!(stderr("neq", code).contains(hint), "{}", stderr("neq", code));
    }
}

#[test]
fn json_has_a_line_for_each_answer_and_nothing_else() {
    let ran = kanren(&[
        "run",
        "--json",
        "-e",
        "(display 'hi) (run 1 (q) (=/= q 1))\n(run* (q) (membero q '(a b)))",
    ]);
    let lines: Vec<serde_json::Value> =
        ran.stdout.lines().map(|line| line.parse().unwrap()).collect();
    let brief = |line: &serde_json::Value| {
        format!("{} {} {} {}", line["version"], line["query"], line["place"], line["text"])
    };
    assert_eq!(
        lines.iter().map(brief).collect::<Vec<_>>(),
        [
            r#"1 1 "<-e>:1:15" "(_.0 (=/= ((_.0 1))))""#,
            r#"1 2 "<-e>:2:1" "a""#,
            r#"1 2 "<-e>:2:1" "b""#
        ]
    );
    let answer: kanren::Answer = serde_json::from_value(lines[0]["answer"].clone()).unwrap();
    assert_eq!((answer.to_string(), &*ran.stderr), ("(_.0 (=/= ((_.0 1))))".into(), "hi"));
}

#[test]
fn answers_stream_until_the_pipe_closes() {
    for args in [
        &["--json", "-e", "(run* (q) alwayso)"][..],
        &["--json", "--threads", "2", "-e", "(run* (q) alwayso)"],
        &["-e", "(let loop () (displayln 1) (loop))"],
    ] {
        let mut child = Command::new(KANREN)
            .arg("run")
            .args(args)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(3).count(), 3);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn a_trace_ends_when_its_pipe_closes() {
    let mut child = Command::new(KANREN)
        .args(["run", "--trace", "-e", "(run* (q) nevero)"])
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stderr.take().unwrap()).lines().take(3).count(), 3);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

const LASTO: &str = "(defrel (lasto l x)
  (conde [(== l (list x))]
         [(fresh (a d) (== l (cons a d)) (lasto d x))]))
(run* (q) (symbolo q) (lasto '(a 2) q))";

#[test]
fn a_trace_shows_what_ended_each_branch() {
    let trace = kanren(&["run", "--trace", "-e", LASTO]).stderr;
    for line in [
        "  0 call (lasto (a 2) _u0)  ; <-e>:4:23",
        "  1  call (lasto (2) _u0)  ; <-e>:3:42",
        "  2   fail (== (2) (_u0))  ; <-e>:2:11",
    ] {
        assert!(trace.lines().any(|it| it == line), "{trace}");
    }
    let shallow = kanren(&["run", "--trace-depth", "1", "-e", LASTO]).stderr;
    assert!(shallow.contains("  1  call") && !shallow.contains("  2  "), "{shallow}");
}

#[test]
fn a_profile_counts_by_relation() {
    let profile = kanren(&["run", "--profile", "-e", LASTO]).stderr;
    let row: Vec<_> = profile.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(row[2..], ["3", "4", "lasto"], "{profile}");
}

use crate::{Ran, kanren};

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

#[test]
fn a_limit_is_status_3() {
    for (options, cause) in
        [(["--max-steps", "999"], "step limit"), (["--timeout", "0.05"], "time limit")]
    {
        let ran = run(&options, &["(defrel (nevero) (nevero)) (run 1 (q) (nevero))"]);
        assert_eq!(ran.status, 3);
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
}

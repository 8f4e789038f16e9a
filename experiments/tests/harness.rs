//! The harness, through its command line.

use std::{fs, process::Command};

use serde_json::Value;
use tempfile::TempDir;

struct Ran {
    status: i32,
    printed: String,
    folder: TempDir,
}

impl Ran {
    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    fn json(&self) -> Value {
        self.file("report.json").parse().unwrap()
    }
}

fn experiments(script: &str, args: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.scm"), script).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_experiments"));
    let output = command
        .current_dir(&folder)
        .args(["--out", ".", "--no-default-peers"])
        .args(args)
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Ran { status: output.status.code().unwrap(), printed, folder }
}

#[test]
fn a_users_file_runs_under_each_design_that_serves_it() {
    let script = ";; <Small> lists.\n;; sizes: 2 4\n(define size 1) (run* (q) (listo q) (permuteo (iota size) q))";
    let ran = experiments(script, &["own.scm", "--runs", "2", "--timeout", "60"]);
    assert_eq!(ran.status, 0, "{}", ran.printed);
    let rows = &ran.json()["cases"][1]["rows"];
    assert_eq!(
        (&rows[0]["subject"], &rows[0]["measurement"]["stats"]["answers"]),
        (&"default".into(), &24.into())
    );
    assert_eq!(rows[0]["measurement"]["seconds"].as_array().unwrap().len(), 2);
    assert_eq!(
        (&rows[1]["subject"], &rows[1]["failure"]["kind"]),
        (&"neq".into(), &"unserved".into())
    );
    let page = ran.file("report.html");
    assert!(page.contains("<polyline") && page.contains("&lt;Small&gt;") && !page.contains("src="));
}

#[test]
fn designs_that_disagree_fail_and_are_not_measured() {
    let ran = experiments(
        "(run 1 (q) (conde [(fresh () (== q 1))] [(== q 2)]))",
        &["own.scm", "--designs", "neq,dfs"],
    );
    assert_eq!(ran.status, 1);
    assert!(ran.printed.contains("neq gives (2), but dfs gives (1)"), "{}", ran.printed);
    assert!(ran.json()["cases"][0]["rows"][0]["measurement"].is_null());
}

#[test]
fn limits_are_shown_as_such() {
    let endless = experiments(
        "(run* (q) nevero)",
        &["own.scm", "--designs", "neq", "--timeout", "0.3", "--peer", "slow=sleep 600 # {}"],
    );
    let growing = experiments(
        "(let loop ([all '()]) (loop (cons all all)))",
        &["own.scm", "--designs", "neq", "--timeout", "60", "--max-memory", "60"],
    );
    assert_eq!(
        (endless.status, endless.printed.matches(" timeout").count()),
        (0, 2),
        "{}",
        endless.printed
    );
    assert!(growing.printed.contains("out of memory"), "{}", growing.printed);
}

#[test]
fn peers_are_checked_measured_or_skipped() {
    let peer =
        |answers| format!("mock=grep -q membero {{}} && printf '@start\\n@stop\\n{answers}'");
    let run = |peer: &str| {
        experiments(
            "(run* (q) (membero q '(1 2)))",
            &["own.scm", "--designs", "neq", "--peer", peer, "--peer", "gone=no-such-scheme {}"],
        )
    };
    let agreed = run(&peer("(2 1)"));
    assert_eq!(
        agreed.json()["cases"][0]["rows"][1]["measurement"]["seconds"].as_array().unwrap().len(),
        3
    );
    assert!(agreed.printed.contains("Skipped gone: `no-such-scheme` is not installed"));
    assert_eq!(run(&peer("(2 2)")).status, 1);
}

#[test]
fn the_designs_of_each_study_agree() {
    for (workload, designs) in [
        (
            "(define limit 12) (map (lambda (ab) (map value ab)) (run* (a b) (producto a b (numeral 12))))",
            "fd,binary,generate",
        ),
        (
            "(run* (a b) (*o a b (build-num 12)))",
            "default,dfs,iddfs,ferns,two-threads,core,core-trail,rpds,alist,birth-records,rhs-check",
        ),
    ] {
        let ran = experiments(
            workload,
            &["own.scm", "--runs", "1", "--timeout", "60", "--designs", designs],
        );
        let rows = ran.json()["cases"][0]["rows"].as_array().unwrap().clone();
        assert!(
            ran.status == 0 && rows.iter().all(|row| row["failure"].is_null()),
            "{}",
            ran.printed
        );
    }
}

#[test]
fn mistakes_name_their_cause() {
    for (script, args, cause) in [
        ("", &["nonesuch"][..], "no file, no workload and no study"),
        ("(oops)", &["own.scm"], "`oops` is not defined"),
        (";; designs: best\n", &["own.scm"], "there is no design `best`"),
        (";; sizes: 1 2\n", &["own.scm"], "no (define size N)"),
        ("", &["--peer", "chez"], "NAME=COMMAND"),
        (r#"{"version": 99}"#, &["--show", "own.scm"], "format version 99"),
    ] {
        let ran = experiments(script, args);
        assert!(ran.status == 2 && ran.printed.contains(cause), "{}", ran.printed);
    }
}

#[test]
fn a_stored_report_of_version_1_opens() {
    let ran = experiments(include_str!("report-1.json"), &["--show", "own.scm"]);
    assert_eq!(ran.json(), include_str!("report-1.json").parse::<Value>().unwrap());
}

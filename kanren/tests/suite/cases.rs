//! The conformance cases, under each set of domains that serves them.

const DEFAULT: &str = "neq,fd,nominal,table,goals";

#[track_caller]
fn passes(file: &str, count: usize, domain_sets: &[&str]) {
    for domains in domain_sets {
        let ran = crate::kanren(&["run", "--domains", domains, &format!("tests/cases/{file}.scm")]);
        assert_eq!(
            ran.stdout + &ran.stderr,
            format!("{count} passed, 0 failed\n"),
            "under {domains}"
        );
        assert_eq!(ran.status, 0);
    }
}

#[test]
fn order() {
    passes("order", 80, &["neq"]);
}

#[test]
fn residual() {
    passes("residual", 200, &["neq", "violation", "goals,goals-tree"]);
}

#[test]
fn tree() {
    passes("tree", 100, &["neq", "violation", "goals,goals-tree"]);
}

#[test]
fn fd() {
    passes("fd", 100, &[DEFAULT, "neq,fd"]);
}

#[test]
fn violation() {
    passes("violation", 100, &["violation", "neq,goals"]);
}

#[test]
fn every_tree_domain_finds_the_same_quines() {
    let script = std::fs::read_to_string("../experiments/workloads/quines.scm")
        .unwrap()
        .replace("(run 200", "(run 5");
    let [neq, others @ ..] = ["neq", "violation", "goals,goals-tree"]
        .map(|domains| crate::command::run(&["--domains", domains], &[&script]).stdout);
    assert_eq!(neq.matches("(sym _.0").count(), 5);
    others.iter().for_each(|quines| assert_eq!(*quines, neq));
}

#[test]
fn goals() {
    passes("goals", 100, &["neq,goals", "goals,goals-tree"]);
    passes("goals-fd", 100, &[DEFAULT, "goals,fd,goals-tree"]);
}

#[test]
fn nominal() {
    passes("nominal", 100, &[DEFAULT]);
    passes("nominal-neq", 100, &[DEFAULT, "nominal,violation", "nominal,goals,goals-tree"]);
}

#[test]
fn table() {
    passes("table", 100, &[DEFAULT]);
    passes("table-neq", 100, &[DEFAULT, "table,violation", "table,goals,goals-tree"]);
}

#[test]
fn other_ways_to_search() {
    for options in
        [["--search", "dfs"], ["--search", "iddfs"], ["--search", "micro"], ["--threads", "2"]]
    {
        let tabled = ["table", "table-neq"]
            .into_iter()
            .filter(|_| !["iddfs", "micro"].contains(&options[1]));
        for file in ["tree", "goals-fd", "nominal-neq"].into_iter().chain(tabled) {
            let path = format!("tests/cases/{file}.scm");
            let ran =
                crate::kanren(&[&["run", "--max-steps", "9000000", &path], &options[..]].concat());
            assert_eq!(ran.stdout + &ran.stderr, "100 passed, 0 failed\n", "{file} {options:?}");
        }
    }
}

#[test]
fn pitfalls() {
    passes("pitfalls", 21, &[DEFAULT]);
}

#[test]
fn composition() {
    passes("composition", 42, &[DEFAULT, "fd,nominal,table,goals,goals-tree"]);
}

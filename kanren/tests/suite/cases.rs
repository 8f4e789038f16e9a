//! The conformance cases, under each set of domains that serves them.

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
    passes("residual", 200, &["neq"]);
}

#[test]
fn tree() {
    passes("tree", 100, &["neq"]);
}

#[test]
fn fd() {
    passes("fd", 100, &["neq,fd"]);
}

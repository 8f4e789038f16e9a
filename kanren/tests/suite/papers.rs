//! The examples of the papers, as scripts.

#[track_caller]
fn passes(file: &str, options: &[&str]) {
    let path = format!("tests/papers/{file}.scm");
    let count = std::fs::read_to_string(&path).unwrap().matches("\n(test").count();
    let ran = crate::kanren(&[&["run", &path], options].concat());
    assert_eq!(ran.stdout + &ran.stderr, format!("{count} passed, 0 failed\n"));
}

#[test]
fn ckanren() {
    passes("ckanren", &[]);
}

#[test]
fn donahue() {
    passes("donahue", &["--domains", "neq,goals"]);
    passes("donahue", &["--domains", "goals,goals-tree"]);
}

#[test]
fn nominal_logic() {
    passes("nominal", &[]);
}

#[test]
fn tabling() {
    passes("tabling", &[]);
}

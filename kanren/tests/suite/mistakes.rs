//! What the compiler says about common mistakes in the macros.

use std::{env, fs, process::Command};

const MISTAKES: &str = "tests/mistakes/macros.rs";

/// It compiles against the library that was just built, since a build of its own takes a minute.
#[test]
fn each_has_its_own_message() {
    let deps = env::current_exe().unwrap().parent().unwrap().to_owned();
    let files = fs::read_dir(&deps).unwrap().map(|entry| entry.unwrap().path());
    let libraries = files.filter(|path| {
        path.to_str().is_some_and(|it| it.contains("libkanren-") && it.ends_with(".rlib"))
    });
    let library =
        libraries.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap();
    let output = Command::new("rustc")
        .args([
            MISTAKES,
            "--edition=2024",
            "--emit=metadata",
            "--error-format=short",
            "--out-dir",
            env!("CARGO_TARGET_TMPDIR"),
        ])
        .args([
            format!("--extern=kanren={}", library.display()),
            format!("-Ldependency={}", deps.display()),
        ])
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    let errors: Vec<_> = messages
        .lines()
        .filter(|line| line.starts_with(MISTAKES) && line.contains(" error"))
        .collect();
    let source = fs::read_to_string(MISTAKES).unwrap();
    let expected: Vec<_> = source
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((number, line.split_once("//~ ")?.1)))
        .collect();
    assert_eq!(errors.len(), expected.len(), "{messages}");
    for (number, text) in expected {
        let place = format!("{MISTAKES}:{number}:");
        assert!(
            errors.iter().any(|error| error.starts_with(&place) && error.contains(text)),
            "line {number}:\n{messages}"
        );
    }
}

//! Runs the code blocks of the manual. Those in Rust are doctests of the crate.
//!
//! - `scheme`: a page's blocks run as one script, and `;=> text` is a line that it must print.
//!   A block that starts with `;; name.scm` is saved under that name instead.
//! - `console`: each line after `$ ` runs, and must print the lines below it. `...` is any text.
//! - `bash`: saved as `job.sh`, for a `console` block to run.
//! - `sh`: commands that build with cargo. They are slow, so `.ci/release` runs them.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::KANREN;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn pages() -> Vec<PathBuf> {
    let entries = [Path::new(ROOT).to_owned(), Path::new(ROOT).join("docs")]
        .map(|folder| fs::read_dir(folder).unwrap());
    let paths = entries.into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

/// Each block's language and text.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap();
    let inside =
        text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    inside.map(|(language, code)| (language.to_owned(), format!("{code}\n"))).collect()
}

fn shell(command: &str, folder: &Path) -> (bool, String) {
    let path =
        format!("{}:{}", Path::new(KANREN).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut bash = Command::new("bash");
    let output = bash
        .args(["-c", &format!("exec 2>&1\n{command}")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

fn matches(printed: &str, expected: &str) -> bool {
    let Some((before, after)) = expected.split_once("...") else { return printed == expected };
    printed.strip_prefix(before).is_some_and(|rest| {
        (0..=rest.len()).any(|at| rest.get(at..).is_some_and(|it| matches(it, after)))
    })
}

fn run_console(code: &str, folder: &Path) {
    for exchange in format!("\n{code}").trim_end().split("\n$ ").skip(1) {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let (_, printed) = shell(command, folder);
        assert!(matches(printed.trim_end(), expected), "$ {command}\n{printed}");
    }
}

#[test]
fn scripts_and_commands_print_what_the_manual_says() {
    let doctested = fs::read_to_string(Path::new(ROOT).join("kanren/src/lib.rs")).unwrap();
    for page in pages() {
        let (folder, mut script) = (tempfile::tempdir().unwrap(), String::new());
        let name = page.file_name().unwrap().to_str().unwrap();
        for (language, code) in blocks(&page) {
            let file = code.lines().next().and_then(|line| line.strip_prefix(";; "));
            match (&*language, file.filter(|name| !name.contains(' '))) {
                ("scheme", Some(file)) => fs::write(folder.path().join(file), &code).unwrap(),
                ("scheme", None) => script += &code,
                ("console", _)
                    if code.contains("$ parallel")
                        && !shell("parallel --version", folder.path()).0 =>
                {
                    assert!(
                        env::var_os("KANREN_TEST_PARALLEL").is_none(),
                        "GNU parallel is missing"
                    );
                    eprintln!("{name}: skipped a block, because GNU parallel is not installed");
                }
                ("console", _) => run_console(&code, folder.path()),
                ("bash", _) => fs::write(folder.path().join("job.sh"), &code).unwrap(),
                ("rust", _) => {
                    assert!(doctested.contains(name), "{name} is not among the doctests")
                }
                (other, _) => assert_eq!(other, "sh", "nothing runs this block of {name}"),
            }
        }
        let expected: String = script
            .lines()
            .filter_map(|line| Some(format!("{}\n", line.split_once(";=> ")?.1)))
            .collect();
        assert_eq!(crate::command::run(&[], &[&script]).stdout, expected, "{name}");
    }
}

#[test]
#[ignore = "builds everything in release mode"]
fn cargo_commands_succeed() {
    for (_, code) in
        pages().iter().flat_map(|page| blocks(page)).filter(|(language, _)| language == "sh")
    {
        let (succeeded, printed) = shell(&format!("set -e\n{code}"), Path::new(ROOT));
        assert!(succeeded, "{code}\n{printed}");
    }
}

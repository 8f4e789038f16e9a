//! Tests of the `kanren` command, and of the domains together.
#![cfg(feature = "cli")]

mod cases;
mod command;
mod composition;
mod papers;
mod tabling;

use std::process::Command;

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

fn kanren(args: &[&str]) -> Ran {
    let output = Command::new(env!("CARGO_BIN_EXE_kanren")).args(args).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

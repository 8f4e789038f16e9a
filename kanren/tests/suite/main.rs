//! Tests of the `kanren` command, and of the domains together.
#![cfg(feature = "cli")]

mod cases;
mod command;
mod composition;
mod manual;
mod mistakes;
mod papers;
mod proofs;
mod strategies;
mod tabling;
#[cfg(unix)]
mod terminal;

use std::{
    io::Write,
    process::{Command, Stdio},
};

const KANREN: &str = env!("CARGO_BIN_EXE_kanren");

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

fn kanren(args: &[&str]) -> Ran {
    fed(args, b"")
}

fn fed(args: &[&str], input: &[u8]) -> Ran {
    let mut command = Command::new(KANREN);
    let mut child = command
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

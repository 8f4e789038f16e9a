//! The command on a pseudo-terminal.

use std::{path::Path, process::Command};

use rexpect::session::{Options, PtySession, spawn_with_options};

use crate::{KANREN, fed};

struct Terminal(PtySession);

impl Terminal {
    fn new(args: &[&str]) -> Self {
        let mut command = Command::new("sh");
        // The shell outlives Ctrl-C, to tell the status.
        let script = r#"trap : INT; stty cols 100 rows 40; "$@"; echo "status $?""#;
        command.args(["-c", script, "sh", KANREN]).args(args).env("TERM", "xterm");
        Self(spawn_with_options(command, Options::new().timeout_ms(Some(20_000))).unwrap())
    }

    fn repl(history: &Path) -> Self {
        let mut terminal = Self::new(&["repl", "--history", history.to_str().unwrap()]);
        terminal.expect("> ");
        terminal
    }

    #[track_caller]
    fn expect(&mut self, text: &str) {
        self.0.exp_string(text).unwrap();
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types a line, and waits for the reply and the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, reply: &str) {
        self.press(&format!("{keys}\r"));
        self.expect("\n");
        self.expect(reply);
        self.expect("> ");
    }
}

#[test]
fn a_session() {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("history");
    let mut repl = Terminal::repl(&history);
    repl.ask("(define (digito q)\r(membero q (iota 9))) (* 6 7)", "42\r\n");
    repl.ask("(run 2 (q) (digi\t q))", "(0 1)\r\n");
    repl.ask(":more 3", "(2 3 4)\r\n");
    repl.ask(":more", "(5)\r\n");
    repl.ask(":domains fd", "");
    repl.ask("(run 1 (q) (=/= q 0) (digito q))", "add `neq`");
    repl.ask(":domains violation", "");
    repl.ask("\x1b[A\x1b[A", "(1)\r\n");
    repl.ask(":domains neq,violation", "served by both");
    repl.ask(":trace", "");
    repl.ask("(run 1 (q) (digito 'x))", "call (membero x (0 1 2 3 4 5 6 7 8))  ; <repl>:2:1");
    repl.ask("(* 111 3)", "333\r\n");
    repl.press("\x04");
    repl.expect("status 0");
    Terminal::repl(&history).ask("\x1b[A", "333\r\n");
}

#[test]
fn ctrl_c_returns_to_the_prompt() {
    let folder = tempfile::tempdir().unwrap();
    let mut repl = Terminal::repl(&folder.path().join("history"));
    repl.press("(run* (q) (conde [(== q (* 6 7))] [nevero]))\r");
    repl.expect("running for");
    repl.press("\x03");
    for text in ["(42)", "cancelled", "> "] {
        repl.expect(text);
    }
    repl.ask("(run* (q) (membero q (iota 2)))", "(0 1)\r\n");
}

#[test]
fn a_long_run_shows_progress_and_stops_at_ctrl_c() {
    for threads in ["1", "2"] {
        let mut run = Terminal::new(&[
            "run",
            "--threads",
            threads,
            "-e",
            "(run* (q) (conde [(== q 1)] [nevero]))",
        ]);
        run.expect(" steps, ");
        run.press("\x03");
        run.expect("(1)");
        run.expect("status 3");
    }
}

#[test]
fn the_repl_reads_a_pipe_too() {
    let ran = fed(&["repl"], b"(oops)\n(run 1 (q)\n (membero q '(a b)))\n:more\n");
    assert_eq!((ran.status, &*ran.stdout), (0, "(a)\n(b)\n"));
    assert!(ran.stderr.contains("`oops` is not defined"));
    let cut_short = fed(&["repl"], b"1\n(run* (q)\n (== q 1)\n");
    assert_eq!((cut_short.status, &*cut_short.stdout), (2, "1\n"));
    assert!(cut_short.stderr.contains("1:1: this bracket is never closed"), "{}", cut_short.stderr);
}

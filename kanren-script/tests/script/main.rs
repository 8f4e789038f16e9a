//! Tests of the script language.

mod files;
mod host;
mod macros;
mod procedures;
mod reader;
mod relations;

use std::{cell::RefCell, io, rc::Rc};

use kanren_core::Solver;
use kanren_script::Interpreter;

#[derive(Clone, Default)]
struct Output(Rc<RefCell<Vec<u8>>>);

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn interpreter() -> (Interpreter, Output) {
    let output = Output::default();
    (Interpreter::new(Solver::new(kanren_neq::Neq).unwrap(), output.clone()), output)
}

/// What a script prints, with its error if it has one, and `; ` between the lines.
fn run(script: &str) -> String {
    let (mut interpreter, output) = interpreter();
    let error = interpreter.run("t", script).err().map(|error| error.to_string());
    let printed = String::from_utf8(output.0.take()).unwrap();
    printed.lines().chain(error.as_deref()).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(run(script), *expected, "{script}");
    }
}

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

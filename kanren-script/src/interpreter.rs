//! One environment, in which scripts run one after the other.

use std::{fmt, fs, io::Write, path::Path, rc::Rc, sync::Arc};

use kanren_core::{Limits, Solver, Stats};

use crate::{
    error::{Error, ErrorKind, Result},
    expand::{Expander, Globals, TopLevel},
    primitives,
    read::read_all,
    runtime::{Runtime, Tally},
    source::Source,
    value::{Env, Value},
};

/// Runs scripts against a solver. Every name that its domains serve is defined in them.
pub struct Interpreter {
    runtime: Rc<Runtime>,
    globals: Globals,
}

impl Interpreter {
    /// An interpreter whose scripts print to `output`.
    pub fn new(solver: Solver, output: impl Write + 'static) -> Self {
        let globals = Globals::with_special_forms();
        primitives::install(&globals, &solver);
        Self { runtime: Rc::new(Runtime::new(solver, Box::new(output))), globals }
    }

    /// Sets the limits. Steps are counted anew for each query and each top-level form.
    pub fn set_limits(&mut self, limits: Limits) {
        *self.runtime.limits.borrow_mut() = limits;
    }

    /// Runs a script, and prints the value of each top-level expression that has one.
    /// Errors call it `name`.
    ///
    /// # Errors
    /// The first error ends the script. A failing test is no error: see [`tally`](Self::tally).
    pub fn run(&mut self, name: &str, text: &str) -> Result<()> {
        let printed = self.for_each_value(name, text, |value| self.runtime.print_line(value));
        printed.and(self.runtime.flush())
    }

    /// [Runs](Self::run) the script in a file.
    ///
    /// # Errors
    /// Those of `run`, and of reading the file.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let name = path.as_ref().display().to_string();
        let text = fs::read_to_string(path).map_err(|error| {
            Error::of_kind(ErrorKind::Io(error.kind()), format!("cannot read {name}: {error}"))
        })?;
        self.run(&name, &text)
    }

    /// Runs a script, and returns the value of its last expression as data.
    ///
    /// # Errors
    /// Those of [`run`](Self::run), or that the value is not a term.
    pub fn eval(&mut self, text: &str) -> Result<kanren_core::Term> {
        let mut last = Value::Unspecified;
        self.for_each_value("<eval>", text, |value| {
            last = value;
            Ok(())
        })?;
        self.runtime.flush()?;
        last.to_term()
    }

    /// The work of all queries so far.
    pub fn stats(&self) -> Stats {
        self.runtime.stats.get()
    }

    /// The tests that have run so far.
    pub fn tally(&self) -> Tally {
        self.runtime.tally.get()
    }

    /// Prints the tally on a line of its own, if any test has run.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn print_tally(&mut self) -> Result<()> {
        if self.tally() != Tally::default() {
            self.runtime.print_line(self.tally())?;
        }
        self.runtime.flush()
    }

    fn for_each_value(
        &self,
        name: &str,
        text: &str,
        mut take: impl FnMut(Value) -> Result<()>,
    ) -> Result<()> {
        let mut pending =
            read_all(&Arc::new(Source { name: name.to_owned(), text: text.to_owned() }))?;
        pending.reverse();
        while let Some(syntax) = pending.pop() {
            self.runtime.steps.set(0);
            self.runtime.unsuspended_calls.set(0);
            match Expander::new(&self.globals, &self.runtime).top_level(&syntax)? {
                TopLevel::Forms(forms) => pending.extend(forms.into_iter().rev()),
                TopLevel::Expr(expr) => match self.runtime.eval(&expr, &Env::default())? {
                    Value::Unspecified => {}
                    value => take(value)?,
                },
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter").field("solver", &self.runtime.solver).finish_non_exhaustive()
    }
}

//! One environment, in which scripts run one after the other.

use std::{
    fmt,
    io::{self, Read, Write},
    path::Path,
    rc::Rc,
    sync::Arc,
};

use kanren_core::{Limits, Solver, Stats, Symbol, Term};

use crate::{
    error::{Error, ErrorKind, Result},
    eval::Take,
    primitives,
    program::Value,
    read::read_all,
    runtime::{Runtime, Tally},
    search::{Found, Query},
    source::Source,
};

/// Runs scripts against a solver. Every name that its domains serve is defined in them.
///
/// ```
/// let mut interpreter = kanren_script::Interpreter::new(Default::default(), std::io::sink());
/// interpreter.run("setup", "(define items '(1 2)) (test 'size (length items) 2)")?;
/// assert_eq!(interpreter.eval("(run* (q) (reverseo q items))")?.to_string(), "((2 1))");
/// assert_eq!(interpreter.tally().passed, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Interpreter {
    runtime: Rc<Runtime>,
}

impl Interpreter {
    /// The size of the largest script that it reads.
    pub const MAX_SCRIPT_BYTES: u64 = crate::read::MAX_BYTES;

    /// An interpreter whose scripts print to `output`.
    pub fn new(solver: Solver, output: impl Write + 'static) -> Self {
        let runtime = Rc::new(Runtime::new(solver, Box::new(output)));
        primitives::install(&runtime);
        let prelude = Source::new("<prelude>", include_str!("prelude.scm"));
        runtime.run_source(prelude, &mut |_| Ok(())).expect("the prelude only defines macros");
        Self { runtime }
    }

    /// Runs later queries on another solver. What scripts have defined is kept.
    pub fn set_solver(&mut self, solver: Solver) {
        self.runtime.globals.forget_built_ins();
        self.runtime.solver.replace(solver);
        primitives::install(&self.runtime);
        self.runtime.globals.start_epoch();
    }

    /// How many answers its queries have given that are not
    /// [proven](kanren_core::Answer::is_proven).
    pub fn unproven_answers(&self) -> u64 {
        self.runtime.queries.unproven.get()
    }

    /// Sets the limits. Steps are counted anew for each query and each top-level form.
    pub fn set_limits(&mut self, limits: Limits) {
        *self.runtime.limits.borrow_mut() = limits;
    }

    /// Shows `listener` each answer as it is found, in place of printing the values of top-level
    /// queries. Queries that run inside others are left out.
    pub fn on_answer(&mut self, listener: impl FnMut(Found<'_>) -> io::Result<()> + 'static) {
        self.runtime.queries.listener.replace(Some(Box::new(listener)));
    }

    /// Has `search` answer the outermost queries. It returns how the search ended, and its work.
    ///
    /// Such a search may run the script's procedures any number of times, so it is an error for
    /// them to print or to assign while it does.
    ///
    /// ```
    /// let mut interpreter = kanren_script::Interpreter::new(Default::default(), std::io::sink());
    /// interpreter.set_search(|query| {
    ///     let mut answers = query.solver.solve(query.term, query.goal);
    ///     (query.give(answers.by_ref().skip(1)), answers.stats())
    /// });
    /// assert_eq!(interpreter.eval("(run* (q) (membero q '(1 2 3)))")?.to_string(), "(2 3)");
    /// # Ok::<(), kanren_script::Error>(())
    /// ```
    pub fn set_search(
        &mut self,
        search: impl Fn(Query<'_>) -> (Result<(), kanren_core::Error>, Stats) + 'static,
    ) {
        self.runtime.queries.search.replace(Some(Box::new(search)));
    }

    /// Runs a script, and prints the value of each top-level expression that has one.
    /// Errors call it `name`.
    ///
    /// # Errors
    /// The first error ends the script. A query that it interrupts prints its answers so far.
    /// A failing test is no error: see [`tally`](Self::tally).
    pub fn run(&mut self, name: &str, text: &str) -> Result<()> {
        self.printing(|print| self.runtime.run_source(Source::new(name, text), print))
    }

    /// [Runs](Self::run) the script that `input` holds, in UTF-8 or marked UTF-16.
    ///
    /// # Errors
    /// Those of `run`, and of reading.
    pub fn run_reader(&mut self, name: &str, input: impl Read) -> Result<()> {
        self.printing(|print| self.runtime.run_source(Source::read(name, input)?, print))
    }

    /// [Runs](Self::run_reader) the script in a file. What it loads is found relative to it.
    ///
    /// # Errors
    /// Those of `run`, and of reading the file.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.printing(|print| self.runtime.run_file(path.as_ref(), print))
    }

    /// Runs a script, and returns the value of its last expression as data.
    ///
    /// # Errors
    /// Those of [`run`](Self::run), or that the value is not a term.
    pub fn eval(&mut self, text: &str) -> Result<Term> {
        let mut last = Value::Unspecified;
        let ran = self.runtime.run_source(Source::new("<eval>", text), &mut |value| {
            last = value;
            Ok(())
        });
        self.finish(ran)?;
        last.to_term()
    }

    /// Prints up to `count` further answers of the last query that stopped at its own count.
    ///
    /// # Errors
    /// Those of the search, or that there is no such query.
    pub fn more(&mut self, count: usize) -> Result<()> {
        self.printing(|print| print(self.runtime.more(count)?))
    }

    /// Whether `text` stops inside a list, a string or a comment, so that more could complete it.
    pub fn is_unfinished(text: &str) -> bool {
        read_all(&Arc::new(Source::new("", text)))
            .is_err_and(|error| *error.kind() == ErrorKind::Unfinished)
    }

    /// All that is defined at the top level, in alphabetical order.
    pub fn names(&self) -> Vec<&'static str> {
        self.runtime.globals.names().into_iter().map(Symbol::as_str).collect()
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

    /// Ends the line, if a script has left one open.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn end_line(&mut self) -> Result<()> {
        self.runtime.end_line().and_then(|()| self.runtime.flush())
    }

    fn printing(&self, run: impl FnOnce(Take<'_>) -> Result<()>) -> Result<()> {
        self.finish(run(&mut |value| self.runtime.print_value(&value)))
    }

    fn finish(&self, ran: Result<()>) -> Result<()> {
        ran.map_err(|error| self.with_suggestion(error)).and(self.runtime.flush())
    }

    fn with_suggestion(&self, error: Error) -> Error {
        let ErrorKind::Unbound(name) = error.kind() else { return error };
        match self.runtime.globals.suggestion(Symbol::new(name)) {
            Some(similar) => error.with_help(format!("did you mean `{similar}`?")),
            None => error,
        }
    }
}

/// Procedures and goals refer back to the runtime that holds them.
impl Drop for Interpreter {
    fn drop(&mut self) {
        self.runtime.queries.forget_paused();
        self.runtime.globals.clear();
        self.runtime.solver.take();
    }
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter")
            .field("solver", &self.runtime.solver.borrow())
            .finish_non_exhaustive()
    }
}

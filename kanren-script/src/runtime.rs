//! What a running script shares: the solver, the output, the limits and the counts.

use std::{
    cell::{Cell, RefCell},
    fmt,
    io::{self, Write},
    path::PathBuf,
};

use kanren_core::{Limits, Solver, Stats};

use crate::{error::Result, expand::Globals, search::Queries};

/// How many `test` and `test-set` forms have run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Those whose values matched.
    pub passed: u64,
    /// The others.
    pub failed: u64,
}

/// `N passed, M failed`.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)
    }
}

pub(crate) struct Runtime {
    pub(crate) solver: RefCell<Solver>,
    pub(crate) globals: Globals,
    pub(crate) queries: Queries,
    /// The files that are running, innermost last.
    pub(crate) files: RefCell<Vec<PathBuf>>,
    pub(crate) limits: RefCell<Limits>,
    pub(crate) stats: Cell<Stats>,
    pub(crate) tally: Cell<Tally>,
    /// Procedure calls since the current top-level form began.
    pub(crate) steps: Cell<u64>,
    /// Evaluations that wait for an inner one.
    pub(crate) depth: Cell<usize>,
    /// Calls of a `defrel` from its own body since the search last asked for a goal.
    pub(crate) unsuspended_calls: Cell<usize>,

    output: RefCell<Box<dyn Write>>,
    is_mid_line: Cell<bool>,
}

impl Runtime {
    pub(crate) fn new(solver: Solver, output: Box<dyn Write>) -> Self {
        Self {
            solver: solver.into(),
            globals: Globals::with_special_forms(),
            queries: Queries::default(),
            files: RefCell::default(),
            limits: RefCell::default(),
            stats: Cell::default(),
            tally: Cell::default(),
            steps: Cell::default(),
            depth: Cell::default(),
            unsuspended_calls: Cell::default(),

            output: output.into(),
            is_mid_line: Cell::default(),
        }
    }

    /// Counts a step of the host language against the limits.
    #[inline]
    pub(crate) fn tick(&self) -> Result<()> {
        const CHECK_INTERVAL: u64 = 256;
        let steps = self.steps.get() + 1;
        self.steps.set(steps);
        match steps.is_multiple_of(CHECK_INTERVAL).then(|| self.limits.borrow().reached(steps)) {
            Some(Some(reason)) => Err(reason.into()),
            _ => Ok(()),
        }
    }

    /// Writes as it formats, because a term with shared parts may print larger than memory is.
    pub(crate) fn print(&self, text: impl fmt::Display) -> Result<()> {
        self.queries.allow("print")?;
        let output = &mut **self.output.borrow_mut();
        let mut buffer = io::BufWriter::new(Lines { output, is_mid_line: &self.is_mid_line });
        write!(buffer, "{text}")?;
        Ok(buffer.into_inner().map(drop).map_err(io::IntoInnerError::into_error)?)
    }

    /// Prints on a line of its own.
    pub(crate) fn print_line(&self, line: impl fmt::Display) -> Result<()> {
        self.end_line()?;
        self.print(format_args!("{line}\n"))
    }

    pub(crate) fn end_line(&self) -> Result<()> {
        self.print(if self.is_mid_line.get() { "\n" } else { "" })
    }

    pub(crate) fn flush(&self) -> Result<()> {
        Ok(self.output.borrow_mut().flush()?)
    }
}

/// Notes whether what it has written ends a line.
struct Lines<'a> {
    output: &'a mut dyn Write,
    is_mid_line: &'a Cell<bool>,
}

impl Write for Lines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write_all(bytes)?;
        bytes.last().inspect(|&&last| self.is_mid_line.set(last != b'\n'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

//! What a running script shares: the solver, the output, the limits and the counts.

use std::{
    cell::{Cell, RefCell},
    fmt,
    io::Write,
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

    pub(crate) fn print(&self, text: &str) -> Result<()> {
        self.queries.allow("print")?;
        if !text.is_empty() {
            self.is_mid_line.set(!text.ends_with('\n'));
        }
        Ok(self.output.borrow_mut().write_all(text.as_bytes())?)
    }

    /// Prints on a line of its own.
    pub(crate) fn print_line(&self, line: impl fmt::Display) -> Result<()> {
        self.end_line()?;
        self.print(&format!("{line}\n"))
    }

    pub(crate) fn end_line(&self) -> Result<()> {
        self.print(if self.is_mid_line.get() { "\n" } else { "" })
    }

    pub(crate) fn flush(&self) -> Result<()> {
        Ok(self.output.borrow_mut().flush()?)
    }
}

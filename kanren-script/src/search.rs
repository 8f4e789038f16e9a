//! What a host sees of a script's queries.

use std::{
    cell::{Cell, RefCell},
    fmt, io,
};

use kanren_core::{Answer, Answers, Error, Goal, Limits, Solver, Stats, Term};

use crate::{error, source::Span};

/// An answer, at the moment when a query found it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Found<'a> {
    /// The answer.
    pub answer: &'a Answer,
    /// Which query found it, counting from 1.
    pub query: u64,
    /// Where that query is written.
    pub span: &'a Span,
}

/// A `run` or `run*` that the [host searches](crate::Interpreter::set_search) in its own way.
#[non_exhaustive]
pub struct Query<'a> {
    /// The interpreter's solver.
    pub solver: &'a Solver,
    /// The term whose instances are wanted.
    pub term: &'a Term,
    /// What must hold of them.
    pub goal: &'a Goal,
    /// How many are wanted, unless all are.
    pub count: Option<usize>,
    /// The interpreter's limits.
    pub limits: &'a Limits,
    pub(crate) is_part: &'a Cell<bool>,
    pub(crate) give: &'a mut dyn FnMut(Answer) -> Result<(), Error>,
}

/// A host's way to search. It returns the work done, whether or not the search came to its end.
type Search = dyn Fn(Query<'_>) -> (Result<(), Error>, Stats);

impl Query<'_> {
    /// Hands the script as many of `answers` as it wants, as they come.
    ///
    /// # Errors
    /// The first among them, or that the script's output failed.
    pub fn give(self, answers: impl Iterator<Item = Result<Answer, Error>>) -> Result<(), Error> {
        answers.take(self.count.unwrap_or(usize::MAX)).try_for_each(|answer| (self.give)(answer?))
    }

    /// Like [`give`](Self::give), for only a part of the answers, as a shard has. A later query that
    /// could depend on them is an error: one in the same form, or after they may have been stored.
    ///
    /// # Errors
    /// Those of `give`.
    pub fn give_part(
        self,
        answers: impl Iterator<Item = Result<Answer, Error>>,
    ) -> Result<(), Error> {
        self.is_part.set(true);
        self.give(answers)
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("term", self.term)
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}

type Listener = dyn FnMut(Found<'_>) -> io::Result<()>;

/// What is known of the outermost queries.
#[derive(Default)]
pub(crate) struct Queries {
    pub(crate) listener: RefCell<Option<Box<Listener>>>,
    pub(crate) search: RefCell<Option<Box<Search>>>,
    pub(crate) count: Cell<u64>,
    /// How many answers, of these and of inner queries, were not proven.
    pub(crate) unproven: Cell<u64>,
    /// Whether one is building its goal or searching. Any other query is then part of it.
    pub(crate) is_open: Cell<bool>,
    pub(crate) is_running: Cell<bool>,
    /// Whether the script may hold answers that are only a part, and whether it may have stored them.
    pub(crate) has_part: Cell<bool>,
    pub(crate) keeps_part: Cell<bool>,
    /// The last one, if it may have more answers.
    pub(crate) paused: Cell<Option<Paused>>,
    /// The answers that the listener saw last, which need no printing.
    pub(crate) heard: RefCell<Option<Term>>,
}

impl Queries {
    pub(crate) fn forget_paused(&self) {
        self.paused.take();
    }

    /// Refuses an effect during the host's own search, which may repeat it or leave it out.
    pub(crate) fn allow(&self, effect: &str) -> error::Result<()> {
        if self.is_running.get() && self.search.borrow().is_some() {
            return Err(error::Error::of_kind(
                error::ErrorKind::Unsupported,
                format!("a query that is searched in parts cannot {effect}"),
            ));
        }
        Ok(())
    }
}

pub(crate) struct Paused {
    pub(crate) answers: Answers,
    pub(crate) span: Span,
}

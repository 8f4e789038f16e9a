//! What a host sees of a script's queries.

use std::fmt;

use kanren_core::{Answer, Error, Goal, Limits, Solver, Stats, Term};

use crate::source::Span;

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
    pub(crate) give: &'a mut dyn FnMut(Answer) -> Result<(), Error>,
}

/// A host's way to search. It returns the work done, whether or not the search came to its end.
pub(crate) type Search = dyn Fn(Query<'_>) -> (Result<(), Error>, Stats);

impl Query<'_> {
    /// Hands the script as many of `answers` as it wants, as they come.
    ///
    /// # Errors
    /// The first among them, or that the script's output failed.
    pub fn give(self, answers: impl Iterator<Item = Result<Answer, Error>>) -> Result<(), Error> {
        answers.take(self.count.unwrap_or(usize::MAX)).try_for_each(|answer| (self.give)(answer?))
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

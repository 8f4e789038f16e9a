//! The lazy answers of a query.

use std::{fmt, iter::FusedIterator, task::Poll};

use super::progress::Progress;
use crate::{
    answer::Answer,
    error::Error,
    limits::{Limits, Stats},
    search::{Claim, Part, SearchStrategy},
};

/// The answers of a query, found as they are asked for. An error is the last item.
///
/// [`into_vec`](Self::into_vec), [`first`](Self::first) and [`printed`](Self::printed) pass that error
/// on. The iterator's own `flatten` would drop it, and its `count` would take it for an answer.
///
/// ```
/// use kanren_core::{Solver, disj, eq};
///
/// let mut answers = Solver::default().run(|q| disj((1..=9).map(|n| eq(q, n))));
/// let first_two = answers.first(2)?;
/// assert_eq!((first_two[1].to_string(), answers.stats().answers), ("2".into(), 2));
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[must_use = "the search runs only as answers are asked for"]
pub struct Answers(pub(super) Progress<Answer>, pub(super) SearchStrategy);

impl Answers {
    /// Sets the limits for the whole search, in place of any earlier ones.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.0.set_limits(limits);
        self
    }

    /// Makes each proven answer one instance of what it would be: that which the search for a
    /// [witness](crate::Domain::witness) finds. New values satisfy the constraints that then remain.
    pub fn with_witnesses(mut self) -> Self {
        if let Progress::Running(search) = &mut self.0 {
            search.work_mut().keeps_witnesses = true;
        }
        self
    }

    /// Searches only the [`Part`]s that `claim` takes. Parallel search is built on this.
    ///
    /// A branch becomes a part when its choices add up to `distance`, at 4 for each even one, or when it
    /// comes to a channel. Copies of a query that share out the parts give each answer once
    /// between them, provided that its host closures are pure. Iterative deepening asks about a
    /// part again in each round.
    ///
    /// ```
    /// use kanren_core::{Claim, Solver, disj, eq};
    ///
    /// let half = |which| {
    ///     let answers = Solver::default().run(|q| disj((0..100).map(|n| eq(q, n))));
    ///     answers.with_split(8, move |part| if part.id() % 2 == which { Claim::Keep } else { Claim::Skip })
    /// };
    /// assert_eq!(half(0).into_vec()?.len() + half(1).into_vec()?.len(), 100);
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    pub fn with_split(mut self, distance: u16, claim: impl FnMut(Part) -> Claim + 'static) -> Self {
        if let Progress::Running(search) = &mut self.0
            && let Err(error) = search.split(distance, Box::new(claim))
        {
            self.0.end(Some(error));
        }
        self
    }

    /// All the answers.
    ///
    /// # Errors
    /// That which ended the search. To keep the answers before it, iterate.
    pub fn into_vec(self) -> Result<Vec<Answer>, Error> {
        self.collect()
    }

    /// The next `count` answers, or as many as there are.
    ///
    /// # Errors
    /// As [`into_vec`](Self::into_vec).
    pub fn first(&mut self, count: usize) -> Result<Vec<Answer>, Error> {
        self.take(count).collect()
    }

    /// All the answers, as they print.
    ///
    /// # Errors
    /// As [`into_vec`](Self::into_vec).
    pub fn printed(self) -> Result<Vec<String>, Error> {
        self.map(|answer| Ok(answer?.to_string())).collect()
    }

    /// Like [`next`](Iterator::next), but pauses after about `steps` steps. Propagation is not
    /// interrupted.
    pub fn next_within(&mut self, steps: u64) -> Poll<Option<Result<Answer, Error>>> {
        let next = self.0.poll(steps);
        if let (Poll::Ready(Some(Ok(answer))), Progress::Running(search)) = (&next, &mut self.0) {
            search.work_mut().stats.answers += 1;
            tracing::debug!(target: "kanren::answer", %answer);
        }
        next
    }

    /// The order in which it tries branches.
    pub fn strategy(&self) -> SearchStrategy {
        self.1
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.0.stats()
    }

    /// What a domain keeps for the whole search, if it has [made](crate::Context::run_local) one.
    pub fn run_local<T: 'static>(&self) -> Option<&T> {
        self.0.work().run_locals.iter().find_map(|local| local.downcast_ref())
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Poll::Ready(next) = self.next_within(u64::MAX) { next } else { None }
    }
}

impl FusedIterator for Answers {}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

//! The settings of a parallel search, and its threads.

use std::{iter::FusedIterator, sync::Arc, vec};

use kanren_core::{Answer, Answers, Error, Limits, Stats};

use crate::{board::Team, shard::Shard, worker::Worker};

const MOST_THREADS: usize = 1024;

/// How to share out a search. The default is the whole search, on a thread for each core.
///
/// ```
/// use kanren_core::{Solver, disj, eq};
/// use kanren_parallel::{Parallel, Shard};
///
/// let query = || Ok(Solver::default().run(|q| disj((0..50).map(|n| eq(q, n)))));
/// let half = |shard| Parallel::new().with_shard(shard).run(None, query).map(Result::unwrap).count();
/// assert_eq!(half(Shard::new(1, 2)?) + half(Shard::new(2, 2)?), 50);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Parallel {
    threads: usize,
    shard: Shard,
    limits: Limits,
}

impl Default for Parallel {
    fn default() -> Self {
        Self { threads: 0, shard: Shard::WHOLE, limits: Limits::new() }
    }
}

impl Parallel {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of threads, up to 1,024. Zero means one for each core.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Searches only one shard.
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Sets the limits of [`run`](Self::run). Each thread counts its own steps.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Searches for `count` answers of `query`, or for all. Which come, and in what order, may
    /// differ from run to run. Every thread has stopped when this returns.
    ///
    /// # Panics
    /// If a thread does.
    pub fn run(
        &self,
        count: Option<usize>,
        query: impl Fn() -> Result<Answers, Error> + Sync,
    ) -> Gathered {
        let gathered = self.broadcast(|worker| {
            let mut answers = worker.solve(count, &self.limits, &query);
            let encode = |answer: Result<Answer, Error>| {
                postcard::to_allocvec(&answer?).map_err(Error::host)
            };
            let items = answers.by_ref().filter(|_| worker.index() == 0).map(encode).collect();
            Gathered { items: Vec::into_iter(items), stats: answers.stats() }
        });
        let failed =
            |error| Gathered { items: vec![Err(error)].into_iter(), stats: Stats::default() };
        gathered.map_or_else(failed, |mut all| all.swap_remove(0))
    }

    /// Runs `work` once on each thread, for a program that takes answers as they come or makes
    /// several queries. Returns the results in the order of the workers.
    ///
    /// ```
    /// use kanren_core::{Limits, Solver, disj, eq};
    ///
    /// let counts = kanren_parallel::Parallel::new().with_threads(2).broadcast(|worker| {
    ///     let query = || Ok(Solver::default().run(|q| disj((0..9).map(|n| eq(q, n)))));
    ///     worker.solve(None, &Limits::new(), query).map(Result::unwrap).count()
    /// })?;
    /// assert_eq!(counts, [9, 9]);
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the threads cannot be started.
    ///
    /// # Panics
    /// If a thread does. The searches of the others end as cancelled.
    pub fn broadcast<T: Send>(&self, work: impl Fn(Worker) -> T + Sync) -> Result<Vec<T>, Error> {
        if self.threads > MOST_THREADS {
            return Err(Error::Unsupported(format!(
                "a search can have at most {MOST_THREADS} threads"
            )));
        }
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(8 << 20);
        let pool = builder.build().map_err(Error::host)?;
        let team = Arc::new(Team::new(pool.current_num_threads()));
        Ok(pool.broadcast(|thread| work(Worker::new(thread.index(), team.clone(), self.shard))))
    }
}

/// The answers that [`Parallel::run`] has found. An error is the last item.
#[derive(Debug)]
pub struct Gathered {
    /// Encoded, because they come from another thread.
    items: vec::IntoIter<Result<Vec<u8>, Error>>,
    stats: Stats,
}

impl Gathered {
    /// The work of all threads, apart from finding where to split.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

impl Iterator for Gathered {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.items.next()?.and_then(|bytes| postcard::from_bytes(&bytes).map_err(Error::host)))
    }
}

impl FusedIterator for Gathered {}

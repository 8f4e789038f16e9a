//! One thread's share of a search.

use std::{cell::Cell, collections::VecDeque, fmt, iter::FusedIterator, sync::Arc, task::Poll};

use kanren_core::{Answer, Answers, Claim, Error, Limits, Part, SearchStrategy, Stats, StopReason};

use crate::{
    board::{Board, News, Post, Team},
    deal::deal,
    probe,
    shard::Shard,
};

/// A query that ends within this many steps is not worth splitting.
const SMALL_SEARCH: u64 = 4_000;
/// How many steps a worker takes between looks at the board.
const SLICE: u64 = 4_096;

/// One of the threads of [`Parallel::broadcast`](crate::Parallel::broadcast).
pub struct Worker {
    index: usize,
    team: Arc<Team>,
    shard: Shard,
    searches: Cell<u64>,
}

impl Worker {
    pub(crate) fn new(index: usize, team: Arc<Team>, shard: Shard) -> Self {
        Self { index, team, shard, searches: Cell::new(0) }
    }

    /// Which thread it is, counting from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Searches for `count` answers, or all, together with the other workers, which must make the
    /// same calls in the same order. All get the same answers in the same order.
    ///
    /// `query` is called several times. Each worker counts its own steps against the `limits`.
    pub fn solve(
        &self,
        count: Option<usize>,
        limits: &Limits,
        query: impl Fn() -> Result<Answers, Error>,
    ) -> SharedAnswers {
        let wanted = count.unwrap_or(usize::MAX);
        let board = self.team.join(self.searches.replace(self.searches.get() + 1), wanted);
        let query = || Ok(query()?.with_limits(limits.clone()));
        let mut shared = SharedAnswers {
            worker: self.index,
            is_alone: self.team.size() == 1,
            board,
            share: None,
            own: VecDeque::new(),
            read: Some(0),
            error: None,
            stats: None,
        };
        let started = self.try_small(&query, wanted, &mut shared).and_then(|is_small| {
            (!is_small).then(|| self.share(&query, count.is_none(), &shared.board)).transpose()
        });
        match started {
            Ok(Some(share)) => {
                shared.own.clear();
                shared.stats = None;
                shared.share = Some(share.with_limits(until_closed(limits, &shared.board)));
            }
            Ok(None) => shared.read = None,
            Err(error) => {
                shared.board.fail(error.clone());
                (shared.read, shared.error) = (None, Some(error));
            }
        }
        shared
    }

    /// Runs the start of the search unsplit. Returns whether that was all of it.
    fn try_small(
        &self,
        query: &dyn Fn() -> Result<Answers, Error>,
        wanted: usize,
        shared: &mut SharedAnswers,
    ) -> Result<bool, Error> {
        if self.shard != Shard::WHOLE {
            return Ok(wanted == 0);
        }
        let mut answers = query()?;
        while shared.own.len() < wanted {
            let Some(steps @ 1..) = SMALL_SEARCH.checked_sub(answers.stats().steps) else {
                return Ok(false);
            };
            let next = answers.next_within(steps);
            shared.stats = Some(answers.stats());
            match next {
                Poll::Ready(Some(answer)) => shared.own.push_back(answer?),
                Poll::Ready(None) => break,
                Poll::Pending => {}
            }
        }
        Ok(true)
    }

    fn share(
        &self,
        query: &dyn Fn() -> Result<Answers, Error>,
        wants_all: bool,
        board: &Arc<Board>,
    ) -> Result<Answers, Error> {
        let (index, size, shard, board) = (self.index, self.team.size(), self.shard, board.clone());
        // Shards must agree, whatever their numbers of threads.
        let parts = match shard.count() {
            1 => (64 * size).max(256),
            count => (64 * count as usize).clamp(1024, 1 << 18),
        };
        let (cut, answers) = (probe::find_cut(query, parts)?, query()?);
        let distance = cut.distance;
        // To take parts one by one, as they come, balances best. But a part may be endless, so for
        // a few answers each worker has a fixed share, whose parts keep their turns.
        let is_one_by_one = wants_all && answers.strategy() != SearchStrategy::IterativeDeepening;
        let claim = move |part: Part| {
            let Some(ticket) = shard.take(cut.ticket(part)) else { return Claim::Skip };
            let first = (is_one_by_one && !part.is_early()).then(|| board.owner(ticket, index));
            match first.flatten() {
                Some(owner) if owner == index => Claim::Finish,
                None if deal(ticket, index as u64, size as u64).is_some() => Claim::Keep,
                _ => Claim::Skip,
            }
        };
        Ok(answers.with_split(distance, claim))
    }
}

/// Limits that also stop a long propagation when the others have all that is wanted.
fn until_closed(limits: &Limits, board: &Arc<Board>) -> Limits {
    let board = board.clone();
    limits.clone().monitor(move |_| board.is_closed().then_some(StopReason::Cancelled))
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.team.leave(self.searches.get());
    }
}

/// The iterator of [`Worker::solve`]. An error is the last item. To drop it before its end
/// cancels the search for the other workers.
#[must_use = "the other workers wait for this one's share"]
pub struct SharedAnswers {
    worker: usize,
    is_alone: bool,
    board: Arc<Board>,
    /// What is left of this worker's search.
    share: Option<Answers>,
    /// Its own answers that it has yet to give.
    own: VecDeque<Answer>,
    /// How many posts it has read. `None` once the board has no more to say.
    read: Option<usize>,
    error: Option<Error>,
    /// Those of a search that was not split.
    stats: Option<Stats>,
}

impl SharedAnswers {
    /// The work that all workers have reported so far.
    pub fn stats(&self) -> Stats {
        self.stats.unwrap_or_else(|| self.board.stats())
    }

    fn work(&mut self) -> Result<(), Error> {
        let Some(share) = &mut self.share else { return Ok(()) };
        let next = share.next_within(SLICE);
        self.board.report(self.worker, share.stats());
        match next {
            Poll::Pending => {}
            Poll::Ready(None) => {
                self.share = None;
                self.board.finish();
            }
            Poll::Ready(Some(answer)) => {
                let answer = answer?;
                let bytes =
                    if self.is_alone { Ok(Vec::new()) } else { postcard::to_allocvec(&answer) };
                self.board.post(Post(self.worker, bytes.map_err(Error::host)?.into()));
                self.own.push_back(answer);
            }
        }
        Ok(())
    }
}

impl Iterator for SharedAnswers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(read) = self.read {
            match self.board.news(read, self.share.is_none()) {
                News::Post(Post(finder, bytes)) => {
                    self.read = Some(read + 1);
                    if finder == self.worker {
                        break;
                    }
                    return Some(postcard::from_bytes(&bytes).map_err(Error::host));
                }
                News::End(error) => {
                    (self.read, self.share, self.error) = (None, None, error);
                    self.own.clear();
                }
                News::None => self.work().unwrap_or_else(|error| self.board.fail(error)),
            }
        }
        self.own.pop_front().map(Ok).or_else(|| self.error.take().map(Err))
    }
}

impl FusedIterator for SharedAnswers {}

impl Drop for SharedAnswers {
    fn drop(&mut self) {
        if self.share.is_some() || std::thread::panicking() {
            self.board.desert();
        }
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker").field("index", &self.index).finish_non_exhaustive()
    }
}

impl fmt::Debug for SharedAnswers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedAnswers").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

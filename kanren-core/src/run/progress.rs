//! A search, or what is left of it after its end.

use std::{mem, task::Poll};

use crate::{
    answer::Answer,
    domain::Work,
    error::Error,
    limits::{Limits, Stats},
    micro::Micro,
    search::{Claim, Part, Search},
    state::State,
};

/// A search that finds values of type `T`.
pub(super) trait Source<T> {
    /// The next, unless the count of steps passes `until` first.
    fn next(&mut self, until: u64) -> Result<Poll<Option<T>>, Error>;

    fn work(&self) -> &Work;

    fn work_mut(&mut self) -> &mut Work;

    fn split(&mut self, _distance: u16, _: Box<dyn FnMut(Part) -> Claim>) -> Result<(), Error> {
        Err(Error::Unsupported("the micro search cannot be split among threads or shards".into()))
    }
}

/// What the machine can be asked for.
pub(super) trait Finding: Sized {
    fn next(search: &mut Search, until: u64) -> Result<Poll<Option<Self>>, Error>;
}

impl Finding for Answer {
    fn next(search: &mut Search, until: u64) -> Result<Poll<Option<Self>>, Error> {
        search.next_answer(until)
    }
}

impl Finding for State {
    fn next(search: &mut Search, until: u64) -> Result<Poll<Option<Self>>, Error> {
        search.next_state(until)
    }
}

impl<T: Finding> Source<T> for Search {
    fn next(&mut self, until: u64) -> Result<Poll<Option<T>>, Error> {
        T::next(self, until)
    }

    fn work(&self) -> &Work {
        self.work()
    }

    fn work_mut(&mut self) -> &mut Work {
        self.work_mut()
    }

    fn split(&mut self, distance: u16, claim: Box<dyn FnMut(Part) -> Claim>) -> Result<(), Error> {
        self.split(distance, claim)
    }
}

impl Source<Answer> for Micro {
    fn next(&mut self, until: u64) -> Result<Poll<Option<Answer>>, Error> {
        self.next_answer(until)
    }

    fn work(&self) -> &Work {
        &self.work
    }

    fn work_mut(&mut self) -> &mut Work {
        &mut self.work
    }
}

pub(super) enum Progress<T> {
    Running(Box<dyn Source<T>>),
    Ended {
        work: Box<Work>,
        /// The error that has yet to be given.
        error: Option<Error>,
        /// A search that a limit has stopped. To free it can take seconds, which must wait until
        /// the caller has had the chance to save its answers.
        _stopped: Option<Box<dyn Source<T>>>,
    },
}

impl<T> Progress<T> {
    pub(super) fn new(search: Result<impl Source<T> + 'static, Error>) -> Self {
        match search {
            Ok(search) => Self::Running(Box::new(search)),
            Err(error) => Self::Ended { work: Box::default(), error: Some(error), _stopped: None },
        }
    }

    pub(super) fn set_limits(&mut self, limits: Limits) {
        if let Self::Running(search) = self {
            search.work_mut().meter.set_limits(limits);
        }
    }

    pub(super) fn work(&self) -> &Work {
        match self {
            Self::Running(search) => search.work(),
            Self::Ended { work, .. } => work,
        }
    }

    pub(super) fn stats(&self) -> Stats {
        Stats { steps: self.work().meter.steps(), ..self.work().stats }
    }

    /// Frees the branches, unless a limit has stopped them.
    pub(super) fn end(&mut self, error: Option<Error>) {
        let Self::Running(search) = self else { return };
        let work = Box::new(mem::take(search.work_mut()));
        let is_stopped = matches!(error, Some(Error::Stopped(_)));
        let before = mem::replace(self, Self::Ended { work, error, _stopped: None });
        if let (Self::Running(search), Self::Ended { _stopped: kept, .. }) = (before, self) {
            *kept = is_stopped.then_some(search);
        }
    }

    /// What the search finds in about `steps` steps.
    pub(super) fn poll(&mut self, steps: u64) -> Poll<Option<Result<T, Error>>> {
        let until = self.work().meter.steps().saturating_add(steps.max(1));
        let found = match self {
            Self::Running(search) => search.next(until),
            Self::Ended { error, .. } => return Poll::Ready(error.take().map(Err)),
        };
        match found {
            Ok(Poll::Ready(None)) => self.end(None),
            Err(error) => self.end(Some(error)),
            Ok(found) => return found.map(|it| it.map(Ok)),
        }
        self.poll(steps)
    }
}

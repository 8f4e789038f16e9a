//! A search, or what is left of it after its end.

use std::{mem, task::Poll};

use crate::{
    domain::Work,
    error::Error,
    limits::{Limits, Stats},
    search::Search,
};

pub(super) enum Progress {
    Running(Box<Search>),
    /// With the error that has yet to be given, if any.
    Ended(Box<Work>, Option<Error>),
}

impl Progress {
    pub(super) fn new(search: Result<Search, Error>) -> Self {
        match search {
            Ok(search) => Self::Running(Box::new(search)),
            Err(error) => Self::Ended(Box::default(), Some(error)),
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
            Self::Ended(work, _) => work,
        }
    }

    pub(super) fn stats(&self) -> Stats {
        Stats { steps: self.work().meter.steps(), ..self.work().stats }
    }

    /// Frees the branches.
    pub(super) fn end(&mut self, error: Option<Error>) {
        if let Self::Running(search) = self {
            *self = Self::Ended(Box::new(mem::take(search.work_mut())), error);
        }
    }

    /// What `next` finds in about `steps` steps.
    pub(super) fn poll<T>(
        &mut self,
        steps: u64,
        next: impl FnOnce(&mut Search, u64) -> Result<Poll<Option<T>>, Error>,
    ) -> Poll<Option<Result<T, Error>>> {
        let until = self.work().meter.steps().saturating_add(steps.max(1));
        let found = match self {
            Self::Running(search) => next(search, until),
            Self::Ended(_, error) => return Poll::Ready(error.take().map(Err)),
        };
        if matches!(found, Err(_) | Ok(Poll::Ready(None))) {
            self.end(None);
        }
        found.map_or_else(|error| Poll::Ready(Some(Err(error))), |found| found.map(|it| it.map(Ok)))
    }
}

//! What fern goals pass on: a branch of the core, and what all branches of a run share.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
    task::Poll,
};

use hashbrown::HashMap;
use kanren_core::{Branch, Error, Goal, Limits, Relation, Stats, Var};

use crate::{
    engine::{Engine, bottom, tick},
    fern::Fern,
};

/// How many of the core's steps count as one tick.
const STEPS_IN_A_TICK: u64 = 16;

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) branch: Branch,
    pub(crate) run: Rc<Run>,
}

#[derive(Default)]
pub(crate) struct Run {
    pub(crate) limits: RefCell<Limits>,
    pub(crate) stats: Cell<Stats>,
    pub(crate) error: Cell<Option<Error>>,
    pub(crate) bodies: RefCell<HashMap<Relation, Goal>>,
}

impl Run {
    /// Ends the run with the error, if there is one.
    pub(crate) async fn check<T>(&self, result: Result<T, Error>) -> T {
        match result {
            Ok(value) => value,
            Err(error) => {
                self.error.set(Some(error));
                bottom().await
            }
        }
    }

    /// A search of the core as a fern. `next` takes a count of steps, and gives the work so far.
    pub(crate) async fn drain<T: 'static>(
        self: Rc<Self>,
        mut next: impl FnMut(u64) -> (Poll<Option<Result<T, Error>>>, Stats) + 'static,
        mut counted: Stats,
    ) -> Fern<T> {
        loop {
            let (item, stats) = next(STEPS_IN_A_TICK);
            self.stats.update(|total| total + (stats - counted));
            counted = stats;
            match item {
                Poll::Pending => tick().await,
                Poll::Ready(None) => return Fern::empty(),
                Poll::Ready(Some(item)) => {
                    let head = Engine::ready(self.check(item).await);
                    return Fern::pair(head, Engine::new(self.drain(next, counted)));
                }
            }
        }
    }
}

impl State {
    pub(crate) fn with_vars(self, vars: impl IntoIterator<Item = Var>) -> Self {
        Self { branch: self.branch.with_vars(vars), ..self }
    }

    /// Has the core run a goal.
    pub(crate) async fn extend(self, goal: &Goal) -> Fern<Self> {
        let mut branches = self.branch.extend(goal).with_limits(self.run.limits.borrow().clone());
        let run = self.run.clone();
        let next = move |steps| {
            let state =
                branches.next_within(steps).map_ok(|branch| Self { branch, run: run.clone() });
            (state, branches.stats())
        };
        self.run.drain(next, Stats::default()).await
    }
}

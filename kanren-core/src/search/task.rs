//! A branch of the search, and the point in the code that it has come to.
//!
//! A task points at the operation that it is running or will run next, and moves on only when that
//! is done. So to pause, or to leave the rest of an operation to a copy, is only to note a `Stage`.
//! The stage is `Start` except at the operation that it belongs to.

use std::rc::Rc;

use super::split::Route;
use crate::{
    compile::{Code, Frame, Label, Op, Stage},
    state::State,
};

#[derive(Clone)]
pub(super) struct Point {
    pub(super) code: Rc<Code>,
    pub(super) frame: Frame,
    pub(super) next: Label,
}

impl Point {
    pub(super) fn start(code: Rc<Code>) -> Self {
        Self { code, frame: Frame::default(), next: 0 }
    }

    #[inline]
    pub(super) fn at(&self, next: Label) -> Self {
        Self { next, ..self.clone() }
    }

    /// If this continuation has several pieces, cuts it down to the first and returns the others.
    #[inline]
    pub(super) fn split(&mut self) -> Option<Self> {
        let Op::Chain(others) = self.code.ops[self.next] else { return None };
        self.next += 1;
        Some(self.at(others))
    }
}

pub(super) struct Task {
    pub(super) state: State,
    pub(super) point: Point,
    pub(super) stage: Stage,
    pub(super) route: Route,
}

impl Task {
    pub(super) fn new(state: State, code: Rc<Code>) -> Box<Self> {
        Box::new(Self {
            state,
            point: Point::start(code),
            stage: Stage::Start,
            route: Route::default(),
        })
    }

    /// The operation is done.
    #[inline]
    pub(super) fn advance(&mut self) {
        self.point.next += 1;
    }

    /// Whether the stage is one that the next operation can have.
    pub(super) fn is_consistent(&self) -> bool {
        matches!(
            (self.stage, &self.point.code.ops[self.point.next]),
            (Stage::Clauses(1..), Op::Choose(_))
                | (Stage::Row(_), Op::Rows(_))
                | (Stage::Answer { .. }, Op::Receive)
                | (Stage::Attempts(_), Op::Prove(_))
                | (Stage::Start, _)
        )
    }

    /// Whether `then` would only pass the task on.
    #[inline]
    pub(super) fn can_skip(&self, then: &Point) -> bool {
        matches!(then.code.ops[then.next], Op::Enforce) && self.state.is_unconstrained()
    }

    /// An independent copy that continues at `next`.
    #[inline]
    pub(super) fn fork(&mut self, next: Label, stage: Stage, route: Route) -> Box<Self> {
        Box::new(Self { state: self.state.fork(), point: self.point.at(next), stage, route })
    }
}

//! A branch of the search, and its place in the code.

use std::rc::Rc;

use super::split::Route;
use crate::{
    compile::{Code, Frame, Label, Op},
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
    /// How far the operation at `place` has come in its clauses, rows or answers. Otherwise zero.
    pub(super) cursor: usize,
    pub(super) route: Route,
}

impl Task {
    pub(super) fn new(state: State, code: Rc<Code>) -> Box<Self> {
        Box::new(Self { state, point: Point::start(code), cursor: 0, route: Route::default() })
    }

    /// Whether `then` would only pass the task on.
    #[inline]
    pub(super) fn can_skip(&self, then: &Point) -> bool {
        matches!(then.code.ops[then.next], Op::Enforce) && self.state.is_unconstrained()
    }

    /// An independent copy that continues at `next`.
    #[inline]
    pub(super) fn fork(&mut self, next: Label, cursor: usize, route: Route) -> Box<Self> {
        Box::new(Self { state: self.state.fork(), point: self.point.at(next), cursor, route })
    }
}

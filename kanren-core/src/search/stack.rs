//! Depth-first search: one task, and the choices that it can go back to.
//!
//! A `Retry` holds a checkpoint of the state and where to go on. What follows the running goal is a
//! linked list of continuations. All such lists lie in one vector and share their tails. A retry
//! protects the part of the vector below its `height`, and anything above is overwritten.
//!
//! In `(fresh () (conde [a] [b]) c)`, `c` is pushed as a continuation, and then `b` as a retry of
//! height 1. When `a` succeeds, `c` is below that height, so it is copied and stays for `b`.

use super::{
    control::{Alternative, Control, Test},
    deepen::Deepening,
    split::Route,
    task::{Point, Task},
};
use crate::{
    compile::{Label, Order, Stage},
    state::Checkpoint,
};

#[derive(Default)]
pub(super) struct Stack {
    retries: Vec<Retry>,
    /// Linked lists that share their tails. A link is a length: one more than a position.
    continuations: Vec<Continuation>,
    then: usize,
    /// Suspensions since the last pause.
    unpaused: u64,
    deepening: Option<Deepening>,
    depth: u64,
    /// The greatest depth since the innermost test began. What follows from a test counts as this
    /// deep, because no round with a lower bound gets to it.
    deepest: u64,
}

struct Retry {
    checkpoint: Checkpoint,
    point: Point,
    stage: Stage,
    route: Route,
    then: usize,
    /// How many continuations must stay.
    height: usize,
    depth: u64,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Alternative,
    /// The start of each round of iterative deepening.
    Root,
    Test {
        test: Test,
        has_passed: bool,
        cutoffs: u64,
        outer_deepest: u64,
    },
}

struct Continuation {
    step: Step,
    rest: usize,
    is_guarded: bool,
}

#[derive(Clone)]
enum Step {
    Goal(Point),
    /// The end of the test that made the retry at this position.
    Pass(usize),
}

impl Stack {
    /// Makes the task as it is now the start of each round of iterative deepening.
    pub(super) fn deepen(&mut self, task: &mut Task) {
        self.deepening = Some(Deepening::new());
        self.push_retry(task, task.point.next, Kind::Root);
    }

    /// The task has paused, so that its driver can look around.
    pub(super) fn resume(&mut self) {
        self.unpaused = 0;
    }

    /// Points `task` at the goal that wants its state. `None` if there is none, which makes the
    /// state an answer, and false if the task must be dropped after all.
    #[inline]
    pub(super) fn succeed(&mut self, task: &mut Task) -> Option<bool> {
        let Some(position) = self.then.checked_sub(1) else {
            let is_old = self.deepening.as_mut().is_some_and(|round| !round.gives(self.depth));
            return is_old.then_some(false);
        };
        self.then = self.continuations[position].rest;
        let step = if position < self.height() {
            self.continuations[position].step.clone()
        } else {
            self.continuations.truncate(position + 1);
            self.continuations.pop()?.step
        };
        match step {
            Step::Goal(point) => task.point = point,
            Step::Pass(retry) => return Some(self.pass(task, retry)),
        }
        Some(true)
    }

    fn pass(&mut self, task: &mut Task, position: usize) -> bool {
        let cutoffs_now = self.cutoffs();
        let is_newest = position + 1 == self.retries.len();
        let Retry { kind: Kind::Test { test, has_passed, cutoffs, .. }, point, .. } =
            &mut self.retries[position]
        else {
            unreachable!("a test's retry stays while the test runs");
        };
        let (test, is_first) = (*test, *cutoffs == cutoffs_now);
        (*has_passed, task.point) = (true, point.at(test.then));
        if !test.once {
            if is_newest {
                self.pop_retry();
            }
            return true;
        }
        while self.retries.len() > position + 1 {
            self.pop_retry();
        }
        self.depth = self.deepest;
        self.pop_retry();
        // An answer that comes after a cutoff might not be the first in a later round.
        is_first
    }

    /// Points `task` at the newest alternative. Returns false if there is none.
    #[inline]
    pub(super) fn backtrack(&mut self, task: &mut Task) -> bool {
        loop {
            let deepest = self.deepest;
            let Some(retry) = self.pop_retry() else { return false };
            task.state.restore(retry.checkpoint);
            (task.point, task.stage, task.route) = (retry.point, retry.stage, retry.route);
            (self.then, self.depth) = (retry.then, retry.depth);
            (task.state.is_unproven, task.state.odds) = (false, None);
            match retry.kind {
                Kind::Alternative if self.deepening.as_mut().is_none_or(Deepening::affords) => {
                    return true;
                }
                Kind::Test { has_passed: false, cutoffs, .. } if cutoffs == self.cutoffs() => {
                    self.depth = deepest;
                    return true;
                }
                Kind::Alternative | Kind::Test { .. } => {}
                Kind::Root => return self.start_round(task),
            }
        }
    }

    fn start_round(&mut self, task: &mut Task) -> bool {
        let Some(round) = self.deepening.as_ref().and_then(Deepening::next_round) else {
            return false;
        };
        self.deepening = Some(round);

        self.push_retry(task, task.point.next, Kind::Root);
        true
    }

    fn cutoffs(&self) -> u64 {
        self.deepening.as_ref().map_or(0, |round| round.cutoffs)
    }

    #[inline]
    fn height(&self) -> usize {
        self.retries.last().map_or(0, |retry| retry.height)
    }

    #[inline(always)]
    fn push_retry(&mut self, task: &mut Task, next: Label, kind: Kind) -> &mut Retry {
        debug_assert!(self.then <= self.continuations.len(), "a live continuation was dropped");
        let (then, depth, height) = (self.then, self.depth, self.then.max(self.height()));
        let (checkpoint, point, route) = (task.state.checkpoint(), task.point.at(next), task.route);
        self.retries.push_mut(Retry {
            checkpoint,
            point,
            stage: Stage::Start,
            route,
            then,
            height,
            depth,
            kind,
        })
    }

    #[inline(always)]
    fn pop_retry(&mut self) -> Option<Retry> {
        let retry = self.retries.pop()?;
        if let Kind::Test { outer_deepest, .. } = retry.kind {
            self.deepest = self.deepest.max(outer_deepest);
        }
        Some(retry)
    }

    #[inline(always)]
    fn push_step(&mut self, step: Step) {
        let is_guarded = matches!(step, Step::Pass(_)) || self.is_guarded();
        self.continuations.truncate(self.then.max(self.height()));
        self.continuations.push(Continuation { step, rest: self.then, is_guarded });
        self.then = self.continuations.len();
    }
}

impl Control for Stack {
    #[inline]
    fn suspend(&mut self) -> bool {
        self.unpaused += 1;
        let Some(deepening) = &mut self.deepening else { return true };
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        deepening.admits(self.depth)
    }

    fn skip(&mut self, _: u32) {}

    fn is_ahead(&self) -> bool {
        false
    }

    fn takes_turns(&self) -> bool {
        false
    }

    fn is_far_ahead(&self) -> bool {
        self.unpaused > 256
    }

    #[inline]
    fn fork(&mut self, task: &mut Task, other: Alternative, _: Order) {
        let retry = self.push_retry(task, other.next, Kind::Alternative);
        (retry.stage, retry.route) = (other.stage, other.route);
    }

    fn fork_dud(&mut self, _: u32, _: Order) {}

    fn can_ignore_dud(&self, _: u32) -> bool {
        true
    }

    #[inline]
    fn bind(&mut self, then: Point, _: Order) {
        self.push_step(Step::Goal(then));
    }

    fn guard(&mut self, task: &mut Task, test: Test) {
        let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
        let kind = Kind::Test { test, has_passed: false, cutoffs: self.cutoffs(), outer_deepest };
        self.push_retry(task, test.otherwise, kind);
        self.push_step(Step::Pass(self.retries.len() - 1));
    }

    #[inline]
    fn is_guarded(&self) -> bool {
        self.then.checked_sub(1).is_some_and(|last| self.continuations[last].is_guarded)
    }
}

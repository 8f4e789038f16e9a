//! What the machine needs of whatever keeps the branches that are not running.
//!
//! A task does not stop where it suspends. Nothing can tell as long as it only unifies, posts and
//! calls, so it runs ahead, and then *naps* through the turns that it has used in advance.
//!
//! Say that a task suspends three times and then comes to a choice. It has run at once what the
//! textbook would have run in four turns. A choice adds a branch, which others would notice, so the
//! task pauses there with naps to its name, and spends its next turns on them. It forks in the very
//! turn in which the textbook does. A task that fails while it is ahead leaves its naps behind as a
//! *dud*: a branch that only suspends and then fails.
//!
//! The invariant is that a task forks, calls the host, reads a channel or gives an answer only when
//! it has no naps left.

use super::{
    split::Route,
    task::{Point, Task},
};
use crate::compile::{Label, Order, Stage};

pub(super) trait Control {
    /// The running task suspends, but runs ahead. Returns false if it must be dropped.
    fn suspend(&mut self) -> bool;

    /// It has skipped clauses that would have suspended `naps` times.
    fn skip(&mut self, naps: u32);

    /// Whether other branches must have their turns before it does what they could notice.
    fn is_ahead(&self) -> bool;

    /// Whether some other branch gets turns while it runs.
    fn takes_turns(&self) -> bool;

    /// Whether it has run for long enough.
    fn is_far_ahead(&self) -> bool;

    /// Makes `other` the alternative to the running task.
    fn fork(&mut self, task: &mut Task, other: Alternative, order: Order);

    /// The same for an alternative that would only suspend `naps` times, and then fail.
    fn fork_dud(&mut self, naps: u32, order: Order);

    /// Whether to do without such an alternative would change nothing.
    fn can_ignore_dud(&self, naps: u32) -> bool;

    /// Sends the answers of the running task to `then`.
    fn bind(&mut self, then: Point, order: Order);

    /// Makes the running task a test.
    fn guard(&mut self, task: &mut Task, test: Test);

    /// Whether the running task is part of a test.
    fn is_guarded(&self) -> bool;
}

/// Where a copy of the running task starts.
pub(super) struct Alternative {
    pub(super) next: Label,
    pub(super) stage: Stage,
    pub(super) route: Route,
    /// How often it suspends before it starts.
    pub(super) naps: u32,
}

/// What the first answer of a test, or the lack of one, leads to.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) then: Label,
    pub(super) otherwise: Label,
    /// Whether later answers are dropped, as in `condu`.
    pub(super) once: bool,
}

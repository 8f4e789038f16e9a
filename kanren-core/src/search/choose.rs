//! Choices between clauses, without making branches for those that cannot succeed.
//!
//! All that such a *dud* would do for the order of answers is to suspend, so only that is kept.
//! Where one clause is left, the branch does not fork, and its unknowns stay private.
//!
//! Say that clauses 0 and 2 of four are duds, and that each clause starts with a `fresh`. The task
//! takes one nap for clause 0 and goes on with clause 1. Its alternative takes one nap for clause 2,
//! and has only clause 3 left.

use super::{
    control::{Alternative, Control},
    machine::{Exit, Machine},
    split::Route,
    task::{Point, Task},
};
use crate::{
    compile::{Choice, Clauses, Label, Order, Stage},
    error::{Halt, Outcome},
    state::State,
};

/// What is left to do at a choice, once its duds are known.
pub(super) struct Fork {
    /// The clauses that are no duds. They are the task's stage while it is at the choice.
    live: Clauses,
    /// Those of the duds between the first of them and the second.
    naps: u32,
    first: Label,
    order: Order,
}

/// Those before the first of `clauses`, or all if there is none.
#[inline]
fn before(clauses: Clauses) -> Clauses {
    !clauses & clauses.wrapping_sub(1)
}

impl Fork {
    #[inline]
    fn new(choice: &Choice, live: Clauses) -> Self {
        let between = before(live & (live - 1)) & !before(live) & !live;
        let (naps, first) = (
            (choice.napping & between).count_ones(),
            choice.starts[live.trailing_zeros() as usize],
        );
        Self { live, naps, first, order: choice.order }
    }
}

impl Machine {
    /// Skips the duds before the first clause that is none.
    #[inline]
    pub(super) fn screen(
        &self,
        control: &mut impl Control,
        choice: &Choice,
        (state, point, stage, route): (&State, &Point, Stage, Route),
    ) -> Outcome<Fork> {
        if let Stage::Clauses(live) = stage {
            return Ok(Fork::new(choice, live));
        }
        // An observer must see clauses fail, but must not change how a search is split.
        let is_blind = self.observer.is_some() && !route.is_shared();
        let duds = if is_blind { 0 } else { choice.duds(&point.frame, &state.substitution) };
        let live = choice.all() & !duds;
        control.skip((choice.napping & before(live)).count_ones());
        Halt::unless(live != 0).map(|()| Fork::new(choice, live))
    }

    /// Goes on with the first clause, and leaves the others for later.
    #[inline]
    pub(super) fn choose(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        Fork { live, naps, first, order }: Fork,
    ) -> Outcome<Option<Exit>> {
        let others = live & (live - 1);
        if others != 0 || !control.can_ignore_dud(naps) {
            task.stage = Stage::Clauses(live);
            if let Some(exit) = self.barrier(control, task)? {
                return Ok(Some(exit));
            }
            self.work.meter.tick()?;
            if others == 0 {
                control.fork_dud(naps, order);
            } else {
                let (next, route) = (task.point.next, task.route.fork(task.state.odds.take()));
                control.fork(
                    task,
                    Alternative { next, stage: Stage::Clauses(others), route, naps },
                    order,
                );
            }
        }
        (task.point.next, task.stage) = (first, Stage::Start);
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::before;

    #[test]
    fn before_gives_the_clauses_below_the_lowest() {
        assert_eq!([0b1100, 0b1, 0].map(before), [0b11, 0, u32::MAX]);
    }
}

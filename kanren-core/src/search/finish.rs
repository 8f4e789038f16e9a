//! What domains add to a branch: deferred goals, enforcing, and the search for a witness.

use std::{mem, rc::Rc};

use super::{
    control::Control,
    machine::{Exit, Machine},
    task::{Point, Task},
};
use crate::{
    compile::{Code, Order, Paused, Stage},
    domain::Purpose,
    error::Outcome,
    goal::{Goal, Scope, conj},
};

/// The steps of the first attempt at a proof, while other branches wait.
const FIRST_ATTEMPT: u64 = 1 << 15;
/// About how many steps a branch takes in a turn, when it runs as far ahead as it may.
const STEPS_IN_A_TURN: u64 = 64;

impl Machine {
    pub(super) fn enforce(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome {
        let query = self.query().clone();
        if let Some(goal) = self.engine(&mut task.state).enforce(&query)? {
            return self.interpose(control, task, &goal, task.point.clone(), Order::Sequential);
        }
        task.advance();
        Ok(())
    }

    /// Runs the goals that the last operation has [deferred](crate::Context::defer).
    #[cold]
    pub(super) fn run_deferred(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome {
        let goal = conj(mem::take(&mut self.work.agenda.deferred));
        let Point { code, frame, next } = task.point.clone();
        let (stage, registers) = (mem::take(&mut task.stage), self.registers.clone());
        let paused = Paused { code, frame, next, stage, registers };
        let then = Point::start(Rc::new(Code::resume(paused)));
        self.interpose(control, task, &goal, then, Order::Interleaved)
    }

    /// Runs a domain's `goal`, and goes on at `then` with each of its answers.
    fn interpose(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        goal: &Goal,
        then: Point,
        order: Order,
    ) -> Outcome {
        self.work.meter.tick()?;
        control.bind(then, order);
        task.point = Point::start(self.program.compile(goal, Scope::new())?);
        Ok(())
    }

    /// Fails if the constraints have no witness.
    ///
    /// A proof cannot pause. So where other branches wait, it is cut off after some steps, sits out
    /// as many, and starts again with eight times the allowance.
    pub(super) fn prove(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        purpose: Purpose,
    ) -> Outcome<Option<Exit>> {
        let attempts = match mem::take(&mut task.stage) {
            Stage::Attempts(attempts) => attempts,
            _ => 0,
        };
        let is_cheap = purpose == Purpose::Test && task.state.tests.is_untouched();
        let is_alone = is_cheap || (self.channels.all.is_empty() && !control.takes_turns());
        let steps = if is_alone { u64::MAX } else { FIRST_ATTEMPT << (3 * attempts.min(15)) };
        if !self.work.mode.is_proving {
            self.work.assumptions.is_feeding = self.channels.running.is_some();
        }
        if self.engine(&mut task.state).require_witness(purpose, steps)? {
            task.advance();
            return Ok(None);
        }
        task.stage = Stage::Attempts(attempts + 1);
        control.skip(u32::try_from(steps / STEPS_IN_A_TURN).unwrap_or(u32::MAX >> 1));
        Ok(Some(Exit::Paused))
    }
}

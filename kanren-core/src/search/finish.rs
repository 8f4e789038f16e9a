//! What domains add to a branch: deferred goals, enforcing, and the search for a witness.

use std::{mem, rc::Rc};

use super::{
    control::Control,
    machine::{Exit, Machine},
    task::{Point, Task},
};
use crate::{
    compile::{Code, Order, Paused, Purpose},
    domain::{Engine, Proof},
    error::{Halt, Outcome},
    goal::{Goal, Scope, conj},
};

/// The steps of the first attempt at a proof, while other branches wait.
const FIRST_ATTEMPT: u64 = 1 << 15;
/// About how many steps a branch takes in a turn, when it runs as far ahead as it may.
const STEPS_IN_A_TURN: u64 = 64;

impl Machine {
    pub(super) fn enforce(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome {
        let (query, links) = (self.query().clone(), &self.program.links);
        for domain in &links.domains {
            let engine = Engine { links, state: &mut task.state, work: &mut self.work };
            if let Some(goal) = domain.enforce(engine, &query)? {
                let again = task.point.at(task.point.next - 1);
                return self.interpose(control, task, &goal, again, Order::Sequential);
            }
        }
        Ok(())
    }

    /// Runs the goals that the last operation has [deferred](crate::Context::defer).
    #[cold]
    pub(super) fn run_deferred(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome {
        let goal = conj(mem::take(&mut self.work.agenda.deferred));
        let Point { code, frame, next } = task.point.clone();
        let paused = Paused { code, frame, next, registers: self.registers.clone() };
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
        let is_test = purpose == Purpose::Test;
        if self.work.mode.is_proving || (is_test && task.state.tests.is_untouched()) {
            task.state.tests.leave_if(is_test);
            return Ok(None);
        }
        let attempt = mem::take(&mut task.cursor);
        let is_alone = self.channels.all.is_empty() && !control.takes_turns();
        let steps = if is_alone { u64::MAX } else { FIRST_ATTEMPT << (3 * attempt.min(15)) };
        self.work.assumptions.is_feeding = self.channels.running.is_some();
        let mut engine = self.engine(&mut task.state);
        let is_final = purpose == Purpose::Answer;
        let Some(proof) = engine.within(steps, |mut engine| engine.prove_branch(is_final))? else {
            (task.point.next, task.cursor) = (task.point.next - 1, attempt + 1);
            control.skip(u32::try_from(steps / STEPS_IN_A_TURN).unwrap_or(u32::MAX >> 1));
            return Ok(Some(Exit::Paused));
        };
        Halt::unless(proof != Proof::Refuted)?;
        engine.state.tests.leave_if(is_test);
        engine.state.is_unproven = proof == Proof::Undecided;
        if is_test && proof == Proof::Undecided {
            engine.assume(None);
        } else if is_final && engine.work.keeps_witnesses && proof == Proof::Found(()) {
            engine.adopt_witness()?;
        }
        Ok(None)
    }
}

//! Runs the choices of a search for a witness, on a machine of their own and depth first.

use std::{mem, rc::Rc};

use super::{
    machine::{Exit, Machine},
    stack::Stack,
    task::{Point, Task},
};
use crate::{
    compile::Program,
    domain::{Engine, Explore, NextChoice, Proof},
    error::{Error, Halt},
    goal::{Scope, conj, succeed},
};

/// How many paths may end undecided before the search gives up. Each could be followed by
/// exponentially many like it.
const MAX_UNDECIDED: usize = 48;

impl Explore for Program {
    fn explore(
        self: Rc<Self>,
        engine: Engine<'_>,
        next: &mut NextChoice<'_>,
    ) -> Result<Proof, Error> {
        let Engine { state, work, .. } = engine;
        let first = conj(mem::take(&mut work.agenda.deferred).into_iter().chain([succeed()]));
        let code = self.compile(&first, Scope::new())?;
        let mut task = Task::new(mem::take(state), code);
        let mut machine = Machine::for_proof(self, mem::take(work));
        let proof = machine.explore(&mut task, next);
        machine.work.agenda.clear();
        (*state, *work) = (task.state, machine.work);
        proof
    }
}

impl Machine {
    fn explore(&mut self, task: &mut Task, next: &mut NextChoice<'_>) -> Result<Proof, Error> {
        let (mut stack, mut undecided) = (Stack::default(), 0);
        loop {
            let halt = match self.execute(&mut stack, task) {
                Ok(Exit::Succeeded) => match stack.succeed(task) {
                    Some(true) => continue,
                    Some(false) => Halt::Fail,
                    None => match next(self.engine(&mut task.state)) {
                        Ok(Some(goal)) => {
                            self.work.meter.tick()?;
                            task.point = Point::start(self.program.compile(&goal, Scope::new())?);
                            continue;
                        }
                        Ok(None) => return Ok(Proof::Found(())),
                        Err(halt) => halt,
                    },
                },
                Ok(_) => {
                    stack.resume();
                    continue;
                }
                Err(halt) => halt,
            };
            match halt {
                Halt::Error(error) if matches!(*error, Error::Undecided) => undecided += 1,
                // A check may refuse a guessed value with an error, through no fault of the program.
                Halt::Error(error)
                    if self.work.mode.has_guessed
                        && matches!(*error, Error::Constraint { .. } | Error::Host(_)) =>
                {
                    undecided += 1;
                }
                halt => self.fail(halt)?,
            }
            self.work.agenda.clear();
            if undecided == MAX_UNDECIDED || !stack.backtrack(task) {
                return Ok(if undecided == 0 { Proof::Refuted } else { Proof::Undecided });
            }
        }
    }
}

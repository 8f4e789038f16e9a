//! What a branch goes through between its last goal and its answer.

use super::{
    control::{Control, Test},
    machine::Machine,
    task::{Place, Task},
};
use crate::{
    compile::{Label, Order},
    domain::{Engine, Hooks},
    error::Outcome,
    goal::{Goal, Scope},
    state::State,
};

impl Machine {
    pub(super) fn enforce(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome {
        let query = self.query().clone();
        match self.ask(&mut task.state, |domain, engine, id| domain.enforce(engine, id, &query))? {
            Some(goal) => self.interpose(control, task, &goal, task.place.next - 1),
            None => Ok(()),
        }
    }

    pub(super) fn start_witness(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        is_final: bool,
    ) -> Outcome {
        let (witnessing, after) = (task.place.next, task.place.next + 1);
        (task.place.next, task.state.is_unproven) = (after, false);
        let Some(goal) = self.witness(&mut task.state, is_final)? else { return Ok(()) };
        control.guard(task, Test::Proof { then: after });
        self.interpose(control, task, &goal, witnessing)
    }

    pub(super) fn continue_witness(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        is_final: bool,
    ) -> Outcome {
        match self.witness(&mut task.state, is_final)? {
            Some(goal) => self.interpose(control, task, &goal, task.place.next - 1),
            None => Ok(()),
        }
    }

    /// Runs a domain's `goal`, and goes on at `then` with each of its answers in turn.
    fn interpose(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        goal: &Goal,
        then: Label,
    ) -> Outcome {
        self.work.meter.tick()?;
        control.bind(task.place.at(then), Order::Sequential);
        task.place = Place::start(self.program.compile(goal, Scope::new())?);
        Ok(())
    }

    fn witness(&mut self, state: &mut State, is_final: bool) -> Outcome<Option<Goal>> {
        let goal = self.ask(state, |domain, engine, id| domain.witness(engine, id))?;
        let links = &self.program.links;
        for (id, domain) in links.domains.iter().enumerate().filter(|_| goal.is_none()) {
            let is_proven =
                domain.verify(Engine { links, state, work: &mut self.work }, id, is_final)?;
            state.is_unproven |= !is_proven;
        }
        Ok(goal)
    }

    /// The goal of the first domain whose `hook` has one.
    fn ask(
        &mut self,
        state: &mut State,
        hook: impl Fn(&dyn Hooks, Engine<'_>, usize) -> Outcome<Option<Goal>>,
    ) -> Outcome<Option<Goal>> {
        let links = &self.program.links;
        for (id, domain) in links.domains.iter().enumerate() {
            if let Some(goal) = hook(&**domain, Engine { links, state, work: &mut self.work }, id)?
            {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }
}

//! The operations that succeed once for each item of a sequence: rows, and answers of a channel.

use std::{mem, rc::Rc};

use smallvec::SmallVec;

use super::{
    control::{Alternative, Control},
    machine::{Exit, Machine},
    strategy::SearchStrategy,
    task::{Point, Task},
    tree::Tree,
};
use crate::{
    answer::Answer,
    compile::{Code, Frame, Order, Stage},
    domain::{Channel, Engine, Target},
    error::{Error, Halt, Outcome},
    goal::{Closure, Facts, Scope},
    state::State,
    term::{Term, Walk},
};

/// Leaves the rest of the sequence, from `stage` on, to a copy of the task.
fn fork_rest(control: &mut impl Control, task: &mut Task, stage: Stage) {
    let (next, route) = (task.point.next, task.route.fork(None));
    control.fork(task, Alternative { next, stage, route, naps: 0 }, Order::Interleaved);
}

impl Machine {
    pub(super) fn next_row(
        &mut self,
        control: &mut impl Control,
        facts: &Facts,
        task: &mut Task,
    ) -> Outcome {
        let walk = |arg| task.state.substitution.walk_all(arg);
        let args = task.point.frame.iter().map(walk).collect::<Result<SmallVec<[_; 4]>, _>>()?;
        let from = if let Stage::Row(row) = mem::take(&mut task.stage) { row } else { 0 };
        let (row, next) = facts.candidate(&args, from).ok_or(Halt::Fail)?;
        self.work.meter.tick()?;
        next.into_iter().for_each(|row| fork_rest(control, task, Stage::Row(row)));
        task.advance();
        self.work.stats.unifications += 1;
        let mut engine = self.engine(&mut task.state);
        args.iter().zip(row).try_for_each(|(arg, value)| engine.unify(arg, value))?;
        engine.settle()
    }

    /// The frame and the stage for [`receive`](Self::receive).
    pub(super) fn subscribe(
        &mut self,
        state: &mut State,
        target: Target,
        args: &[Term],
        goal: Closure,
    ) -> Outcome<(Frame, Stage)> {
        if self.strategy == SearchStrategy::IterativeDeepening {
            return Err(Error::cannot_wait("iterative deepening", target.name.as_str()).into());
        } else if self.work.mode.is_proving {
            return Err(Error::cannot_wait("the search for a witness", target.name.as_str()).into());
        }
        let links = &self.program.links;
        let subscribed = links.domains[target.domain].subscribe(
            Engine { links, state, work: &mut self.work },
            target,
            args,
            goal,
        );
        for spawn in mem::take(&mut self.work.spawns) {
            let (mut state, mut scope) = (State::default(), Scope::new());
            let query = state.introduce(&spawn.query, &mut scope)?;
            let task = Task::new(state, self.program.compile(&spawn.goal, scope)?);
            let finish = Point::start(Rc::new(Code::enforce(false)));
            self.channels.open(
                spawn.domain,
                query,
                spawn.atom_count,
                Tree::new(task, vec![finish]),
            );
        }
        let (Channel(channel), variant) = subscribed?;
        let known = u32::try_from(channel).ok().filter(|_| channel < self.channels.all.len());
        let foreign =
            || Error::constraint(target.name, "subscribed to a channel of another search");
        let stage = Stage::Answer { channel: known.ok_or_else(foreign)?, index: 0 };
        self.channels.subscribe(channel);
        let atom_count = self.channels.all[channel].atom_count;
        let values = variant.values(atom_count, || state.substitution.unique());
        Ok(([values].into(), stage))
    }

    /// Takes the next answer of a channel, or else says how the task waits for it.
    pub(super) fn receive(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
    ) -> Outcome<Option<Exit>> {
        let Stage::Answer { channel, index } = task.stage else {
            unreachable!("a task subscribes before it receives");
        };
        let (feed, values) = (&self.channels.all[channel as usize], task.point.frame[0].clone());
        self.work.meter.tick()?;
        let Some(answer) = feed.answers.get(index).cloned() else {
            return Ok(Some(Exit::Waiting(channel as usize)));
        };
        let atoms = feed.atom_count;
        // A call without unknowns can have but one answer that says nothing more.
        if !values.is_ground() || !answer.constraints().is_empty() {
            fork_rest(control, task, Stage::Answer { channel, index: index + 1 });
        }
        task.stage = Stage::Start;
        task.advance();
        if answer.term().is_nameless() && answer.constraints().is_empty() {
            let mut engine = self.engine(&mut task.state);
            values
                .elements()
                .zip(answer.term().elements())
                .try_for_each(|(a, b)| engine.unify(a, b))?;
            engine.settle()?;
        } else {
            task.point =
                Point::start(self.program.compile(&answer.instance(values, atoms), Scope::new())?);
        }
        Ok(None)
    }

    /// Offers an answer of the running tree to the channel that it feeds.
    pub(super) fn publish(&mut self, state: &mut State, answer: Answer) -> Result<(), Error> {
        let Some(channel) = self.channels.running else { return Ok(()) };
        let (links, feed) = (&self.program.links, &self.channels.all[channel]);
        let engine = Engine { links, state, work: &mut self.work };
        if links.domains[feed.domain].accept(engine, Channel(channel), &feed.answers, &answer)? {
            self.channels.add(channel, answer);
        }
        Ok(())
    }
}

//! The trees that take turns with the query's, and the channels between them.
//!
//! A task that has seen all answers of a channel is parked with its continuations, and becomes a
//! tree of its own when the next answer comes. So nothing polls, and the search ends when no tree
//! is left. Only a task under a guard must stay where it is, and ask until the channel is complete.
//!
//! Take a tabled `(patho 'a q)` that calls itself. The query subscribes, which opens channel 0 and a
//! tree that feeds it, and is parked. That tree meets the same call, and that branch is parked on
//! channel 0 too. Another branch finds `b`. Now both parked tasks become trees, read `b`, and are
//! parked again for a second answer.
//!
//! A feed's `trees` counts the running, waiting and dormant trees that it owns, and no parked tasks.
//! A channel is *complete* when neither it nor any that it draws on has a tree, and then it gets no
//! further answer.

use std::{collections::VecDeque, mem};

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexSet;

use super::{
    task::{Point, Task},
    tree::Tree,
};
use crate::{answer::Answer, error::Error, term::Term};

/// The channel that a tree feeds. `None` is the query.
type Owner = Option<usize>;

const STEPS_IN_A_TURN: u32 = 256;

#[derive(Default)]
pub(super) struct Channels {
    pub(super) all: Vec<Feed>,
    /// The owner of the running tree.
    pub(super) running: Owner,
    waiting: VecDeque<(Owner, Tree)>,
    /// Trees whose answers the query is not waiting for at present.
    dormant: Vec<(Owner, Tree)>,
    /// Who has asked whether which channel is complete, since the last look at what is needed.
    askers: HashSet<(Owner, usize)>,
    steps_in_turn: u32,
    turns_to_next_look: usize,
}

#[derive(Default)]
pub(super) struct Feed {
    pub(super) domain: usize,
    query: Term,
    /// How many unique atoms the query starts with.
    pub(super) atom_count: usize,
    pub(super) answers: Vec<Answer>,
    parked: Vec<(Owner, Box<Task>, Vec<Point>)>,
    /// How many trees are feeding it.
    trees: usize,
    /// The channels that those trees have subscribed to.
    sources: IndexSet<usize, DefaultHashBuilder>,
    is_complete: bool,
    is_dormant: bool,
    /// A source that had trees when last asked, and how often that has been asked since.
    blocker: Option<(usize, u64)>,
}

impl Channels {
    /// What the running tree is looking for, if it feeds a channel.
    pub(super) fn query(&self) -> Option<&Term> {
        Some(&self.all[self.running?].query)
    }

    #[inline]
    pub(super) fn take_turns(&mut self, running: &mut Tree) {
        if !self.all.is_empty() {
            self.steps_in_turn += 1;
            if self.steps_in_turn > STEPS_IN_A_TURN {
                self.end_turn(running);
            }
        }
    }

    pub(super) fn end_turn(&mut self, running: &mut Tree) {
        self.waiting.push_back((self.running, mem::replace(running, Tree::empty())));
        self.switch(running);
    }

    /// Returns false if no tree is left that the query needs.
    pub(super) fn replace_finished(&mut self, running: &mut Tree) -> bool {
        self.running.into_iter().for_each(|channel| self.all[channel].trees -= 1);
        self.switch(running)
    }

    fn switch(&mut self, running: &mut Tree) -> bool {
        (self.steps_in_turn, self.running) = (0, None);
        match self.turns_to_next_look.checked_sub(1) {
            Some(turns) => self.turns_to_next_look = turns,
            None => self.rest_the_unneeded(),
        }
        let Some(next) = self.waiting.pop_front() else { return false };
        (self.running, *running) = next;
        true
    }

    /// An endless channel must not keep a query alive that has taken all it wants.
    fn rest_the_unneeded(&mut self) {
        let parked = self
            .all
            .iter()
            .enumerate()
            .flat_map(|(channel, feed)| feed.parked.iter().map(move |task| (task.0, channel)));
        let mut awaited = HashMap::<Owner, Vec<usize>>::new();
        parked
            .chain(self.askers.drain())
            .for_each(|(owner, channel)| awaited.entry(owner).or_default().push(channel));
        // As many turns as this takes steps, so that its cost stays in proportion.
        self.turns_to_next_look =
            64 + self.all.len() + awaited.values().map(Vec::len).sum::<usize>();
        self.all.iter_mut().for_each(|feed| feed.is_dormant = true);
        let mut needed = awaited.remove(&None).unwrap_or_default();
        while let Some(channel) = needed.pop() {
            self.all[channel].is_dormant = false;
            needed.extend(awaited.remove(&Some(channel)).into_iter().flatten());
        }
        let trees = mem::take(&mut self.waiting).into_iter().chain(mem::take(&mut self.dormant));
        trees.for_each(|(owner, tree)| self.enqueue(owner, tree));
    }

    fn enqueue(&mut self, owner: Owner, tree: Tree) {
        if owner.is_some_and(|channel| self.all[channel].is_dormant) {
            self.dormant.push((owner, tree));
        } else {
            self.waiting.push_back((owner, tree));
        }
    }

    /// The running tree waits for `channel`, so whatever may feed that must run.
    fn demand(&mut self, channel: usize) {
        if self.all[channel].is_dormant {
            self.all.iter_mut().for_each(|feed| feed.is_dormant = false);
            self.waiting.extend(self.dormant.drain(..));
        }
    }

    fn schedule(&mut self, owner: Owner, tree: Tree) {
        owner.into_iter().for_each(|channel| self.all[channel].trees += 1);
        self.enqueue(owner, tree);
    }

    pub(super) fn open(&mut self, domain: usize, query: Term, atom_count: usize, tree: Tree) {
        self.all.push(Feed { domain, query, atom_count, ..Feed::default() });
        self.schedule(Some(self.all.len() - 1), tree);
    }

    pub(super) fn subscribe(&mut self, channel: usize) {
        if let Some(owner) = self.running {
            self.all[owner].sources.insert(channel);
        }
    }

    pub(super) fn park(&mut self, channel: usize, task: Box<Task>, continuations: Vec<Point>) {
        self.demand(channel);
        self.all[channel].parked.push((self.running, task, continuations));
    }

    pub(super) fn add(&mut self, channel: usize, answer: Answer) {
        debug_assert!(!self.all[channel].is_complete, "some test has missed this answer");
        debug_assert_eq!(self.running, Some(channel), "only its own trees feed a channel");
        self.all[channel].answers.push(answer);
        for (owner, task, continuations) in mem::take(&mut self.all[channel].parked) {
            self.schedule(owner, Tree::new(task, continuations));
        }
    }

    /// Whether no answer can come any more: no tree feeds the channel or any that it draws on.
    /// It is an error if the running tree is one of those, for then it would wait for itself.
    pub(super) fn is_complete(&mut self, channel: usize) -> Result<bool, Error> {
        self.demand(channel);
        self.askers.insert((self.running, channel));
        let asked = self.all[channel]
            .blocker
            .as_mut()
            .map_or(0, |(_, asked)| mem::replace(asked, *asked + 1));
        let is_still_blocked =
            self.all[channel].blocker.is_some_and(|(blocker, _)| self.all[blocker].trees > 0);
        // A cycle can close behind a blocker, so now and then it looks again anyway.
        if is_still_blocked && !asked.is_power_of_two() {
            return Ok(false);
        }
        let mut reached = HashSet::<_>::from([channel]);
        let (mut pending, mut blocker) = (vec![channel], None);
        while let Some(next) = pending.pop() {
            let is_running = self.all[next].trees > 0;
            blocker = blocker.or(is_running.then_some(next));
            // A source that has given all that was wanted of it may rest for ever, unfinished.
            let matters = |&&source: &&usize| {
                let Feed { is_complete, parked, .. } = &self.all[source];
                !is_complete && (is_running || parked.iter().any(|task| task.0 == Some(next)))
            };
            pending.extend(
                self.all[next]
                    .sources
                    .iter()
                    .filter(matters)
                    .filter(|&&source| reached.insert(source)),
            );
        }
        if self.running.is_some_and(|owner| reached.contains(&owner)) {
            let problem = "conda, condu or onceo needs all answers of a call whose answers depend on that very test";
            return Err(Error::Unsupported(problem.into()));
        }

        self.all[channel].blocker = blocker.map(|blocker| (blocker, asked + 1));
        reached.into_iter().for_each(|reached| self.all[reached].is_complete |= blocker.is_none());
        Ok(blocker.is_none())
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::{compile::Code, state::State};

    #[test]
    fn an_answer_wakes_the_parked_and_a_channel_without_trees_is_complete() {
        let (mut channels, mut tree) = (Channels::default(), Tree::empty());
        channels.open(0, Term::NIL, 0, Tree::empty());
        assert!(!channels.is_complete(0).unwrap());
        channels.park(0, Task::new(State::default(), Rc::new(Code::enforce(true))), Vec::new());

        assert!(channels.replace_finished(&mut tree));
        assert_eq!(channels.running, Some(0));
        assert!(channels.is_complete(0).is_err(), "it would wait for itself");
        channels.add(0, Answer::unconstrained(Term::NIL));

        assert!(channels.replace_finished(&mut tree));
        assert!(channels.running.is_none() && tree.next_task().is_some());
        assert!(channels.is_complete(0).unwrap());
        assert!(!channels.replace_finished(&mut tree));
    }
}

//! Gives branches their turns until one comes through all goals.

use std::{mem, rc::Rc, task::Poll};

use super::{
    control::Control,
    machine::{Exit, Machine},
    split::{Claim, Part, Route, Split},
    stack::Stack,
    strategy::SearchStrategy,
    task::{Point, Task},
    tree::Tree,
};
use crate::{
    answer::Answer,
    compile::{Code, Order, Program, Stage},
    domain::Work,
    error::{Error, Halt},
    goal::{Goal, Scope, raise},
    state::State,
    term::Term,
};

/// What a search starts from.
pub(crate) struct Query<'a> {
    pub(crate) state: State,
    pub(crate) scope: Scope,
    pub(crate) goal: &'a Goal,
    /// The term, with unknowns, whose value each answer gives. Without one, branches are wanted as
    /// the goal leaves them, and no domain enforces anything.
    pub(crate) term: Option<Term>,
}

pub(crate) struct Search {
    machine: Machine,
    /// The one whose turn it is. The machine's channels have the others, if there are any.
    tree: Tree,
    /// The query's tree, while one of its parts is being finished.
    held: Option<Tree>,
    /// If there is one, it runs the query, whose tree is then an empty one that marks its turns.
    stack: Option<Stack>,
    /// The stack's task, or else the last that came through all goals.
    task: Option<Box<Task>>,
    /// The strategy, until the search has begun.
    pending: Option<SearchStrategy>,
    wants_answers: bool,
    /// Whether the stack's task has come through all goals.
    is_spent: bool,
}

/// What came of a turn.
enum Turn {
    Taken,
    Found,
    Exhausted,
}

impl Search {
    pub(crate) fn new(
        program: Rc<Program>,
        strategy: SearchStrategy,
        Query { state, scope, goal, term }: Query<'_>,
    ) -> Result<Self, Error> {
        let task = Task::new(state, program.compile(goal, scope)?);
        Ok(Self {
            wants_answers: term.is_some(),
            machine: Machine::new(program, strategy, term.unwrap_or_default()),
            tree: Tree::empty(),
            held: None,
            stack: None,
            task: Some(task),
            pending: Some(strategy),
            is_spent: false,
        })
    }

    pub(crate) fn work(&self) -> &Work {
        &self.machine.work
    }

    pub(crate) fn work_mut(&mut self) -> &mut Work {
        &mut self.machine.work
    }

    pub(crate) fn split(
        &mut self,
        distance: u16,
        claim: Box<dyn FnMut(Part) -> Claim>,
    ) -> Result<(), Error> {
        let task = self.pending.and(self.task.as_mut());
        task.ok_or_else(|| Error::Unsupported("a search that has begun cannot be split".into()))?
            .route = Route::root(distance);
        self.machine.split = Some(Split(claim));
        Ok(())
    }

    fn begin(&mut self, strategy: SearchStrategy) {
        let Some(mut task) = self.task.take() else { return };
        let finish = self.wants_answers.then(|| Point::start(Rc::new(Code::enforce(true))));
        if strategy == SearchStrategy::Interleaving {
            self.tree = Tree::new(task, Vec::from_iter(finish));
            return;
        }
        // An observer copies the state at every step, which a trail would make slow.
        if self.machine.observer.is_none() {
            task.state.substitution.keep_trail();
        }
        let stack = self.stack.insert(Stack::default());
        finish.into_iter().for_each(|then| stack.bind(then, Order::Sequential));
        if strategy == SearchStrategy::IterativeDeepening {
            stack.deepen(&mut task);
        }
        self.task = Some(task);
    }

    /// The next answer, unless the count of steps passes `until` first.
    pub(crate) fn next_answer(&mut self, until: u64) -> Result<Poll<Option<Answer>>, Error> {
        while let Poll::Ready(is_found) = self.advance(until)? {
            let Some(task) = self.task.as_mut().filter(|_| is_found) else {
                return Ok(Poll::Ready(None));
            };
            if let Some(answer) = self.machine.conclude(task)? {
                return Ok(Poll::Ready(Some(answer)));
            }
        }
        Ok(Poll::Pending)
    }

    /// The same for the state of the next branch that succeeds.
    pub(crate) fn next_state(&mut self, until: u64) -> Result<Poll<Option<State>>, Error> {
        let state =
            |is_found: bool, task: Option<&mut Task>| Some(task.filter(|_| is_found)?.state.fork());
        Ok(self.advance(until)?.map(|is_found| state(is_found, self.task.as_deref_mut())))
    }

    /// Whether `task` is another branch that has come through all goals.
    fn advance(&mut self, until: u64) -> Result<Poll<bool>, Error> {
        if let Some(strategy) = self.pending.take() {
            self.begin(strategy);
        }
        self.machine.work.meter.check_next_step();
        while self.machine.work.meter.steps() < until {
            self.machine.channels.take_turns(&mut self.tree);
            let is_stacked = self.stack.is_some() && self.machine.channels.running.is_none();
            match if is_stacked { self.run_stack(until)? } else { self.run_tree()? } {
                Turn::Taken => {}
                Turn::Found => return Ok(Poll::Ready(true)),
                Turn::Exhausted if is_stacked || !self.replace_tree() => {
                    // In a split search, another copy may have confirmed an assumption.
                    if self.machine.split.is_none() {
                        self.machine.work.assumptions.check()?;
                    }
                    return Ok(Poll::Ready(false));
                }
                Turn::Exhausted => {}
            }
        }
        Ok(Poll::Pending)
    }

    /// Returns false if no tree is left that the query needs.
    fn replace_tree(&mut self) -> bool {
        match self.held.take_if(|_| self.machine.channels.running.is_none()) {
            Some(held) => self.tree = held,
            None => return self.machine.channels.replace_finished(&mut self.tree),
        }
        true
    }

    #[inline]
    fn run_tree(&mut self) -> Result<Turn, Error> {
        let Self { machine, tree, .. } = self;
        let Some(mut task) = tree.next_task() else { return Ok(Turn::Exhausted) };
        loop {
            match machine.execute(tree, &mut task) {
                Ok(Exit::Succeeded) if !tree.can_succeed() => tree.pause(task),
                Ok(Exit::Succeeded) if tree.succeed(&mut task) => continue,
                Ok(Exit::Succeeded) => return self.deliver(task),
                Ok(Exit::Paused) => tree.pause(task),
                Ok(Exit::Waiting(channel)) => self.wait(task, channel)?,
                Ok(Exit::Claimed) => self.hold(task),
                // The other branches may have answers to give before this one's turn comes.
                Err(Halt::Error(error))
                    if tree.is_ahead() && !matches!(*error, Error::Stopped(_)) =>
                {
                    machine.work.agenda.clear();
                    let code = machine.program.compile(&raise(*error), Scope::new())?;
                    // It starts after the suspension that `raise` begins with.
                    (task.point, task.stage) = (Point::start(code).at(1), Stage::Start);
                    tree.pause(task);
                }
                Err(halt) => {
                    machine.fail(halt)?;
                    tree.fail();
                }
            }
            return Ok(Turn::Taken);
        }
    }

    #[inline(never)]
    fn deliver(&mut self, mut task: Box<Task>) -> Result<Turn, Error> {
        if self.machine.channels.running.is_none() {
            self.task = Some(task);
            return Ok(Turn::Found);
        } else if let Some(answer) = self.machine.conclude(&mut task)? {
            self.machine.publish(&mut task.state, answer)?;
        }
        Ok(Turn::Taken)
    }

    #[inline(never)]
    fn wait(&mut self, task: Box<Task>, channel: usize) -> Result<(), Error> {
        match self.tree.continuations() {
            Some(continuations) => self.machine.channels.park(channel, task, continuations),
            None if self.machine.channels.is_complete(channel)? => {}
            None => {
                self.tree.pause(task);
                return Ok(());
            }
        }
        self.tree.fail();
        Ok(())
    }

    /// Sets the tree aside for one of its tasks, which is under no guard.
    #[cold]
    fn hold(&mut self, task: Box<Task>) {
        let part = Tree::new(task, self.tree.continuations().unwrap_or_default());
        self.tree.fail();
        self.held = Some(mem::replace(&mut self.tree, part));
    }

    #[inline(never)]
    fn run_stack(&mut self, until: u64) -> Result<Turn, Error> {
        let (machine, Some(stack), Some(task)) =
            (&mut self.machine, &mut self.stack, &mut self.task)
        else {
            return Ok(Turn::Exhausted);
        };
        let mut is_alive = !mem::take(&mut self.is_spent);
        loop {
            if !is_alive && !stack.backtrack(task) {
                return Ok(Turn::Exhausted);
            } else if machine.work.meter.steps() >= until {
                return Ok(Turn::Taken);
            }
            is_alive = loop {
                break match machine.execute(stack, task) {
                    Ok(Exit::Succeeded) => match stack.succeed(task) {
                        Some(true) => continue,
                        Some(false) => false,
                        None => {
                            self.is_spent = true;
                            return Ok(Turn::Found);
                        }
                    },
                    Ok(Exit::Paused) => {
                        stack.resume();
                        true
                    }
                    Ok(Exit::Claimed) => continue,
                    Ok(Exit::Waiting(channel)) if machine.channels.is_complete(channel)? => false,
                    Ok(Exit::Waiting(_)) => {
                        machine.channels.end_turn(&mut self.tree);
                        return Ok(Turn::Taken);
                    }
                    Err(halt) => machine.fail(halt).map(|()| false)?,
                };
            };
        }
    }
}

impl Machine {
    /// The answer of a branch that has come through all goals, if it is this search's to give.
    #[inline(never)]
    fn conclude(&mut self, task: &mut Task) -> Result<Option<Answer>, Error> {
        if task.route.is_shared() && self.claim(task) == Claim::Skip {
            return Ok(None);
        }
        let (query, is_final) = (self.query().clone(), self.channels.query().is_none());
        match self.engine(&mut task.state).reify(&query, is_final) {
            Ok(answer) => Ok(Some(answer)),
            Err(Halt::Fail) => Ok(None),
            Err(Halt::Error(error)) => Err(*error),
        }
    }
}

//! Runs code.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{
    channels::Channels,
    late::{copy_term, late_goal},
    matcher::Matcher,
    observe::Observer,
    reify::reify,
    task::{Place, Task},
    tree::{Guard, Tree},
};
use crate::{
    answer::Answer,
    compile::{Code, Op, Order, Pattern, Program},
    domain::{Engine, Work},
    error::{Error, Halt, Outcome},
    goal::{Goal, Scope},
    state::{Binder, State, Unify},
    term::Term,
};

pub(crate) struct Machine {
    pub(super) program: Rc<Program>,
    pub(crate) work: Work,
    /// The one whose turn it is. `channels` has the others, if there are any.
    pub(super) tree: Tree,
    pub(super) channels: Channels,
    pub(super) registers: Vec<Term>,
    pub(super) observer: Option<Box<Observer>>,
    /// The term whose value each answer gives.
    query: Term,
}

/// How a task that has not failed gives up control.
pub(super) enum Exit {
    Suspended,
    Succeeded,
    /// It must wait for a channel, with these continuations.
    Parked(Box<(usize, Vec<Place>)>),
}

/// The tree that solves `goal` for the variables in `term`, and that term with unknowns for them.
pub(super) fn plant(
    program: &Program,
    term: &Term,
    goal: &Goal,
    is_final: bool,
) -> Result<(Tree, Term), Error> {
    let mut state = State::default();
    let mut scope = Scope::new();
    for leaf in term.variables() {
        let var = leaf.as_var().ok_or_else(|| Error::out_of_scope(leaf))?;
        if !scope.contains_key(&var) {
            scope.insert_mut(var, state.substitution.fresh().into());
        }
    }
    let query = term.instantiate(|var| scope.get(&var).cloned());
    let task = Task { state, place: Place::start(program.compile(goal, scope)?), cursor: 0 };
    Ok((Tree::new(Box::new(task), vec![Place::start(Rc::new(Code::enforce(is_final)))]), query))
}

impl Machine {
    pub(crate) fn new(program: Rc<Program>, term: &Term, goal: &Goal) -> Result<Self, Error> {
        let (tree, query) = plant(&program, term, goal, true)?;
        Ok(Self {
            program,
            work: Work::default(),
            tree,
            channels: Channels::default(),
            registers: Vec::new(),
            observer: Observer::is_wanted().then(Box::default),
            query,
        })
    }

    pub(crate) fn next_answer(&mut self) -> Result<Option<Answer>, Error> {
        self.work.meter.check_next_step();
        loop {
            self.channels.take_turns(&mut self.tree);
            let Some(task) = self.tree.next_task() else {
                if self.channels.replace_finished(&mut self.tree) {
                    continue;
                } else {
                    return Ok(None);
                }
            };
            self.work.meter.tick()?;
            if let Some(finished) = self.resume(task)?
                && let Some(answer) = self.conclude(finished.state)?
            {
                return Ok(Some(answer));
            }
        }
    }

    /// The answer of a branch that has come through all goals, unless it is for a channel.
    #[inline(never)]
    fn conclude(&mut self, mut state: State) -> Result<Option<Answer>, Error> {
        let (query, is_final) = (self.query().clone(), self.channels.query().is_none());
        match reify(self.engine(&mut state), &query, is_final) {
            Ok(answer) if is_final => {
                self.work.stats.answers += 1;
                tracing::debug!(target: "kanren::answer", %answer);
                Ok(Some(answer))
            }
            Ok(answer) => self.publish(&mut state, answer).map(|()| None),
            Err(Halt::Fail) => Ok(None),
            Err(Halt::Error(error)) => Err(*error),
        }
    }

    /// Gives a task its turn. Returns it if it has come through all goals.
    #[inline]
    fn resume(&mut self, mut task: Box<Task>) -> Result<Option<Box<Task>>, Error> {
        loop {
            match self.execute(&mut task) {
                Ok(Exit::Succeeded) if self.tree.succeed(&mut task) => continue,
                Ok(Exit::Succeeded) => return Ok(Some(task)),
                Ok(Exit::Suspended) => self.tree.suspend(task),
                Ok(Exit::Parked(wait)) => {
                    self.channels.park(wait.0, task, wait.1);
                    self.tree.fail();
                }
                Err(Halt::Fail) => {
                    if self.observer.is_some() {
                        self.observe_failure();
                    }
                    self.work.stats.failures += 1;
                    self.work.agenda.clear();
                    self.tree.fail();
                }
                Err(Halt::Error(error)) => return Err(*error),
            }
            return Ok(None);
        }
    }

    #[inline]
    fn execute(&mut self, task: &mut Task) -> Outcome<Exit> {
        loop {
            if self.observer.is_some() {
                self.observe(task);
            }
            let Task { state, place, .. } = task;
            let op = &place.code.ops[place.next];
            place.next += 1;
            let mut matcher = Matcher {
                binder: Binder { state, agenda: &mut self.work.agenda },
                frame: &place.frame,
                registers: &mut self.registers,
            };
            match op {
                Op::Succeed => return Ok(Exit::Succeeded),
                Op::Suspend => return Ok(Exit::Suspended),
                Op::Fail => return Err(Halt::Fail),
                Op::Unify(subject, pattern) => {
                    self.work.stats.unifications += 1;
                    Halt::unless(matcher.unify(subject, pattern))?;
                    self.engine(state).settle()?;
                }
                Op::UnifyUnchecked(left, right) => {
                    let (left, right) = (matcher.build(left), matcher.build(right));
                    self.work.stats.unifications += 1;
                    Halt::unless(self.engine(state).binder::<false>().unify(&left, &right))?;
                    self.engine(state).settle()?;
                }
                Op::CopyTerm(original, copy) => {
                    let (original, copy) = (matcher.build(original), matcher.build(copy));
                    let original = copy_term(state, &original)?;
                    self.engine(state).unify(&original, &copy)?;
                    self.engine(state).settle()?;
                }
                Op::Post(target, args) => {
                    let args: SmallVec<[_; 4]> =
                        args.iter().map(|arg| matcher.build(arg)).collect();
                    self.engine(state).post(*target, &args)?;
                    self.engine(state).settle()?;
                }
                Op::Unique(pattern) => {
                    let atom = Pattern::Constant(matcher.binder.state.substitution.unique());
                    Halt::unless(matcher.unify(&atom, pattern))?;
                    self.engine(state).settle()?;
                }
                Op::PostGoal(post) => {
                    let (args, closure) = matcher.close(post, &place.code.scope);
                    self.engine(state).post_goal(post.target, &args, closure)?;
                    self.engine(state).settle()?;
                }
                Op::Subscribe(post) => {
                    let (args, closure) = matcher.close(post, &place.code.scope);
                    place.frame = self.subscribe(state, post.target, &args, closure)?;
                }
                Op::Receive => {
                    if let Some(exit) = self.receive(task)? {
                        return Ok(exit);
                    }
                }
                Op::Rows(facts) => self.next_row(&facts.clone(), task)?,
                Op::Close(values) => {
                    place.frame = values.iter().map(|v| matcher.build(v)).collect()
                }
                &Op::Bind(then) | &Op::Chain(then) => {
                    self.tree.bind(place.at(then), Order::Interleaved)
                }
                &Op::Fork(other, order) => self.tree.fork(task.fork(other), order),
                &Op::Try { then, otherwise, once } => {
                    self.tree.guard(Guard::Clause { then, once, otherwise: task.fork(otherwise) });
                }
                Op::Call(position, _, args) => {
                    let frame = args.iter().map(|arg| matcher.build(arg)).collect();
                    self.work.stats.calls += 1;
                    *place = Place { code: self.program.relation(*position)?, frame, next: 0 };
                }
                Op::Late(late, vars) => {
                    let (goal, scope) = late_goal(matcher, late, vars, place.code.scope.clone())?;
                    self.work.meter.tick()?;
                    *place = Place::start(self.program.compile(&goal, scope)?);
                }
                Op::Enforce => self.enforce(task)?,
                &Op::Witness { is_final } => self.start_witness(task, is_final)?,
                &Op::Witnessing { is_final } => self.continue_witness(task, is_final)?,
            }
        }
    }

    /// The term whose values the running tree is looking for.
    pub(super) fn query(&self) -> &Term {
        self.channels.query().unwrap_or(&self.query)
    }

    #[inline]
    pub(super) fn engine<'a>(&'a mut self, state: &'a mut State) -> Engine<'a> {
        Engine { links: &self.program.links, state, work: &mut self.work }
    }
}

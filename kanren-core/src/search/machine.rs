//! Runs code: one task, until it pauses, succeeds or fails.
//!
//! Between two operations the agenda is empty, so every domain has seen every binding. Goals that
//! domains have deferred run there too. The registers belong to the running task, and mean nothing
//! after it has left.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{
    channels::Channels,
    control::{Control, Test},
    late::late_goal,
    matcher::Matcher,
    observe::Observer,
    split::{Claim, Split},
    strategy::SearchStrategy,
    task::{Point, Task},
};
use crate::{
    compile::{Late, Op, Order, Pattern, Program},
    domain::{Engine, Work},
    error::{Error, Halt, Outcome},
    state::{Binder, State, Unify},
    term::Term,
};

/// What the branches of a search run on, one at a time.
pub(super) struct Machine {
    pub(super) program: Rc<Program>,
    pub(super) strategy: SearchStrategy,
    pub(super) work: Work,
    pub(super) channels: Channels,
    pub(super) registers: Vec<Term>,

    pub(super) observer: Option<Box<Observer>>,
    pub(super) split: Option<Split>,
    /// The term whose value each answer gives.
    query: Term,
}

/// How a task that has not failed gives up control.
pub(super) enum Exit {
    /// It has run ahead as far as it may.
    Paused,
    Succeeded,
    /// It has seen all the answers that this channel has so far.
    Waiting(usize),
    /// It is a part that must be finished before anything else runs.
    Claimed,
}

impl Machine {
    pub(super) fn new(program: Rc<Program>, strategy: SearchStrategy, query: Term) -> Self {
        let work = Work::new(program.clone());
        let observer = Observer::is_wanted().then(Box::default);
        Self { strategy, observer, query, ..Self::for_proof(program, work) }
    }

    /// A machine that takes over the `work` of another, to run the choices of a proof.
    pub(super) fn for_proof(program: Rc<Program>, work: Work) -> Self {
        Self {
            program,
            strategy: SearchStrategy::DepthFirst,
            work,
            channels: Channels::default(),
            registers: Vec::new(),
            observer: None,
            split: None,
            query: Term::NIL,
        }
    }

    /// Clears up after a branch that failed, or else passes on its error.
    #[inline]
    pub(super) fn fail(&mut self, halt: Halt) -> Result<(), Error> {
        if let (Halt::Fail, Some(observer)) = (&halt, &mut self.observer) {
            observer.failed(self.work.meter.steps());
        }
        self.work.fail(halt)
    }

    /// Asks whose the task is. From then on it is not shared.
    pub(super) fn claim(&mut self, task: &mut Task) -> Claim {
        let part = std::mem::take(&mut task.route).part();
        self.split.as_mut().map_or(Claim::Keep, |split| split.0(part))
    }

    /// Why the task must stop before it does something that others could notice, if it must.
    #[inline]
    pub(super) fn barrier(
        &mut self,
        control: &impl Control,
        task: &mut Task,
    ) -> Outcome<Option<Exit>> {
        if control.is_ahead() {
            Ok(Some(Exit::Paused))
        } else if task.route.is_due() {
            self.make_part(control, task)
        } else {
            Ok(None)
        }
    }

    /// A test is never cut up, because every copy of the search must see its first answer.
    #[cold]
    fn make_part(&mut self, control: &impl Control, task: &mut Task) -> Outcome<Option<Exit>> {
        match (!control.is_guarded()).then(|| self.claim(task)) {
            Some(Claim::Skip) => Err(Halt::Fail),
            Some(Claim::Finish) => Ok(Some(Exit::Claimed)),
            Some(Claim::Keep) | None => Ok(None),
        }
    }

    #[inline]
    pub(super) fn execute(&mut self, control: &mut impl Control, task: &mut Task) -> Outcome<Exit> {
        loop {
            if !self.work.agenda.deferred.is_empty() {
                self.run_deferred(control, task)?;
                // Deferred goals can follow each other without a call, where this is checked too.
                if control.is_far_ahead() {
                    return Ok(Exit::Paused);
                }
            }
            if let Some(observer) = &mut self.observer {
                observer.starting(task, &self.registers, self.work.meter.steps());
            }
            debug_assert!(task.is_consistent(), "{:?} is a stage of another operation", task.stage);
            debug_assert!(self.work.agenda.is_at_fixpoint(), "an operation left work undone");
            let Task { state, point, route, stage } = task;
            let op = &point.code.ops[point.next];
            let mut matcher = Matcher {
                binder: Binder { state, agenda: &mut self.work.agenda },
                frame: &point.frame,
                registers: &mut self.registers,
            };
            // An arm that moves the task itself, or leaves it where it is, ends in `continue`.
            match op {
                Op::Succeed => return Ok(Exit::Succeeded),
                Op::Suspend => {
                    self.work.meter.tick()?;
                    Halt::unless(control.suspend())?;
                }
                Op::Late(Late::Project(..), _) | Op::Rows(_) | Op::Subscribe(_)
                    if control.is_ahead() || (route.is_due() && !control.is_guarded()) =>
                {
                    let Some(exit) = self.barrier(control, task)? else { continue };
                    return Ok(exit);
                }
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
                    let original = state.copy_term(&original)?;
                    self.engine(state).unify(&original, &copy)?;
                    self.engine(state).settle()?;
                }
                Op::Post(target, args) => {
                    let args: SmallVec<[_; 4]> =
                        args.iter().map(|arg| matcher.build(arg)).collect();
                    self.work.goals_posted += 1;
                    self.engine(state).post(*target, &args)?;
                    self.engine(state).settle()?;
                }
                Op::Unique(pattern) => {
                    let atom = Pattern::Constant(matcher.binder.state.substitution.unique());
                    Halt::unless(matcher.unify(&atom, pattern))?;
                    self.engine(state).settle()?;
                }
                Op::PostGoal(post) => {
                    let (args, closure) = matcher.closure(post, &point.code.scope);
                    self.work.goals_posted += 1;
                    self.engine(state).post_goal(post.target, &args, closure)?;
                    self.engine(state).settle()?;
                }
                // Copies of a search fill their channels in different orders.
                Op::Subscribe(post) if route.is_shared() => {
                    let name = post.target.name.as_str();
                    if let Some(exit) = self.make_part(control, task)? {
                        return Ok(exit);
                    } else if task.route.is_shared() {
                        let test = "a test of conda, condu or onceo in a split search";
                        return Err(Error::cannot_wait(test, name).into());
                    }
                    continue;
                }
                Op::Subscribe(post) => {
                    let (args, closure) = matcher.closure(post, &point.code.scope);
                    (point.frame, *stage) = self.subscribe(state, post.target, &args, closure)?;
                }
                Op::Receive => {
                    let Some(exit) = self.receive(control, task)? else { continue };
                    return Ok(exit);
                }
                Op::Rows(facts) => {
                    self.next_row(control, &facts.clone(), task)?;
                    continue;
                }
                Op::NewFrame(values) => {
                    point.frame = values.iter().map(|v| matcher.build(v)).collect()
                }
                &Op::Bind(then) | &Op::Chain(then) => {
                    control.bind(point.at(then), Order::Interleaved)
                }
                Op::Choose(choice) => {
                    let fork = self.screen(control, choice, (state, point, *stage, *route))?;
                    let Some(exit) = self.choose(control, task, fork)? else { continue };
                    return Ok(exit);
                }
                &Op::Try { then, otherwise, once } => {
                    control.guard(task, Test { then, otherwise, once });
                    task.state.tests.enter();
                }
                Op::Call(position, _, args) => {
                    let frame = args.iter().map(|arg| matcher.build(arg)).collect();
                    self.work.stats.calls += 1;
                    *point = Point { code: self.program.relation(*position)?, frame, next: 0 };
                    if control.is_far_ahead() {
                        return Ok(Exit::Paused);
                    } else if route.is_due()
                        && let Some(exit) = self.make_part(control, task)?
                    {
                        return Ok(exit);
                    }
                    continue;
                }
                Op::Late(late, vars) => {
                    let (goal, scope) = late_goal(matcher, late, vars, point.code.scope.clone())?;
                    self.work.meter.tick()?;
                    *point = Point::start(self.program.compile(&goal, scope)?);
                    continue;
                }
                Op::Enforce if state.is_unconstrained() => return Ok(Exit::Succeeded),
                Op::Enforce => {
                    self.enforce(control, task)?;
                    continue;
                }
                &Op::Prove(purpose) => {
                    let Some(exit) = self.prove(control, task, purpose)? else { continue };
                    return Ok(exit);
                }
                Op::Resume(paused) => {
                    self.registers.clone_from(&paused.registers);
                    let (code, frame) = (paused.code.clone(), paused.frame.clone());
                    (*point, *stage) = (Point { code, frame, next: paused.next }, paused.stage);
                    continue;
                }
            }
            task.advance();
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

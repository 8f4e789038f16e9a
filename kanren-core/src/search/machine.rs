//! Runs code.

use std::rc::Rc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{
    matcher::Matcher,
    reify::reify,
    task::{Place, Task},
    tree::{Guard, Tree},
};
use crate::{
    answer::Answer,
    compile::{Code, Label, Late, Op, Order, Pattern, Program},
    domain::{Engine, Hooks, Work},
    error::{Error, Halt, Outcome},
    goal::{Closure, Goal, Scope},
    state::{Binder, State, Unify},
    term::{Term, Unknown, Var, Walk},
};

pub(crate) struct Machine {
    program: Rc<Program>,
    pub(crate) work: Work,
    tree: Tree,
    registers: Vec<Term>,
    /// The term whose value each answer gives.
    query: Term,
}

/// How a task that has not failed gives up control.
enum Exit {
    Suspended,
    Succeeded,
}

impl Machine {
    /// Prepares to solve `goal` for the variables in `term`.
    pub(crate) fn new(program: Rc<Program>, term: &Term, goal: &Goal) -> Result<Self, Error> {
        let mut state = State::default();
        let mut scope = Scope::new();
        for leaf in term.variables() {
            let var = leaf.as_var().ok_or_else(|| Error::out_of_scope(leaf))?;
            if !scope.contains_key(&var) {
                scope.insert_mut(var, state.substitution.fresh().into());
            }
        }
        let query = term.substitute(|leaf| scope.get(&leaf.as_var()?).cloned());
        let task = Task { state, place: Place::start(program.compile(goal, scope)?) };
        let tree = Tree::new(Box::new(task), Place::start(Rc::new(Code::enforce())));
        Ok(Self { program, work: Work::default(), tree, registers: Vec::new(), query })
    }

    pub(crate) fn next_answer(&mut self) -> Result<Option<Answer>, Error> {
        self.work.meter.check_next_step();
        while let Some(task) = self.tree.next_task() {
            self.work.meter.tick()?;
            let Some(mut finished) = self.resume(task)? else { continue };
            let engine = Engine {
                links: &self.program.links,
                state: &mut finished.state,
                work: &mut self.work,
            };
            match reify(engine, &self.query) {
                Ok(answer) => {
                    self.work.stats.answers += 1;
                    tracing::debug!(target: "kanren::answer", %answer);
                    return Ok(Some(answer));
                }
                Err(Halt::Fail) => {}
                Err(Halt::Error(error)) => return Err(*error),
            }
        }
        Ok(None)
    }

    /// Gives a task its turn. Returns it if it has come through all goals.
    #[inline]
    fn resume(&mut self, mut task: Box<Task>) -> Result<Option<Box<Task>>, Error> {
        loop {
            match self.execute(&mut task) {
                Ok(Exit::Succeeded) if self.tree.succeed(&mut task) => continue,
                Ok(Exit::Succeeded) => return Ok(Some(task)),
                Ok(Exit::Suspended) => self.tree.suspend(task),
                Err(Halt::Fail) => {
                    tracing::trace!(target: "kanren::fail", "branch failed");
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
            let Task { state, place } = task;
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
                Op::PostGoal(post) => {
                    let args: Vec<_> = post.args.iter().map(|arg| matcher.build(arg)).collect();
                    let values = post
                        .vars
                        .iter()
                        .map(|(var, pattern)| (*var, matcher.build(pattern)))
                        .collect();
                    let (goal, relation) = (post.goal.clone(), post.relation.clone());
                    let closure =
                        Closure { goal, values, outer: place.code.scope.clone(), relation };
                    self.engine(state).post_goal(post.target, &args, closure)?;
                    self.engine(state).settle()?;
                }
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
                Op::Call(position, name, args) => {
                    let frame = args.iter().map(|arg| matcher.build(arg)).collect();
                    self.work.stats.calls += 1;
                    tracing::trace!(target: "kanren::call", relation = %name, args = ?frame);
                    *place = Place { code: self.program.relation(*position)?, frame, next: 0 };
                }
                Op::Late(late, vars) => {
                    let (goal, scope) = late_goal(matcher, late, vars, place.code.scope.clone())?;
                    self.work.meter.tick()?;
                    *place = Place::start(self.program.compile(&goal, scope)?);
                }
                Op::Enforce => {
                    let query = self.query.clone();
                    if let Some(goal) =
                        self.ask(state, |domain, engine, id| domain.enforce(engine, id, &query))?
                    {
                        self.interpose(task, &goal, task.place.next - 1)?;
                    }
                }
                &Op::Witness { is_final } => {
                    let (witnessing, after) = (place.next, place.next + 1);
                    place.next = after;
                    state.is_unproven = false;
                    if let Some(goal) = self.witness(state, is_final)? {
                        self.tree.guard(Guard::Proof(task.fork(after)));
                        self.interpose(task, &goal, witnessing)?;
                    }
                }
                &Op::Witnessing { is_final } => {
                    if let Some(goal) = self.witness(state, is_final)? {
                        self.interpose(task, &goal, task.place.next - 1)?;
                    }
                }
            }
        }
    }

    /// Runs a domain's `goal`, and goes on at `then` with each of its answers in turn.
    fn interpose(&mut self, task: &mut Task, goal: &Goal, then: Label) -> Outcome {
        self.work.meter.tick()?;
        self.tree.bind(task.place.at(then), Order::Sequential);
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

    #[inline]
    fn engine<'a>(&'a mut self, state: &'a mut State) -> Engine<'a> {
        Engine { links: &self.program.links, state, work: &mut self.work }
    }
}

fn copy_term(state: &mut State, original: &Term) -> Result<Term, Error> {
    let original = state.substitution.walk_all(original)?;
    let mut copies = HashMap::<Term, Unknown>::new();
    let mut copy = |leaf: &Term| {
        Term::from(&*copies.entry(leaf.clone()).or_insert_with(|| state.substitution.fresh()))
    };
    Ok(original.substitute(|leaf| Some(copy(leaf))))
}

/// The goal of an [`Op::Late`], and `scope` with all that the goal may use.
fn late_goal(
    mut matcher: Matcher<'_>,
    late: &Late,
    vars: &[(Var, Pattern)],
    mut scope: Scope,
) -> Result<(Goal, Scope), Error> {
    for (var, pattern) in vars {
        scope.insert_mut(*var, matcher.build(pattern));
    }
    let (terms, host) = match late {
        Late::Deep(goal) => return Ok((goal.clone(), scope)),
        Late::Project(terms, host) => (terms, host),
    };
    // The host gets names for the unknowns, so that none can escape into another search.
    let mut names = HashMap::<Term, Var>::new();
    let mut values = Vec::new();
    for term in terms {
        let term = matcher.build(term);
        let mut name = |leaf: &Term| *names.entry(leaf.clone()).or_insert_with(Var::new);
        values.push(matcher.binder.rewrite(&term, |leaf| Some(name(leaf).into()))?);
    }
    names.into_iter().for_each(|(unknown, var)| scope.insert_mut(var, unknown));
    Ok((host.call(&values)?, scope))
}

//! The minimal core: microKanren's streams, and the places where domains come in. Read its source
//! first. [`SearchStrategy::Micro`](crate::SearchStrategy::Micro) selects it.
//!
//! A goal maps a state to a stream of states. `mplus` merges two streams, and `bind` runs a goal on
//! each state of one. The three hooks of cKanren are called in `settled` (`process_prefix`), `finish`
//! (`enforce`) and `next_answer` (`reify`).
//!
//! It specifies the order of answers, which the default search computes faster. It refuses channels,
//! and so tabling, and to be split. It emits no `call`, `fail` or `step` events.

use std::{mem, rc::Rc, task::Poll};

use crate::{
    answer::Answer,
    compile::{Order, Order::*, Program},
    domain::{Engine, Purpose, SignatureKind, Work},
    error::{Arity, Error, Halt, Outcome},
    goal::{Closure, Goal, GoalView, Relation, Scope, conj, ifa, ifu},
    state::{State, Unify},
    term::{Term, deeper},
};

type Result<T = Stream> = std::result::Result<T, Error>;
/// A goal that knows its variables.
type Step = Rc<dyn Fn(&mut Micro, State) -> Result>;
type Suspended = Box<dyn FnOnce(&mut Micro) -> Result>;

enum Stream {
    Empty,
    /// Nothing yet, so other streams may have a turn.
    Later(Thunk),
    One(State),
    More(State, Thunk),
}

/// Thunks nest as deeply as the search, so to force or drop one may need more stack.
struct Thunk(Option<Suspended>);

impl Drop for Thunk {
    fn drop(&mut self) {
        deeper(|| self.0 = None);
    }
}

fn thunk(work: impl FnOnce(&mut Micro) -> Result + 'static) -> Thunk {
    Thunk(Some(Box::new(work)))
}

fn force(m: &mut Micro, mut thunk: Thunk) -> Result {
    deeper(|| thunk.0.take().map_or(Ok(Stream::Empty), |work| work(m)))
}

/// The states of both streams. To swap them at each step is what makes the search complete.
fn mplus(m: &mut Micro, order: Order, stream: Stream, other: Thunk) -> Result {
    let merged = |rest, other| {
        let (next, last) = if order == Interleaved { (other, rest) } else { (rest, other) };
        thunk(move |m| force(m, next).and_then(|stream| mplus(m, order, stream, last)))
    };
    match stream {
        Stream::Empty => force(m, other),
        Stream::Later(rest) => Ok(Stream::Later(merged(rest, other))),
        Stream::One(state) => Ok(Stream::More(state, other)),
        Stream::More(state, rest) => Ok(Stream::More(state, merged(rest, other))),
    }
}

/// The states that `step` makes of each state of `stream`.
fn bind(m: &mut Micro, order: Order, stream: Stream, step: Step) -> Result {
    let bound = |rest, step| thunk(move |m| force(m, rest).and_then(|s| bind(m, order, s, step)));
    match stream {
        Stream::Empty => Ok(Stream::Empty),
        Stream::Later(rest) => Ok(Stream::Later(bound(rest, step))),
        Stream::One(state) => step(m, state),
        Stream::More(state, rest) => {
            step(m, state).and_then(|first| mplus(m, order, first, bound(rest, step)))
        }
    }
}

fn bind_all(m: &mut Micro, stream: Stream, goals: &[Goal], scope: &Scope) -> Result {
    goals.iter().try_fold(stream, |stream, goal| {
        let (goal, scope) = (goal.clone(), scope.clone());
        bind(m, Interleaved, stream, Rc::new(move |m, state| run(m, &goal, &scope, state)))
    })
}

/// The meaning of each goal. `scope` gives the values of its variables.
fn run(m: &mut Micro, goal: &Goal, scope: &Scope, mut state: State) -> Result {
    let (links, terms) = (&m.program.clone().links, goal.parts().0);
    terms.iter().try_for_each(|term| links.validate(term, false))?;
    let args = terms.iter().map(|term| scope.instantiate(term)).collect::<Result<Vec<_>>>()?;
    deeper(|| match goal.view() {
        GoalView::Eq(..) => unify(m, &args[0], &args[1], state),
        GoalView::Conj(goals) => bind_all(m, Stream::One(state), goals, scope),
        GoalView::Disj(goals) => either(m, Interleaved, (goals[..].into(), 0), scope, state),
        GoalView::DisjInOrder(goals) => either(m, Sequential, (goals[..].into(), 0), scope, state),
        GoalView::Exist(vars, body) => {
            let mut scope = scope.clone();
            vars.iter().for_each(|&var| scope.insert(var, state.substitution.fresh().into()));
            run(m, body, &scope, state)
        }
        GoalView::Suspend(body) => {
            let (body, scope) = (body.clone(), scope.clone());
            m.work
                .meter
                .tick()
                .map(|()| Stream::Later(thunk(move |m| run(m, &body, &scope, state))))
        }
        GoalView::Call(relation, _) => call(m, relation, args, state),
        GoalView::Post(name, _) if links.is_hooked(*name) => {
            let target = links.hook(*name, SignatureKind::Constraint, args.len())?;
            m.work.goals_posted += 1;
            settled(m, state, |engine| engine.post(target, &args))
        }
        GoalView::Apply(name, _, inner) if links.is_hooked(*name) => {
            let target = links.hook(*name, SignatureKind::Operator, args.len())?;
            let closure = Closure::new(inner, scope, m.relation.take());
            m.work.goals_posted += 1;
            settled(m, state, |engine| engine.post_goal(target, &args, closure))
        }
        GoalView::Apply(name, ..) if links.is_channel(*name) => {
            Err(Error::cannot_wait("the micro search", name.as_str()))
        }
        // The other names stand for goals.
        GoalView::Post(name, args) => run(m, &links.expand(*name, args, None)?, scope, state),
        GoalView::Apply(name, args, g) => {
            run(m, &links.expand(*name, args, Some(g))?, scope, state)
        }
        GoalView::Satisfiable => prove(m, Purpose::Interim, state),
        GoalView::Ifa(clauses) => first_of(m, clauses, false, scope, state),
        GoalView::Ifu(clauses) => first_of(m, clauses, true, scope, state),
        GoalView::EqUnchecked(..) => {
            settled(m, state, |it| Halt::unless(it.binder::<false>().unify(&args[0], &args[1])))
        }
        GoalView::Unique(_) => unify(m, &state.substitution.unique(), &args[0], state),
        GoalView::CopyTerm(..) => unify(m, &state.copy_term(&args[0])?, &args[1], state),
        GoalView::Facts(facts, _) => {
            run(m, &facts.cases(&args, &state.substitution)?, scope, state)
        }
        GoalView::Project(terms, host) => {
            let (host, (scope, values)) =
                (host.clone(), scope.for_host(terms, &state.substitution)?);
            m.work.meter.tick()?;
            Ok(Stream::Later(thunk(move |m| run(m, &host.call(&values)?, &scope, state))))
        }
    })
}

fn unify(m: &mut Micro, left: &Term, right: &Term, state: State) -> Result {
    m.work.stats.unifications += 1;
    settled(m, state, |engine| engine.unify(left, right))
}

fn call(m: &mut Micro, relation: &Relation, args: Vec<Term>, state: State) -> Result {
    Arity::Exactly(relation.arity()).check(relation.name(), args.len())?;
    let (body, mut scope) = (m.program.body(relation)?, Scope::new());
    relation.params().iter().zip(args).for_each(|(&param, arg)| scope.insert(param, arg));
    m.work.stats.calls += 1;
    m.relation = m.program.links.is_goal_constraint(&body).then(|| relation.clone());
    run(m, &body, &scope, state)
}

/// Some goals, and the position of the first that has not run.
type Rest = (Rc<[Goal]>, usize);

fn either(m: &mut Micro, order: Order, rest: Rest, scope: &Scope, mut state: State) -> Result {
    match &rest.0[rest.1..] {
        [] => Ok(Stream::Empty),
        [last] => run(m, last, scope, state),
        [first, ..] => {
            m.work.meter.tick()?;
            let (others, outer, copy) = ((rest.0.clone(), rest.1 + 1), scope.clone(), state.fork());
            let stream = run(m, first, scope, state)?;
            mplus(m, order, stream, thunk(move |m| either(m, order, others, &outer, copy)))
        }
    }
}

/// `conda`, or `condu` if `once`. A test passes only if its constraints have a solution.
fn first_of(m: &mut Micro, all: &[Vec<Goal>], once: bool, scope: &Scope, mut s: State) -> Result {
    let Some((clause, others)) = all.split_first() else { return Ok(Stream::Empty) };
    let others = if once { ifu(others.to_vec()) } else { ifa(others.to_vec()) };
    let (outer, copy) = (scope.clone(), s.fork());
    let otherwise = thunk(move |m| run(m, &others, &outer, copy));
    let (test, then) = clause.split_at(clause.len().min(1));
    s.tests.enter();
    let stream = bind_all(m, Stream::One(s), test, scope)?;
    let stream = bind(m, Interleaved, stream, Rc::new(|m, state| prove(m, Purpose::Test, state)))?;
    commit(m, stream, once, (then.to_vec(), scope.clone(), otherwise))
}

fn commit(m: &mut Micro, test: Stream, once: bool, arms: (Vec<Goal>, Scope, Thunk)) -> Result {
    match (test, arms) {
        (Stream::Later(test), arms) => {
            Ok(Stream::Later(thunk(move |m| force(m, test).and_then(|s| commit(m, s, once, arms)))))
        }
        (Stream::Empty, (.., otherwise)) => force(m, otherwise),
        (Stream::More(s, _), (then, scope, _)) if once => {
            bind_all(m, Stream::One(s), &then, &scope)
        }
        (states, (then, scope, _)) => bind_all(m, states, &then, &scope),
    }
}

/// Makes a change. `settle` then calls **`process_prefix`** on each domain that watches an unknown
/// which has been bound, until none has more to do. The goals that domains have deferred follow.
fn settled(m: &mut Micro, mut s: State, change: impl FnOnce(&mut Engine) -> Outcome) -> Result {
    let survived =
        m.attempt(&mut s, |mut engine| change(&mut engine).and_then(|()| engine.settle()))?;
    match (survived, mem::take(&mut m.work.agenda.deferred)) {
        (None, _) => Ok(Stream::Empty),
        (Some(()), goals) if goals.is_empty() => Ok(Stream::One(s)),
        (Some(()), goals) => {
            m.work.meter.tick()?;
            run(m, &conj(goals), &Scope::new(), s)
        }
    }
}

fn prove(m: &mut Micro, purpose: Purpose, state: State) -> Result {
    settled(m, state, |engine| engine.require_witness(purpose, u64::MAX).map(drop))
}

/// Runs the goals that the domains' **`enforce`** hooks ask for, such as to label finite domains,
/// until they ask for none. The constraints that are left must have a solution.
fn finish(m: &mut Micro, mut state: State) -> Result {
    let query = m.query.clone();
    match m.attempt(&mut state, |mut engine| engine.enforce(&query))? {
        None => Ok(Stream::Empty),
        Some(None) => prove(m, Purpose::Answer, state),
        Some(Some(goal)) => {
            m.work.meter.tick()?;
            let stream = run(m, &goal, &Scope::new(), state)?;
            deeper(|| bind(m, Sequential, stream, Rc::new(finish)))
        }
    }
}

/// One search.
pub(crate) struct Micro {
    program: Rc<Program>,
    pub(crate) work: Work,
    /// The term whose value each answer gives.
    query: Term,
    rest: Option<Thunk>,
    /// The relation just called, if its body is one constraint on a goal, which prints as its name.
    relation: Option<Relation>,
}

impl Micro {
    pub(crate) fn new(
        program: Rc<Program>,
        query: Term,
        goal: Goal,
        scope: Scope,
        s: State,
    ) -> Self {
        let start = move |m: &mut Self| run(m, &goal, &scope, s);
        let rest = Some(thunk(|m| start(m).and_then(|s| bind(m, Interleaved, s, Rc::new(finish)))));
        Self { work: Work::new(program.clone()), program, query, rest, relation: None }
    }

    /// Forces the stream until it has a state, for the domains' **`reify`** hooks to describe, or
    /// until the count of steps passes `until`.
    pub(crate) fn next_answer(&mut self, until: u64) -> Result<Poll<Option<Answer>>> {
        self.work.meter.check_next_step();
        while self.work.meter.steps() < until {
            let Some(rest) = self.rest.take() else {
                return self.work.assumptions.check().map(|()| Poll::Ready(None));
            };
            let state;
            (state, self.rest) = match force(self, rest)? {
                Stream::Empty => (None, None),
                Stream::Later(rest) => (None, Some(rest)),
                Stream::One(state) => (Some(state), None),
                Stream::More(state, rest) => (Some(state), Some(rest)),
            };
            let (Some(mut state), query) = (state, self.query.clone()) else { continue };
            if let Some(answer) = self.attempt(&mut state, |engine| engine.reify(&query, true))? {
                return Ok(Poll::Ready(Some(answer)));
            }
        }
        Ok(Poll::Pending)
    }

    /// Lets the domains work on a state. `None` if it fails.
    fn attempt<T>(
        &mut self,
        s: &mut State,
        f: impl FnOnce(Engine) -> Outcome<T>,
    ) -> Result<Option<T>> {
        let outcome = f(Engine { links: &self.program.links, state: s, work: &mut self.work });
        outcome.map(Some).or_else(|halt| self.work.fail(halt).map(|()| None))
    }
}

//! The events that say where a search is. None of this runs unless a subscriber wants them.

use std::{cell::RefCell, fmt, rc::Rc};

use tracing::{Level, enabled, trace};

use super::{
    machine::Machine,
    matcher::Matcher,
    task::{Point, Task},
};
use crate::{
    compile::{Code, Op, Pattern, Site},
    state::{Agenda, Binder, State},
    term::{Symbol, Term, Walk},
};

#[derive(Default)]
pub(super) struct Observer {
    /// The site of the code that the running operation is about to enter.
    entering: Option<Site>,
    /// The last operation that started.
    attempt: Option<Attempt>,
    reported_steps: u64,
}

/// An operation, and its branch as it was before the operation ran.
struct Attempt {
    point: Point,
    state: RefCell<State>,
    registers: Vec<Term>,
    /// The name that the source gives it, where its code does not say.
    name: Option<Symbol>,
}

impl Observer {
    pub(super) fn is_wanted() -> bool {
        enabled!(target: "kanren::call", Level::TRACE)
            || enabled!(target: "kanren::fail", Level::TRACE)
            || enabled!(target: "kanren::step", Level::TRACE)
    }
}

impl Machine {
    /// Reports on the operation that `task` is about to run.
    #[cold]
    pub(super) fn observe(&mut self, task: &mut Task) {
        let Some(observer) = &mut self.observer else { return };
        // Each call gets its own header for the shared code, so that branches need carry no depth.
        if let Some(site) = observer.entering.take() {
            task.point.code = Rc::new(Code { site, ..Code::clone(&task.point.code) });
        }
        let Point { code, next, .. } = &task.point;
        let (site, origin) = (code.site, code.origin(*next));
        let called = match code.ops[*next] {
            Op::Call(_, name, _) => Some(name),
            Op::Late(..) => origin.procedure,
            _ => None,
        };
        observer.entering = match called {
            Some(name) => Some(Site { relation: Some(name), depth: site.depth + 1 }),
            None => matches!(code.ops[*next], Op::Late(..)).then_some(site),
        };
        let name = match code.ops[*next] {
            Op::Post(target, _) => Some(target.name),
            _ => called,
        };
        let (state, registers) = (task.state.fork().into(), self.registers.clone());
        let attempt = Attempt { point: task.point.clone(), state, registers, name };
        if let Some(name) = called {
            let (place, depth) = (origin.place.map(Symbol::as_str), site.depth);
            trace!(target: "kanren::call", relation = name.as_str(), goal = %attempt, place, depth);
        }
        observer.attempt = Some(attempt);
        self.report_steps(site);
    }

    /// Reports that the last operation ended its branch.
    #[cold]
    pub(super) fn observe_failure(&mut self) {
        let Some(attempt) = self.observer.as_mut().and_then(|it| it.attempt.take()) else { return };
        let Point { code, next, .. } = &attempt.point;
        let (relation, depth) = (code.site.relation.map(Symbol::as_str), code.site.depth);
        let place = code.origin(*next).place.map(Symbol::as_str);
        trace!(target: "kanren::fail", relation, goal = %attempt, place, depth);
        self.report_steps(code.site);
    }

    fn report_steps(&mut self, site: Site) {
        let Some(observer) = &mut self.observer else { return };
        let steps = self.work.meter.steps() - observer.reported_steps;
        observer.reported_steps += steps;
        if steps > 0 {
            trace!(target: "kanren::step", relation = site.relation.map(Symbol::as_str), steps);
        }
    }
}

/// The operation as a goal, with the values that its arguments had.
impl fmt::Display for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Point { code, frame, next } = &self.point;
        let name = self.name.map_or("", Symbol::as_str);
        let (name, args): (_, Vec<&Pattern>) = match &code.ops[*next] {
            Op::Unify(left, right) => ("==", vec![left, right]),
            Op::UnifyUnchecked(left, right) => ("==-no-check", vec![left, right]),
            Op::CopyTerm(original, copy) => ("copy-termo", vec![original, copy]),
            Op::Unique(term) => ("unique", vec![term]),
            Op::Post(_, args) | Op::Call(_, _, args) => (name, args.iter().collect()),
            Op::Late(..) => return write!(f, "({name} ...)"),
            Op::PostGoal(post) | Op::Subscribe(post) => {
                return write!(f, "({} ...)", post.target.name);
            }
            Op::Receive => return f.write_str("a stored answer"),
            Op::Rows(_) => return f.write_str("a row of facts"),
            Op::Enforce | Op::Prove(_) => {
                return f.write_str("the remaining constraints");
            }
            _ => return f.write_str("fail"),
        };
        let (mut state, mut registers) = (self.state.borrow_mut().fork(), self.registers.clone());
        let binder = Binder { state: &mut state, agenda: &mut Agenda::default() };
        let mut matcher = Matcher { binder, frame, registers: &mut registers };
        write!(f, "({name}")?;
        for arg in args {
            let arg = matcher.build(arg);
            match matcher.binder.state.substitution.walk_all(&arg) {
                Ok(value) => write!(f, " {value}")?,
                Err(_) => f.write_str(" #<cyclic>")?,
            }
        }
        f.write_str(")")
    }
}

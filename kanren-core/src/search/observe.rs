//! The events that say where a search is. None of this runs unless a subscriber wants them.

use std::{cell::RefCell, fmt, rc::Rc};

use tracing::{Level, Metadata, dispatcher, level_filters::LevelFilter, trace};
use tracing_core::{Kind, callsite::DefaultCallsite};

use super::{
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
    /// Whether the subscriber may want any of these events.
    ///
    /// `tracing::enabled!` would ask it about one event. Per-layer filters remember that answer
    /// and apply it to whichever event comes next, which would be the host's. To register a
    /// callsite asks the same question, and leaves no such memory.
    pub(super) fn is_wanted() -> bool {
        macro_rules! events_of {
            ($target:literal) => {{
                static CALLSITE: DefaultCallsite = DefaultCallsite::new(&METADATA);
                static METADATA: Metadata<'static> = tracing_core::metadata! {
                    name: $target,
                    target: $target,
                    level: Level::TRACE,
                    fields: &[],
                    callsite: &CALLSITE,
                    kind: Kind::EVENT,
                };
                &METADATA
            }};
        }
        let events =
            [events_of!("kanren::call"), events_of!("kanren::fail"), events_of!("kanren::step")];
        LevelFilter::current() == LevelFilter::TRACE
            && dispatcher::get_default(|subscriber| {
                events.iter().any(|metadata| !subscriber.register_callsite(metadata).is_never())
            })
    }

    /// Reports on the operation that `task` is about to run.
    #[cold]
    pub(super) fn starting(&mut self, task: &mut Task, registers: &[Term], steps: u64) {
        // Each call gets its own header for the shared code, so that branches need carry no depth.
        if let Some(site) = self.entering.take() {
            task.point.code = Rc::new(Code { site, ..Code::clone(&task.point.code) });
        }
        let Point { code, next, .. } = &task.point;
        let (site, origin) = (code.site, code.origin(*next));
        let called = match code.ops[*next] {
            Op::Call(_, name, _) => Some(name),
            Op::Late(..) => origin.procedure,
            _ => None,
        };
        self.entering = match called {
            Some(name) => Some(Site { relation: Some(name), depth: site.depth + 1 }),
            None => matches!(code.ops[*next], Op::Late(..)).then_some(site),
        };
        let name = match code.ops[*next] {
            Op::Post(target, _) => Some(target.name),
            _ => called,
        };
        let (state, registers) = (task.state.fork().into(), registers.to_vec());
        let attempt = Attempt { point: task.point.clone(), state, registers, name };
        if let Some(name) = called {
            let (place, depth) = (origin.place.map(Symbol::as_str), site.depth);
            trace!(target: "kanren::call", relation = name.as_str(), goal = %attempt, place, depth);
        }
        self.attempt = Some(attempt);
        self.report_steps(site, steps);
    }

    /// Reports that the last operation ended its branch.
    #[cold]
    pub(super) fn failed(&mut self, steps: u64) {
        let Some(attempt) = self.attempt.take() else { return };
        let Point { code, next, .. } = &attempt.point;
        let (relation, depth) = (code.site.relation.map(Symbol::as_str), code.site.depth);
        let place = code.origin(*next).place.map(Symbol::as_str);
        trace!(target: "kanren::fail", relation, goal = %attempt, place, depth);
        self.report_steps(code.site, steps);
    }

    fn report_steps(&mut self, site: Site, total: u64) {
        let steps = total - self.reported_steps;
        self.reported_steps += steps;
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

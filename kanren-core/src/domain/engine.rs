//! Propagation: runs the domains on one branch until none has more to do.

use super::{Links, SignatureKind, Spawn, Target, Unifier};
use crate::{
    error::{Halt, Outcome},
    goal::Closure,
    limits::{Meter, Stats},
    state::{Agenda, Binder, Overlay, State, Unify, Watch},
    term::{Symbol, Term},
};

/// What all branches of a search share.
#[derive(Default)]
pub(crate) struct Work {
    pub(crate) agenda: Agenda,
    pub(crate) meter: Meter,
    pub(crate) stats: Stats,
    /// The searches that domains have asked for and that have not started.
    pub(crate) spawns: Vec<Spawn>,
    pub(crate) channel_count: usize,
    /// At most one of each type.
    pub(crate) run_locals: Vec<Box<dyn std::any::Any>>,
    /// Whether the branch is a copy that [`Context::suppose`](super::Context::suppose) will drop.
    pub(crate) is_supposing: bool,
}

pub(crate) struct Engine<'a> {
    pub(crate) links: &'a Links,
    pub(crate) state: &'a mut State,
    pub(crate) work: &'a mut Work,
}

impl Engine<'_> {
    #[inline]
    pub(crate) fn reborrow(&mut self) -> Engine<'_> {
        Engine { links: self.links, state: self.state, work: self.work }
    }

    #[inline]
    pub(crate) fn binder<const CHECKED: bool>(&mut self) -> Binder<'_, CHECKED> {
        Binder { state: self.state, agenda: &mut self.work.agenda }
    }

    /// Unifies, and leaves the consequences on the agenda.
    #[inline]
    pub(crate) fn unify(&mut self, left: &Term, right: &Term) -> Outcome {
        Halt::unless(self.binder::<true>().unify(left, right))
    }

    /// Posts, and leaves the consequences on the agenda.
    #[inline]
    pub(crate) fn post(&mut self, target: Target, args: &[Term]) -> Outcome {
        self.work.stats.posts += 1;
        tracing::trace!(target: "kanren::post", constraint = %target.name, ?args);
        self.links.domains[target.domain].post(self.reborrow(), target, args)
    }

    pub(crate) fn post_goal(&mut self, target: Target, args: &[Term], goal: Closure) -> Outcome {
        self.work.stats.posts += 1;
        tracing::trace!(target: "kanren::post", constraint = %target.name, ?args);
        self.links.domains[target.domain].post_goal(self.reborrow(), target, args, goal)
    }

    pub(crate) fn post_by_name(&mut self, name: Symbol, args: &[Term]) -> Outcome {
        self.post(self.links.hook(name, SignatureKind::Constraint, args.len())?, args)
    }

    /// Works off the agenda.
    #[inline]
    pub(crate) fn settle(&mut self) -> Outcome {
        if self.work.agenda.is_empty() { Ok(()) } else { self.propagate() }
    }

    fn propagate(&mut self) -> Outcome {
        loop {
            if let Some((left, right)) = self.work.agenda.extensions.pop() {
                self.unify_extensions(&left, &right)?;
            } else if let Some(watches) = self.work.agenda.woken.pop() {
                watches.iter().try_for_each(|watch| self.wake(watch))?;
            } else if let Some(watches) = self.work.agenda.constrained.pop() {
                watches
                    .iter()
                    .filter(|watch| watch.is_close)
                    .try_for_each(|watch| self.wake(watch))?;
            } else {
                return Ok(());
            }
        }
    }

    #[inline]
    fn wake(&mut self, watch: &Watch) -> Outcome {
        if self.state.is_spent(watch) {
            return Ok(());
        }
        if let Some(spent) = &watch.spent {
            self.state.substitution.bind(spent, Term::NIL);
        }
        self.work.meter.tick()?;
        self.work.stats.wakeups += 1;
        let domain = &self.links.domains[watch.domain()];
        tracing::trace!(target: "kanren::wake", domain = domain.name(), unknown = %watch.unknown);
        domain.process_prefix(self.reborrow(), watch.domain(), &watch.unknown, &watch.note)
    }

    fn unify_extensions(&mut self, left: &Term, right: &Term) -> Outcome {
        self.work.meter.tick()?;
        let needs = Unifier::ask(self.links, &Overlay::new(&self.state.substitution), left, right)?;
        needs.equations.iter().try_for_each(|(left, right)| self.unify(left, right))?;
        needs.constraints.iter().try_for_each(|(name, args)| self.post_by_name(*name, args))
    }
}

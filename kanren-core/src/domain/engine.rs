//! Propagation: runs the domains on one branch until none has more to do.
//!
//! A unification calls no domain. It puts the watch lists of the unknowns that it binds on the
//! agenda, and `settle` then calls `process_prefix` for each watch. What a domain binds goes on the
//! same agenda, so propagation is a loop and never a recursion.
//!
//! After `(=/= x y)` and `(== x 1)`, the agenda holds the list of `x`. Its one watch wakes the
//! disequality domain, which now watches `y`. The agenda is then empty, which is the fixpoint.

use std::{cell::RefCell, rc::Rc};

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use super::{
    Explore, Links, SignatureKind, Spawn, Target, Unifier, assumption::Ledger, proof::Focus,
};
use crate::{
    error::{Error, Halt, Outcome},
    goal::{Closure, Goal},
    limits::{Meter, Stats},
    state::{Agenda, Binder, Overlay, State, Unify, Watch, WatchList},
    term::{Kinds, Symbol, Term, Walk},
};

/// What all branches of a search share.
#[derive(Default)]
pub(crate) struct Work {
    pub(crate) agenda: Agenda,
    pub(crate) meter: Meter,
    pub(crate) stats: Stats,
    /// The constraints that goals have posted, without those that domains have.
    pub(crate) goals_posted: u64,
    /// The searches that domains have asked for and that have not started.
    pub(crate) spawns: Vec<Spawn>,
    pub(crate) channel_count: usize,
    /// At most one of each type.
    pub(crate) run_locals: Vec<Box<dyn std::any::Any>>,
    pub(crate) mode: Mode,
    /// See [`Answers::with_witnesses`](crate::Answers::with_witnesses).
    pub(crate) keeps_witnesses: bool,
    pub(super) focus: Option<Focus>,
    pub(crate) explorer: Option<Rc<dyn Explore>>,
    pub(crate) assumptions: Ledger,
    /// By tag, the ground terms that stand for those equal to them, where there is no normal form.
    pub(super) representatives: RefCell<HashMap<Symbol, IndexSet<Term, DefaultHashBuilder>>>,
    /// Stays empty. It is the list of every unknown that has none.
    pub(super) no_watches: WatchList,
}

impl Work {
    pub(crate) fn new(explorer: Rc<dyn Explore>) -> Self {
        Self { explorer: Some(explorer), ..Self::default() }
    }

    /// Clears up after a branch that failed, or else passes on its error.
    #[inline]
    pub(crate) fn fail(&mut self, halt: Halt) -> Result<(), Error> {
        if let Halt::Error(error) = halt {
            return Err(*error);
        }
        self.stats.failures += 1;
        self.agenda.clear();
        Ok(())
    }
}

/// Why the branch is a copy that will be dropped, if it is one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mode {
    pub(super) is_supposing: bool,
    pub(super) is_probing: bool,
    pub(crate) is_proving: bool,
    /// Whether that proof has tried values that the program itself might never give.
    pub(crate) has_guessed: bool,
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
        self.state.tests.touch();
        tracing::trace!(target: "kanren::post", constraint = %target.name, ?args);
        self.links.domains[target.domain].post(self.reborrow(), target, args)
    }

    pub(crate) fn post_goal(&mut self, target: Target, args: &[Term], goal: Closure) -> Outcome {
        self.work.stats.posts += 1;
        self.state.tests.touch();
        tracing::trace!(target: "kanren::post", constraint = %target.name, ?args);
        self.links.domains[target.domain].post_goal(self.reborrow(), target, args, goal)
    }

    pub(crate) fn post_by_name(&mut self, name: Symbol, args: &[Term]) -> Outcome {
        self.post(self.links.hook(name, SignatureKind::Constraint, args.len())?, args)
    }

    /// The goal of the first domain that has something to enforce before `query` is reified.
    pub(crate) fn enforce(&mut self, query: &Term) -> Outcome<Option<Goal>> {
        for domain in &self.links.domains {
            if let Some(goal) = domain.enforce(self.reborrow(), query)? {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    /// Works off the agenda.
    #[inline]
    pub(crate) fn settle(&mut self) -> Outcome {
        if self.work.agenda.is_at_fixpoint() { Ok(()) } else { self.propagate() }
    }

    fn propagate(&mut self) -> Outcome {
        self.state.tests.touch();
        loop {
            if let Some((left, right)) = self.work.agenda.extensions.pop() {
                self.unify_extensions(&left, &right)?;
            } else if let Some(watches) = self.work.agenda.bound.pop() {
                self.wake_bound(&watches)?;
            } else if let Some(watches) = self.work.agenda.due.pop() {
                self.wake_all(&watches)?;
            } else {
                return Ok(());
            }
        }
    }

    /// The unknown of these watches has been bound. Its value takes over its kinds.
    #[inline]
    fn wake_bound(&mut self, watches: &WatchList) -> Outcome {
        let Some(unknown) = watches.unknown().map(|it| it.as_term()) else { return Ok(()) };
        let kinds = watches.kinds();
        // If the value is an unknown, the domains mostly restrict it themselves, along with a watch.
        let must_pass_on = kinds != Kinds::ANY && {
            let known = self.kinds(unknown);
            Halt::unless(known.meets(kinds))?;
            !known.is_within(kinds)
        };
        if let Some(annex) = watches.annex().filter(|annex| !annex.keyed.is_empty()) {
            let value = self.state.substitution.walk_all(unknown).ok();
            match value.filter(|value| value.is_ground() && value.extensions().next().is_none()) {
                Some(value) => {
                    let mut lists = value.subterms().filter_map(|part| annex.keyed.get(part));
                    lists.try_for_each(|list| self.wake_all(list))?;
                }
                None => annex.keyed.values().try_for_each(|list| self.wake_all(list))?,
            }
        }
        self.wake_all(watches)?;
        if must_pass_on {
            self.restrict(unknown, kinds)?;
        }
        if let Some(annex) = watches.annex().filter(|_| !self.work.mode.is_probing) {
            self.wake_all(&annex.quiet)?;
            self.wake_all(&annex.close)?;
        }
        Ok(())
    }

    #[inline]
    fn wake_all(&mut self, watches: &WatchList) -> Outcome {
        watches.iter().try_for_each(|watch| self.wake(watch))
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
        domain.process_prefix(self.reborrow(), &watch.unknown, &watch.note)
    }

    fn unify_extensions(&mut self, left: &Term, right: &Term) -> Outcome {
        self.work.meter.tick()?;
        let needs = Unifier::ask(self.links, &Overlay::new(&self.state.substitution), left, right)?;
        needs.equations.iter().try_for_each(|(left, right)| self.unify(left, right))?;
        needs.constraints.iter().try_for_each(|(name, args)| self.post_by_name(*name, args))
    }
}

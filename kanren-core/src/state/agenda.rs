//! Real unification, and the work that it leaves for the domains.

use super::{State, Unify, WatchList};
use crate::{
    goal::Goal,
    term::{Term, Unknown, Walk},
};

/// What must be done before the branch is at a fixpoint again.
#[derive(Default)]
pub(crate) struct Agenda {
    /// The lists of the unknowns that were bound.
    pub(crate) bound: Vec<WatchList>,
    /// Watches that wake for another reason: they are close, or came after the binding.
    pub(crate) due: Vec<WatchList>,
    pub(crate) extensions: Vec<(Term, Term)>,
    /// The goals that domains want run after the fixpoint.
    pub(crate) deferred: Vec<Goal>,
}

impl Agenda {
    #[inline]
    pub(crate) fn is_at_fixpoint(&self) -> bool {
        self.bound.is_empty() && self.extensions.is_empty() && self.due.is_empty()
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if !self.is_at_fixpoint() || !self.deferred.is_empty() {
            self.bound.clear();
            self.due.clear();
            self.extensions.clear();
            self.deferred.clear();
        }
    }
}

/// Binds in a state, with the occurs check if `CHECKED`.
pub(crate) struct Binder<'a, const CHECKED: bool = true> {
    pub(crate) state: &'a mut State,
    pub(crate) agenda: &'a mut Agenda,
}

impl<const CHECKED: bool> Walk for Binder<'_, CHECKED> {
    #[inline]
    fn walk<'a>(&'a self, term: &'a Term) -> &'a Term {
        self.state.substitution.walk(term)
    }
}

impl<const CHECKED: bool> Unify for Binder<'_, CHECKED> {
    const OCCURS_CHECK: bool = CHECKED;

    #[inline]
    fn record(&mut self, unknown: &Unknown, value: Term) {
        if let Some(watches) = self.state.watches.get(unknown) {
            self.agenda.bound.push(watches.clone());
        }
        if CHECKED || !value.has_unknowns() {
            self.state.substitution.bind(unknown, value);
        } else {
            self.state.substitution.bind_shared(unknown, value);
        }
    }

    fn postpone(&mut self, left: Term, right: Term) {
        self.agenda.extensions.push((left, right));
    }
}

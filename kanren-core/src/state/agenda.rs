//! Real unification, and the work that it leaves for the domains.

use super::{State, Unify, WatchList};
use crate::term::{Term, Unknown, Walk};

/// What must be done before the branch is at a fixpoint again.
#[derive(Default)]
pub(crate) struct Agenda {
    pub(crate) woken: Vec<WatchList>,
    /// The lists of unknowns that have got a new watch, for those who watch closely.
    pub(crate) constrained: Vec<WatchList>,
    pub(crate) extensions: Vec<(Term, Term)>,
}

impl Agenda {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.woken.is_empty() && self.extensions.is_empty() && self.constrained.is_empty()
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if !self.is_empty() {
            self.woken.clear();
            self.extensions.clear();
            self.constrained.clear();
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
    fn bind(&mut self, unknown: &Unknown, value: Term) {
        if let Some(watches) = self.state.watches.get(unknown) {
            self.agenda.woken.push(watches.clone());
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

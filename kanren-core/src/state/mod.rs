//! What one branch of the search knows, and how unification adds to it.

mod agenda;
mod open_tests;
mod overlay;
mod stores;
mod substitution;
mod unify;
mod watch;

pub(crate) use agenda::{Agenda, Binder};
pub(crate) use overlay::{Overlay, Prefix};
pub(crate) use substitution::Substitution;
pub(crate) use unify::Unify;
pub(crate) use watch::{Watch, WatchList};

use std::num::NonZeroU16;

use hashbrown::HashMap;

use crate::{
    error::Error,
    goal::Scope,
    term::{Term, Walk},
};

/// Most forks are followed by a change, which copies a path, so the nodes are narrow.
type Trie<T> = crate::trie::Trie<T, 4>;

/// cKanren's package. It is not `Clone`, because a copy must go through [`State::fork`].
#[derive(Default)]
pub(crate) struct State {
    pub(crate) substitution: Substitution,
    pub(crate) watches: watch::Watches,
    pub(crate) stores: stores::Stores,
    pub(crate) tests: open_tests::OpenTests,
    /// The last search for a witness ended without a proof.
    pub(crate) is_unproven: bool,
    /// How much of the search is behind the first side of the next choice, if a domain has said.
    pub(crate) odds: Option<Odds>,
}

/// A `part` of a `whole`, with `0 < part < whole`.
#[derive(Clone, Copy)]
pub(crate) struct Odds {
    pub(crate) part: NonZeroU16,
    pub(crate) whole: u16,
}

pub(crate) struct Checkpoint {
    bindings: substitution::Moment,
    watches: watch::Watches,
    stores: stores::Stores,
    tests: open_tests::OpenTests,
}

impl State {
    /// A copy that can change independently.
    #[inline]
    pub(crate) fn fork(&mut self) -> Self {
        Self {
            substitution: self.substitution.fork(),
            watches: self.watches.clone(),
            stores: self.stores.clone(),
            tests: self.tests,
            is_unproven: false,
            odds: None,
        }
    }

    /// Marks a moment to come back to. Checkpoints are restored or dropped newest first.
    #[inline]
    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let (watches, stores) = (self.watches.clone(), self.stores.clone());
        Checkpoint { bindings: self.substitution.moment(), watches, stores, tests: self.tests }
    }

    /// The state must not have been [forked](Self::fork) since, for a copy that is still to run.
    #[inline]
    pub(crate) fn restore(&mut self, checkpoint: Checkpoint) {
        self.substitution.restore(checkpoint.bindings);
        (self.watches, self.stores) = (checkpoint.watches, checkpoint.stores);
        self.tests = checkpoint.tests;
    }

    /// Whether nothing has been added since the checkpoint.
    pub(crate) fn is_still(&self, checkpoint: &Checkpoint) -> bool {
        self.substitution.is_still(&checkpoint.bindings)
            && self.watches.0.is(&checkpoint.watches.0)
            && self.stores.is(&checkpoint.stores)
    }

    /// `term` with unknowns for its variables. Those that `scope` lacks are added to it.
    pub(crate) fn introduce(&mut self, term: &Term, scope: &mut Scope) -> Result<Term, Error> {
        for leaf in term.variables() {
            let var = leaf.as_var().ok_or_else(|| Error::out_of_scope(leaf))?;
            if scope.get(var).is_none() {
                scope.insert(var, self.substitution.fresh().into());
            }
        }
        Ok(term.instantiate(|var| scope.get(var).cloned()))
    }

    /// The value of `original`, with new unknowns in place of its own.
    pub(crate) fn copy_term(&mut self, original: &Term) -> Result<Term, Error> {
        let original = self.substitution.walk_all(original)?;
        let mut copies = HashMap::<Term, Term>::new();
        Ok(original.substitute(|leaf| {
            let copy = copies.entry(leaf.clone());
            Some(copy.or_insert_with(|| self.substitution.fresh().into()).clone())
        }))
    }

    /// Whether no domain has ever left anything in this branch.
    #[inline]
    pub(crate) fn is_unconstrained(&self) -> bool {
        self.watches.0.is(&Trie::default()) && self.stores.is(&stores::Stores::default())
    }

    /// Whether another watch of the same group has woken.
    #[inline]
    pub(crate) fn is_spent(&self, watch: &Watch) -> bool {
        watch.spent.as_ref().is_some_and(|spent| self.substitution.get(spent).is_some())
    }
}

//! What one branch of the search knows, and how unification adds to it.

mod agenda;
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

/// Most forks are followed by a change, which copies a path, so the nodes are narrow.
type Trie<T> = crate::trie::Trie<T, 4>;

/// cKanren's package. It is not `Clone`, because a copy must go through [`State::fork`].
#[derive(Default)]
pub(crate) struct State {
    pub(crate) substitution: Substitution,
    pub(crate) watches: watch::Watches,
    pub(crate) stores: stores::Stores,
    /// The last search for a witness ended without a proof.
    pub(crate) is_unproven: bool,
}

impl State {
    /// A copy that can change independently.
    #[inline]
    pub(crate) fn fork(&mut self) -> Self {
        Self {
            substitution: self.substitution.fork(),
            watches: self.watches.clone(),
            stores: self.stores.clone(),
            is_unproven: false,
        }
    }

    /// Whether nothing has been added to this fork of `original`.
    pub(crate) fn is_still(&self, original: &Self) -> bool {
        self.substitution.shared.is(&original.substitution.shared)
            && self.watches.0.is(&original.watches.0)
            && self.stores.is(&original.stores)
    }

    /// Whether another watch of the same group has woken.
    #[inline]
    pub(crate) fn is_spent(&self, watch: &Watch) -> bool {
        watch.spent.as_ref().is_some_and(|spent| self.substitution.get(spent).is_some())
    }
}

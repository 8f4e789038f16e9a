//! The triangular substitution of one branch.

use super::Trie;
use crate::term::{Mark, Term, Unknown, Walk};

/// A branch numbers its unknowns in order of birth. One that was born after the last fork is
/// private: no other branch can reach it, so it is bound in its own cell. The rest go in the trie.
#[derive(Default)]
pub(crate) struct Substitution {
    pub(super) shared: Trie<Term>,
    first_private: u64,
    next_index: u64,
}

impl Substitution {
    #[inline]
    pub(crate) fn fresh(&mut self) -> Unknown {
        self.next_index += 1;
        Unknown::new(self.next_index - 1)
    }

    /// Numbered above those of answers and of [`Term::unique`].
    pub(crate) fn unique(&mut self) -> Term {
        self.next_index += 1;
        Term::unique_numbered((1 << 32) + self.next_index)
    }

    #[inline]
    pub(crate) fn fork(&mut self) -> Self {
        self.first_private = self.next_index;
        Self { shared: self.shared.clone(), ..*self }
    }

    /// Binds an unbound `unknown` to a `value` in which it does not occur.
    #[inline]
    pub(crate) fn bind(&mut self, unknown: &Unknown, value: Term) {
        if unknown.index() >= self.first_private {
            unknown.cell().get_or_init(|| value);
        } else {
            self.bind_shared(unknown, value);
        }
    }

    /// Binds an unbound `unknown` to any `value`. A cycle through a cell would never be freed.
    pub(crate) fn bind_shared(&mut self, unknown: &Unknown, value: Term) {
        unknown.mark(Mark::Mapped);
        *self.shared.entry(unknown.index()) = Some(value);
    }

    #[inline]
    pub(crate) fn get<'a>(&'a self, unknown: &'a Unknown) -> Option<&'a Term> {
        match unknown.cell().get() {
            None if unknown.is_marked(Mark::Mapped) => self.shared.get(unknown.index()),
            value => value,
        }
    }
}

impl Walk for Substitution {
    #[inline]
    fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(value) = term.as_unknown().and_then(|unknown| self.get(unknown)) {
            term = value;
        }
        term
    }
}

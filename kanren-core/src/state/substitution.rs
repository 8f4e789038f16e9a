//! The triangular substitution of one branch.
//!
//! In `(fresh (x) (conde [(fresh (y) (== y 1) (== x y))] [...]))`, `x` is older than the fork, so the
//! other clause can reach it, and its value goes in this branch's trie. `y` is younger, so its value
//! goes in its own cell, where a walk finds it without a lookup.
//!
//! An unknown that is in any branch's trie or trail has the mark `Mapped`. So an empty cell without
//! that mark proves that the unknown is unbound, again without a lookup.

use super::Trie;
use crate::term::{Mark, Term, Unknown, Walk};

/// A branch numbers its unknowns in order of birth. One that was born after the last fork is
/// private: no other branch can reach it, so it is bound in its own cell. The rest go in the trie.
#[derive(Default)]
pub(crate) struct Substitution {
    shared: Trie<Option<Term>>,
    /// If there is one, it takes the place of the trie.
    trail: Option<Box<Trail>>,
    first_private: u64,
    next_index: u64,
}

/// Bindings that are undone, not shared, for a search that has one branch at a time.
#[derive(Clone, Default)]
struct Trail {
    /// By the index of the unknown.
    values: Vec<Option<Term>>,
    /// The indexes that have a value, oldest binding first.
    bound: Vec<usize>,
}

/// What it takes to bring a substitution back to an earlier moment.
pub(super) struct Moment {
    shared: Trie<Option<Term>>,
    bound: usize,
    first_private: u64,
    next_index: u64,
}

#[expect(clippy::cast_possible_truncation, reason = "the trail has a word for each unknown")]
fn position(unknown: &Unknown) -> usize {
    unknown.index() as usize
}

impl Substitution {
    /// Has no effect once the trie is in use.
    pub(crate) fn keep_trail(&mut self) {
        if self.shared.is(&Trie::default()) {
            self.trail.get_or_insert_default();
        }
    }

    #[inline]
    fn trail_len(&self) -> usize {
        self.trail.as_ref().map_or(0, |trail| trail.bound.len())
    }

    #[inline]
    pub(super) fn moment(&mut self) -> Moment {
        let (first_private, next_index) = (self.first_private, self.next_index);
        self.first_private = next_index;
        Moment { shared: self.shared.clone(), bound: self.trail_len(), first_private, next_index }
    }

    /// Since the moment is used up, the unknowns that were private before it are so again.
    #[inline]
    pub(super) fn restore(&mut self, moment: Moment) {
        if let Some(trail) = &mut self.trail {
            trail.bound.drain(moment.bound..).for_each(|index| trail.values[index] = None);
        }
        (self.first_private, self.next_index) = (moment.first_private, moment.next_index);
        self.shared = moment.shared;
    }

    pub(super) fn is_still(&self, moment: &Moment) -> bool {
        self.shared.is(&moment.shared) && self.trail_len() == moment.bound
    }

    #[inline]
    pub(crate) fn fresh(&mut self) -> Unknown {
        self.next_index += 1;
        Unknown::new(self.next_index - 1)
    }

    /// The index of the next unknown.
    pub(crate) fn next_index(&self) -> u64 {
        self.next_index
    }

    /// Leaves the indexes before `index` unused.
    pub(crate) fn skip_to(&mut self, index: u64) {
        self.next_index = self.next_index.max(index);
    }

    /// Numbered above those of answers and of [`Term::unique`].
    pub(crate) fn unique(&mut self) -> Term {
        self.next_index += 1;
        Term::unique_numbered((1 << 32) + self.next_index)
    }

    #[inline]
    pub(crate) fn fork(&mut self) -> Self {
        self.first_private = self.next_index;
        Self { shared: self.shared.clone(), trail: self.trail.clone(), ..*self }
    }

    /// Binds an unbound `unknown` to a `value` in which it does not occur.
    #[inline]
    pub(crate) fn bind(&mut self, unknown: &Unknown, value: Term) {
        debug_assert!(self.get(unknown).is_none(), "{unknown} is bound already");
        if unknown.index() >= self.first_private {
            unknown.cell().get_or_init(|| value);
        } else {
            self.bind_shared(unknown, value);
        }
    }

    /// Binds an unbound `unknown` to any `value`. A cycle through a cell would never be freed.
    pub(crate) fn bind_shared(&mut self, unknown: &Unknown, value: Term) {
        unknown.mark(Mark::Mapped);
        let Some(trail) = &mut self.trail else {
            *self.shared.entry(unknown.index()) = Some(value);
            return;
        };
        let position = position(unknown);
        if trail.values.len() <= position {
            trail.values.resize(position + 1, None);
        }
        trail.values[position] = Some(value);
        trail.bound.push(position);
    }

    #[inline]
    pub(crate) fn get<'a>(&'a self, unknown: &'a Unknown) -> Option<&'a Term> {
        match unknown.cell().get() {
            None if unknown.is_marked(Mark::Mapped) => self.get_shared(unknown),
            value => value,
        }
    }

    #[inline(never)]
    fn get_shared(&self, unknown: &Unknown) -> Option<&Term> {
        match &self.trail {
            None => self.shared.get(unknown.index()),
            Some(trail) => trail.values.get(position(unknown)),
        }?
        .as_ref()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_unknown_from_after_the_fork_is_bound_in_its_cell() {
        let mut first = Substitution::default();
        let old = first.fresh();
        let second = first.fork();
        let young = first.fresh();
        first.bind(&old, 1.into());
        first.bind(&young, 2.into());
        assert_eq!((old.cell().get(), young.cell().get()), (None, Some(&2.into())));
        assert_eq!((first.get(&old), second.get(&old)), (Some(&1.into()), None));
    }

    #[test]
    fn a_trail_undoes_the_bindings_since_a_moment() {
        let mut bindings = Substitution::default();
        bindings.keep_trail();
        let unknown = bindings.fresh();
        let moment = bindings.moment();
        bindings.bind(&unknown, 1.into());
        assert!(!bindings.is_still(&moment));
        bindings.restore(moment);
        assert_eq!(bindings.get(&unknown), None);
    }
}

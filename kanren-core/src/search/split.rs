//! Cuts a search into parts, which several copies of it can share out.
//!
//! The search is pure, so every copy makes the same choices near the root. A branch that has come
//! a certain distance is a part, and the choices that led to it are its name.
//!
//! Each branch carries a `Route`: a hash of the sides that it has taken, and the distance that it has
//! yet to go. A side is the longer the less of the search it is likely to hold, so that parts come
//! out about equally large. With a distance of two even choices, a balanced tree falls into four
//! parts or so. A route is *shared* until its branch is claimed, and *due* when it has gone the
//! distance. It depends on the choices alone, and never on which parts a copy has skipped.

use crate::state::Odds;

/// A piece of a [split](crate::Answers::with_split) search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    id: u64,
    is_early: bool,
}

impl Part {
    /// A hash of the choices that lead to it. It is the same in every run of the same query with
    /// the same strategy and release. Different parts may, very rarely, have the same.
    pub fn id(self) -> u64 {
        self.id
    }

    /// Whether its branch has not come the whole distance: it is one answer, or waits for a channel.
    pub fn is_early(self) -> bool {
        self.is_early
    }
}

/// What a [split](crate::Answers::with_split) search does with a [`Part`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Leaves it to another copy.
    Skip,
    /// Searches it, in its usual turns.
    Keep,
    /// Searches it to its end before anything else.
    Finish,
}

pub(super) struct Split(pub(super) Box<dyn FnMut(Part) -> Claim>);

/// How a branch came to be, until it is claimed.
#[derive(Clone, Copy, Default)]
pub(super) struct Route {
    hash: u32,
    /// The distance still to go, plus one. Zero once the branch is claimed.
    to_go: u32,
    /// How many choices in a row have gone to one side. The sign says which.
    streak: i16,
}

/// The distance of a choice with even odds.
const EVEN_CHOICE: u32 = 1 << 14;

impl Route {
    pub(super) fn root(quarters: u16) -> Self {
        Self { to_go: u32::from(quarters) * (EVEN_CHOICE / 4) + 1, ..Self::default() }
    }

    /// Whether other copies of the search run this branch too.
    #[inline]
    pub(super) fn is_shared(self) -> bool {
        self.to_go != 0
    }

    #[inline]
    pub(super) fn is_due(self) -> bool {
        self.to_go == 1
    }

    pub(super) fn part(self) -> Part {
        Part { id: mix(self.hash.into()), is_early: !self.is_due() }
    }

    /// Takes the first side of a choice, and returns the route of the other.
    #[inline]
    pub(super) fn fork(&mut self, odds: Option<Odds>) -> Self {
        if !self.is_shared() {
            return *self;
        }
        let other = self.after(-1, odds.map(|odds| (odds.whole - odds.part.get(), odds.whole)));
        *self = self.after(1, odds.map(|odds| (odds.part.get(), odds.whole)));
        other
    }

    /// The distance of a side is the logarithm of the odds against it. If no domain has given them,
    /// they follow Laplace's rule of succession, so that a long list of alternatives falls into
    /// many parts, as a balanced tree does.
    fn after(self, side: i16, share: Option<(u16, u16)>) -> Self {
        let (length, goes_on) = (self.streak.unsigned_abs(), self.streak.signum() == side);
        let (part, whole) = share.unwrap_or((if goes_on { length + 1 } else { 1 }, length + 2));
        debug_assert!(0 < part && part < whole, "each side has some of the search");
        let streak = if goes_on { self.streak.saturating_add(side) } else { side };
        let hash = (mix(u64::from(self.hash) << 2 | if side > 0 { 1 } else { 2 }) >> 32) as u32;
        let to_go = self.to_go.saturating_sub(log(whole) - log(part)).max(1);
        Self { hash, to_go, streak: if share.is_some() { 0 } else { streak } }
    }
}

/// In units of [`EVEN_CHOICE`], linear between powers of two. Floats might differ between machines.
fn log(count: u16) -> u32 {
    let exponent = count.ilog2();
    exponent * EVEN_CHOICE + ((u32::from(count) * EVEN_CHOICE) >> exponent) - EVEN_CHOICE
}

/// The finaliser of SplitMix64. It is fixed here, because processes must agree on it.
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_choice_makes_two_parts_with_different_names() {
        let mut first = Route::root(4);
        assert!(first.is_shared() && !first.is_due());
        let second = first.fork(None);
        assert!(first.is_due() && second.is_due());
        assert_ne!(first.part().id(), second.part().id());
    }

    #[test]
    fn the_rest_of_a_long_list_stays_shared_for_longer_than_a_balanced_tree() {
        let mut rest = Route::root(16);
        let mut alternatives = 0;
        while !rest.is_due() {
            rest = rest.fork(None);
            alternatives += 1;
        }
        assert_eq!(alternatives, 15);
    }
}

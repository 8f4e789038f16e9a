//! Permutations of noms.

use std::collections::{BTreeMap, BTreeSet};

use kanren_core::{Term, list};

/// Holds only the noms that it moves.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Permutation {
    image: BTreeMap<Term, Term>,
    preimage: BTreeMap<Term, Term>,
}

impl Permutation {
    fn from_pairs(pairs: impl Iterator<Item = (Term, Term)>) -> Self {
        let image: BTreeMap<_, _> = pairs.filter(|(from, to)| from != to).collect();
        Self {
            preimage: image.iter().map(|(from, to)| (to.clone(), from.clone())).collect(),
            image,
        }
    }

    /// Reads a list of swaps, of which the last applies first.
    pub(crate) fn from_swaps(swaps: &Term) -> Option<Self> {
        swaps.to_vec()?.iter().try_rfold(Self::default(), |mut permutation, swap| {
            let [a, b] = swap.to_vec()?.try_into().ok()?;
            a.as_unique().and(b.as_unique())?;
            permutation.then_swap(&a, &b);
            Some(permutation)
        })
    }

    /// The fewest swaps, cycle by cycle, each starting at its least nom by `rank`.
    pub(crate) fn to_swaps<K: Ord>(&self, rank: impl Fn(&Term) -> K) -> Term {
        let mut starts: Vec<_> = self.support().collect();
        starts.sort_by_cached_key(|nom| rank(nom));
        let mut seen = BTreeSet::new();
        let mut swaps = Vec::new();
        for start in starts {
            let mut nom = self.unapply(start);
            seen.insert(start);
            while seen.insert(nom) {
                swaps.push([start, nom]);
                nom = self.unapply(nom);
            }
        }
        list(swaps)
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.image.is_empty()
    }

    pub(crate) fn support(&self) -> impl Iterator<Item = &Term> {
        self.image.keys()
    }

    pub(crate) fn apply<'a>(&'a self, nom: &'a Term) -> &'a Term {
        self.image.get(nom).unwrap_or(nom)
    }

    pub(crate) fn unapply<'a>(&'a self, nom: &'a Term) -> &'a Term {
        self.preimage.get(nom).unwrap_or(nom)
    }

    pub(crate) fn inverse(&self) -> Self {
        Self { image: self.preimage.clone(), preimage: self.image.clone() }
    }

    /// `first`, then this.
    pub(crate) fn after(&self, first: &Self) -> Self {
        Self::from_pairs(
            self.support()
                .chain(first.support())
                .map(|nom| (nom.clone(), self.apply(first.apply(nom)).clone())),
        )
    }

    /// Follows it by a swap. Doing that twice undoes it.
    pub(crate) fn then_swap(&mut self, a: &Term, b: &Term) {
        for (from, to) in [(self.unapply(a).clone(), b), (self.unapply(b).clone(), a)] {
            if from == *to {
                self.image.remove(to);
                self.preimage.remove(to);
            } else {
                self.preimage.insert(to.clone(), from.clone());
                self.image.insert(from, to.clone());
            }
        }
    }

    /// The smallest permutation with the same effect on any term that the `fresh` noms are not
    /// free in. Two permutations have the same effect just when these are equal.
    pub(crate) fn modulo(&self, is_fresh: impl Fn(&Term) -> bool) -> Self {
        let moves: BTreeMap<_, _> = self.image.iter().filter(|(from, _)| !is_fresh(from)).collect();
        let starts = moves.keys().filter(|nom| is_fresh(self.unapply(nom)));
        let closings = starts.filter_map(|&start| {
            Some((std::iter::successors(Some(start), |nom| moves.get(nom).copied()).last()?, start))
        });
        Self::from_pairs(
            moves
                .iter()
                .map(|(&from, &to)| (from, to))
                .chain(closings)
                .map(|(from, to)| (from.clone(), to.clone())),
        )
    }
}

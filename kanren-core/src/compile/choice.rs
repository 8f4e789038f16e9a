//! A choice between clauses, indexed by what their first equations ask of the frame.
//!
//! The index is a tree of `Demands` for each argument, in the shape of the patterns, whose nodes
//! hold sets of clauses. It finds the *duds*, which are clauses that are sure to fail. It may miss a
//! dud, but never names a clause that could succeed.
//!
//! In `(conde [(== x '())] [(== x `(,a . ,d))] [(== y 1)])`, the node of `x` has `particular` =
//! {0, 1}, `pair` = {1} and the atom `()` for {0}. If `x` is a pair, the duds are `particular`
//! without `pair`, which is {0}. If `x` is unknown, there are none.

use super::pattern::{Label, Order, Pattern};
use crate::term::{Term, Walk};

/// A set of clauses, as bits.
pub(crate) type Clauses = u32;

/// How far into a term the index looks.
const MAX_DEPTH: usize = 6;

pub(crate) struct Choice {
    pub(crate) order: Order,
    pub(crate) starts: Vec<Label>,
    /// Those that suspend once before their indexed equations. The others do not suspend.
    pub(crate) napping: Clauses,
    /// By slot of the frame.
    index: Vec<(usize, Demands)>,
}

/// How a clause begins.
pub(super) struct Opening<'a> {
    pub(super) start: Label,
    /// Whether it suspends once before its equations.
    pub(super) naps: bool,
    /// Slots of the frame, with the patterns that they must match.
    pub(super) equations: Vec<(usize, &'a Pattern)>,
}

/// What the clauses ask of one position in a term.
#[derive(Default)]
struct Demands {
    /// Those that want a pair or some atom.
    particular: Clauses,
    pair: Clauses,
    atoms: Vec<(Term, Clauses)>,
    /// Those that want the value of a slot.
    slots: Vec<(usize, Clauses)>,
    halves: Option<Box<[Self; 2]>>,
}

impl Choice {
    pub(super) const MAX_CLAUSES: usize = Clauses::BITS as usize;

    pub(super) fn new<'a>(order: Order, clauses: impl Iterator<Item = Opening<'a>>) -> Self {
        let mut choice = Self { order, starts: Vec::new(), napping: 0, index: Vec::new() };
        for (position, Opening { start, naps, equations }) in clauses.enumerate() {
            debug_assert!(position < Self::MAX_CLAUSES, "each clause has a bit");
            let clause = 1 << position;
            choice.starts.push(start);
            choice.napping |= if naps { clause } else { 0 };
            for (slot, pattern) in equations {
                choice.demands(slot).add(clause, pattern, MAX_DEPTH);
            }
        }
        choice.index.retain(|(_, demands)| !demands.is_empty());
        choice
    }

    fn demands(&mut self, slot: usize) -> &mut Demands {
        match self.index.iter().position(|(known, _)| *known == slot) {
            Some(position) => &mut self.index[position].1,
            None => &mut self.index.push_mut((slot, Demands::default())).1,
        }
    }

    #[inline]
    pub(crate) fn all(&self) -> Clauses {
        Clauses::MAX >> (Self::MAX_CLAUSES - self.starts.len())
    }

    /// Clauses that are sure to fail.
    #[inline]
    pub(crate) fn duds(&self, frame: &[Term], bindings: &impl Walk) -> Clauses {
        let refused =
            |(slot, demands): &(usize, Demands)| demands.refused(&frame[*slot], frame, bindings);
        self.index.iter().map(refused).fold(0, |all, duds| all | duds)
    }
}

impl Demands {
    fn is_empty(&self) -> bool {
        self.particular == 0 && self.slots.is_empty()
    }

    fn add(&mut self, clause: Clauses, pattern: &Pattern, depth: usize) {
        match pattern {
            Pattern::Frame(slot) => self.slots.push((*slot, clause)),
            Pattern::Pair(parts) => self.add_pair(clause, [&parts.0, &parts.1], depth),
            Pattern::Constant(term) if let Some((head, tail)) = term.as_pair() => {
                self.add_pair(
                    clause,
                    [head, tail].map(|half| Pattern::Constant(half.clone())).each_ref(),
                    depth,
                );
            }
            Pattern::Constant(atom) if atom.is_ground() && atom.parts().is_none() => {
                self.particular |= clause;
                match self.atoms.iter_mut().find(|(known, _)| known.is(atom)) {
                    Some((_, clauses)) => *clauses |= clause,
                    None => self.atoms.push((atom.clone(), clause)),
                }
            }
            _ => {}
        }
    }

    fn add_pair(&mut self, clause: Clauses, patterns: [&Pattern; 2], depth: usize) {
        (self.particular, self.pair) = (self.particular | clause, self.pair | clause);
        let Some(depth) = depth.checked_sub(1) else { return };
        let halves = self.halves.get_or_insert_default();
        halves
            .iter_mut()
            .zip(patterns)
            .for_each(|(half, pattern)| half.add(clause, pattern, depth));
        self.halves.take_if(|halves| halves.iter().all(Self::is_empty));
    }

    #[inline(always)]
    fn refused(&self, term: &Term, frame: &[Term], bindings: &impl Walk) -> Clauses {
        let term = bindings.walk(term);
        if term.as_unknown().is_some() {
            return 0;
        }
        let mut duds = self.particular;
        if let Some((head, tail)) = term.as_pair() {
            duds &= !self.pair;
            if let Some(halves) = &self.halves {
                duds |= Self::refused_inside(halves, [head, tail], frame, bindings);
            }
        } else if let Some((_, clauses)) = self.atoms.iter().find(|(atom, _)| atom.is(term)) {
            duds &= !clauses;
        }
        for (slot, clause) in &self.slots {
            let other = bindings.walk(&frame[*slot]);
            let are_compound = term.parts().is_some() && other.parts().is_some();
            if !(other.as_unknown().is_some() || other.is(term) || are_compound) {
                duds |= clause;
            }
        }
        duds
    }

    fn refused_inside(
        halves: &[Self; 2],
        terms: [&Term; 2],
        frame: &[Term],
        bindings: &impl Walk,
    ) -> Clauses {
        let refused = |side: usize| {
            if halves[side].is_empty() {
                0
            } else {
                halves[side].refused(terms[side], frame, bindings)
            }
        };
        refused(0) | refused(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{state::Substitution, term::cons};

    #[test]
    fn duds_are_the_clauses_that_want_something_else() {
        let nil = Pattern::Constant(Term::NIL);
        let pair = Pattern::Pair(Box::new((Pattern::First(0), Pattern::First(1))));
        let clauses = [vec![(0, &nil)], vec![(0, &pair)], vec![]];
        let openings = clauses.map(|equations| Opening { start: 0, naps: false, equations });
        let choice = Choice::new(Order::Interleaved, openings.into_iter());
        let mut bindings = Substitution::default();
        let unknown = Term::from(bindings.fresh());
        let duds = [cons(1, 2), Term::NIL, 7.into(), unknown].map(|x| choice.duds(&[x], &bindings));
        assert_eq!(duds, [0b001, 0b010, 0b011, 0]);
    }
}

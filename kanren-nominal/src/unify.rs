//! Unifies two binders by going down both bodies at once.
//!
//! It keeps one permutation for the right side, instead of applying a swap at each pair of binders,
//! so nested binders cost little more than their number.

use hashbrown::HashMap;
use kanren_core::{Halt, Outcome, Term, Unifier, View};

use crate::{
    HASH, SUSP, TIES,
    permutation::Permutation,
    traverse::{Free, as_tie, for_each_free, not_a_nom},
};

enum Step {
    Equate(Term, Term),
    /// Undoes a swap and two entries of [`Descent::fresh`].
    Leave([Term; 2], [(Term, bool); 2]),
}

struct Descent<'a, 'u> {
    unifier: &'a mut Unifier<'u>,
    /// The left side must equal the right with this applied.
    permutation: Permutation,
    /// The noms for which this is true must not be free in the right side.
    fresh: HashMap<Term, bool>,
    pending: Vec<Step>,
}

pub(crate) fn unify_ties(unifier: &mut Unifier<'_>, left: Term, right: Term) -> Outcome {
    let pending = vec![Step::Equate(left, right)];
    let mut descent =
        Descent { unifier, permutation: Permutation::default(), fresh: HashMap::new(), pending };
    while let Some(step) = descent.pending.pop() {
        match step {
            Step::Equate(left, right) => {
                descent.equate(&descent.unifier.walk(&left), &descent.unifier.walk(&right))?
            }
            Step::Leave([a, b], entries) => {
                descent.permutation.then_swap(&a, &b);
                descent.fresh.extend(entries.into_iter().rev());
            }
        }
    }
    Ok(())
}

impl Descent<'_, '_> {
    fn must_be_fresh(&self, nom: &Term) -> bool {
        self.fresh.get(nom) == Some(&true)
    }

    fn equate(&mut self, left: &Term, right: &Term) -> Outcome {
        if let Some(((a, left_body), (b, right_body))) = as_tie(left).zip(as_tie(right)) {
            let [a, b] = [a, b].map(|nom| self.unifier.walk(nom));
            if let Some(wrong) = [&a, &b]
                .into_iter()
                .find(|nom| nom.as_unique().is_none() && nom.as_unknown().is_none())
            {
                return Err(not_a_nom(wrong).into());
            } else if a.as_unique().and(b.as_unique()).is_none() {
                self.delay(left, right, TIES);
                return Ok(());
            }
            self.enter(a, b);
            self.pending.push(Step::Equate(left_body.clone(), right_body.clone()));
            return Ok(());
        }
        match (left.view(), right.view()) {
            (View::Pair(a, b), View::Pair(c, d)) => self
                .pending
                .extend([Step::Equate(b.clone(), d.clone()), Step::Equate(a.clone(), c.clone())]),
            (View::Unknown(_) | View::Extension(..), _) | (_, View::Unknown(_)) => {
                return self.open(left, right);
            }
            (_, View::Unique(_)) => {
                Halt::unless(!self.must_be_fresh(right) && self.permutation.apply(right) == left)?
            }
            _ => Halt::unless(left == right)?,
        }
        Ok(())
    }

    /// Goes under the binder of `a` on the left and of `b` on the right.
    fn enter(&mut self, a: Term, b: Term) {
        let (moved_b, source_of_a) =
            (self.permutation.apply(&b).clone(), self.permutation.unapply(&a).clone());
        let mut set =
            |nom: Term, is_fresh| (nom.clone(), self.fresh.insert(nom, is_fresh) == Some(true));
        let entries = [set(source_of_a, true), set(b, false)];
        self.permutation.then_swap(&a, &moved_b);
        self.pending.push(Step::Leave([a, moved_b], entries));
    }

    /// One side is an unknown, or an extension term of another domain.
    fn open(&mut self, left: &Term, right: &Term) -> Outcome {
        if self.permutation.is_identity() && !self.fresh.values().any(|&is_fresh| is_fresh) {
            self.unifier.equate(left, right);
            return Ok(());
        }
        let (left, right) = (self.unifier.walk_all(left)?, self.unifier.walk_all(right)?);
        let (left, right, ground) = if right.is_ground() {
            (left, right.rename(|nom| Some(self.permutation.apply(nom).clone())), right)
        } else if left.is_ground() {
            let wanted = left.rename(|nom| Some(self.permutation.unapply(nom).clone()));
            (wanted.clone(), right, wanted)
        } else {
            self.delay(&left, &right, SUSP);
            return Ok(());
        };
        self.unifier.equate(&left, &right);
        for_each_free(&ground, |free| {
            Halt::unless(!matches!(free, Free::Nom(nom) if self.must_be_fresh(nom)))
        })
    }

    fn delay(&mut self, left: &Term, right: &Term, name: &str) {
        // Freshness goes first: each new fresh nom costs the size of every permutation of its term.
        let mut fresh: Vec<_> =
            self.fresh.iter().filter_map(|(nom, &is_fresh)| is_fresh.then_some(nom)).collect();
        fresh.sort();
        fresh.into_iter().for_each(|nom| self.unifier.post(HASH, [nom, right]));
        self.unifier
            .post(name, [left.clone(), self.permutation.to_swaps(Term::clone), right.clone()]);
    }
}

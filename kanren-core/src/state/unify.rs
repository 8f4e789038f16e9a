//! Unification, the same for real bindings and for trials.
//!
//! Most occurs checks need no search. An unknown can only be found inside a term if it has been put
//! in a pair, or is the value of another unknown. Both give it the mark `Embedded`: the first in
//! `Term::pair`, and the second in [`Unify::bind`]. So in `(fresh (x) (== x long-list))`, the check
//! sees that `x` has no mark, and does not look at the list.
//!
//! A missing mark would let a cycle through, so debug builds do search a little where they skip.

use smallvec::SmallVec;

use crate::term::{Mark, Revisits, Term, Unknown, View, Walk};

/// Where a unification puts what it finds.
pub(crate) trait Unify: Walk + Sized {
    const OCCURS_CHECK: bool = true;

    /// Keeps a binding. Only [`bind`](Self::bind) calls this.
    fn record(&mut self, unknown: &Unknown, value: Term);

    /// Binds an unbound `unknown` to a walked `value`.
    #[inline(always)]
    fn bind(&mut self, unknown: &Unknown, value: Term) {
        if let Some(other) = value.as_unknown() {
            other.mark(Mark::Embedded);
        }
        self.record(unknown, value);
    }

    /// Sets aside two extension terms with one tag, for their domain to unify.
    fn postpone(&mut self, left: Term, right: Term);

    /// Whether `unknown` is in `term`, which is compound or has been put in a pair.
    #[inline(always)]
    fn occurs(&self, unknown: &Unknown, term: &Term) -> bool {
        if !Self::OCCURS_CHECK || !term.has_unknowns() {
            return false;
        }
        let is_embedded = unknown.is_marked(Mark::Embedded);
        debug_assert!(is_embedded || !search(self, unknown, term, 16), "{unknown} lacks its mark");
        is_embedded && search(self, unknown, term, usize::MAX)
    }

    /// Of two unknowns, the younger is always bound to the older. It is the likelier to be private,
    /// and domains rely on it to watch just one side of an equation.
    #[inline]
    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.walk(left), self.walk(right));
        if left.is(right) {
            return true;
        }
        // Most unifications that fail do so here.
        if left.is_word() && right.is_word() {
            return false;
        }
        let (left, right) = (left.clone(), right.clone());
        if left.as_pair().is_some() && right.as_pair().is_some() {
            unify_pairs(self, left, right)
        } else {
            unify_layer(self, left, right)
        }
    }
}

/// Whether `unknown` is one of the first `limit` subterms that have unknowns.
#[inline(never)]
fn search(bindings: &impl Walk, unknown: &Unknown, term: &Term, limit: usize) -> bool {
    let subterms = bindings.subterms(term, Term::has_unknowns);
    subterms.take(limit).any(|term| term.as_unknown() == Some(unknown))
}

/// Unifies two different walked terms that are not both pairs.
#[inline(always)]
fn unify_layer(bindings: &mut impl Unify, left: Term, right: Term) -> bool {
    let (unknown, value) = match (left.as_unknown(), right.as_unknown()) {
        (Some(a), Some(b)) if a > b => (a, right),
        (Some(_), Some(b)) => (b, left),
        (Some(a), None) if !bindings.occurs(a, &right) => (a, right),
        (None, Some(b)) if !bindings.occurs(b, &left) => (b, left),
        _ => {
            let same_tag = matches!(
                (left.view(), right.view()),
                (View::Extension(a, _), View::Extension(b, _)) if a == b
            );
            if same_tag {
                bindings.postpone(left, right);
            }
            return same_tag;
        }
    };
    bindings.bind(unknown, value);
    true
}

#[inline(never)]
fn unify_pairs(bindings: &mut impl Unify, mut left: Term, mut right: Term) -> bool {
    let mut pending = SmallVec::<[(Term, Term); 8]>::new();
    // The caller's terms and the bindings keep every pair alive, so addresses are not reused.
    let mut revisits = Revisits::new();
    loop {
        if let (Some(a), Some(b)) = (left.as_pair(), right.as_pair()) {
            if !left.is(&right) && !revisits.is_repeat((left.address(), right.address())) {
                let heads = (bindings.walk(a.0).clone(), bindings.walk(b.0).clone());
                if heads.0.as_pair().is_some() && heads.1.as_pair().is_some() {
                    pending.push((a.1.clone(), b.1.clone()));
                    (left, right) = heads;
                } else if heads.0.is(&heads.1) || unify_layer(bindings, heads.0, heads.1) {
                    (left, right) = (bindings.walk(a.1).clone(), bindings.walk(b.1).clone());
                } else {
                    return false;
                }
                continue;
            }
        } else if !left.is(&right) && !unify_layer(bindings, left, right) {
            return false;
        }
        let Some((a, b)) = pending.pop() else { return true };
        (left, right) = (bindings.walk(&a).clone(), bindings.walk(&b).clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        state::{Overlay, Substitution},
        term::cons,
    };

    #[test]
    fn an_unknown_is_found_through_an_alias_that_is_in_a_pair() {
        let mut base = Substitution::default();
        let [old, young] = [(); 2].map(|()| Term::from(base.fresh()));
        let (pair, mut bindings) = (cons(&young, 1), Overlay::new(&base));
        assert!(bindings.unify(&old, &young));
        assert!(!bindings.unify(&old, &pair));
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "lacks its mark"]
    fn a_binding_that_bypasses_the_mark_is_caught() {
        let mut base = Substitution::default();
        let [old, young] = [(); 2].map(|()| base.fresh());
        let (pair, mut bindings) = (cons(&young, 1), Overlay::new(&base));
        bindings.record(&young, Term::from(&old));
        bindings.occurs(&old, &pair);
    }
}

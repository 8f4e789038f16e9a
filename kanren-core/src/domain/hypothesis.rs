//! The substitution with tentative bindings on top.

use std::fmt;

use super::{Engine, Parts, Trial};
use crate::{
    error::Error,
    state::Overlay,
    term::{Term, Walk},
};

/// The bindings of a branch, and those of some assumed equations. It consults no constraints.
/// See [`Context::hypothesis`](crate::Context::hypothesis).
#[derive(Clone)]
pub struct Hypothesis<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) overlay: Overlay<'a>,
}

impl Hypothesis<'_> {
    /// Follows bindings until the term is not a bound unknown.
    #[inline]
    pub fn walk<'t>(&'t self, term: &'t Term) -> &'t Term {
        self.overlay.walk(term)
    }

    /// As [`Context::subterms`](crate::Context::subterms).
    pub fn subterms<'t>(&'t self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        self.overlay.subterms(term, |_| true)
    }

    /// As [`Context::parts`](crate::Context::parts).
    ///
    /// # Errors
    /// An extension term that no domain serves.
    pub fn parts(&self, term: &Term) -> Result<Parts, Error> {
        self.engine.parts(term)
    }

    /// This with one more equation, unless that cannot hold. Of an equation that is
    /// [undecided](Trial::Undecided), only the bindings that it certainly needs are assumed.
    ///
    /// # Errors
    /// Those of a trial.
    pub fn assume(&self, left: &Term, right: &Term) -> Result<Option<Self>, Error> {
        let mut extended = self.clone();
        let is_possible =
            !matches!(self.engine.attempt(&mut extended.overlay, left, right)?, Some(Trial::Fails));
        Ok(is_possible.then_some(extended))
    }

    /// Whether the terms are equal already.
    ///
    /// # Errors
    /// Those of a trial.
    pub fn holds(&self, left: &Term, right: &Term) -> Result<bool, Error> {
        let (left, right) = (self.walk(left), self.walk(right));
        if left.parts().is_none() || right.parts().is_none() {
            return Ok(left.is(right));
        }
        let mut overlay = self.overlay.clone();
        Ok(self.engine.attempt(&mut overlay, left, right)?.is_none()
            && overlay.prefix.len() == self.overlay.prefix.len())
    }
}

impl fmt::Debug for Hypothesis<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Hypothesis").field(&self.overlay.prefix).finish()
    }
}

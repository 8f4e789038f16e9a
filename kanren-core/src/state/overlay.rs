//! Tentative bindings on top of a substitution, which stays as it is.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Substitution, Unify};
use crate::term::{Term, Unknown, Walk};

pub(crate) type Prefix = SmallVec<[(Unknown, Term); 2]>;

/// Up to this many bindings are found by a scan.
const SCANNED: usize = 8;

#[derive(Clone)]
pub(crate) struct Overlay<'a> {
    base: &'a Substitution,
    pub(crate) prefix: Prefix,
    /// The positions of the bindings after the scanned ones.
    positions: Option<HashMap<u64, usize>>,
    pub(crate) extensions: Vec<(Term, Term)>,
}

impl<'a> Overlay<'a> {
    #[inline]
    pub(crate) fn new(base: &'a Substitution) -> Self {
        Self { base, prefix: Prefix::new(), positions: None, extensions: Vec::new() }
    }

    #[inline]
    fn get(&self, unknown: &Unknown) -> Option<&Term> {
        let scanned = self.prefix.iter().take(SCANNED).find(|(bound, _)| bound == unknown);
        let indexed = || Some(&self.prefix[*self.positions.as_ref()?.get(&unknown.index())?]);
        scanned.or_else(indexed).map(|(_, value)| value)
    }
}

impl Walk for Overlay<'_> {
    #[inline]
    fn walk<'a>(&'a self, term: &'a Term) -> &'a Term {
        let mut term = self.base.walk(term);
        while let Some(value) = term.as_unknown().and_then(|unknown| self.get(unknown)) {
            term = value;
        }
        term
    }
}

impl Unify for Overlay<'_> {
    #[inline]
    fn record(&mut self, unknown: &Unknown, value: Term) {
        if self.prefix.len() >= SCANNED {
            self.positions.get_or_insert_default().insert(unknown.index(), self.prefix.len());
        }
        self.prefix.push((unknown.clone(), value));
    }

    fn postpone(&mut self, left: Term, right: Term) {
        self.extensions.push((left, right));
    }
}

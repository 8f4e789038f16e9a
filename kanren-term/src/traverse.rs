//! Visiting and rewriting terms without recursion, as written or under bindings.

use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::{Symbol, Term, Var, View, sym};

/// Sharing can make a small graph an exponentially large tree, and a cycle an infinite one. A
/// traversal starts to remember where it has been after this many nodes, so small ones pay nothing.
pub(crate) const PATIENCE: usize = 1 << 14;

/// Bindings have made a term contain itself.
#[doc(hidden)]
#[derive(Debug)]
pub struct Cyclic;

/// Notices when a long traversal comes back to a place.
#[doc(hidden)]
#[derive(Debug)]
pub struct Revisits<K> {
    visits: usize,
    seen: Option<HashSet<K>>,
}

impl<K: Hash + Eq> Revisits<K> {
    #[inline]
    #[doc(hidden)]
    pub fn new() -> Self {
        Self { visits: 0, seen: None }
    }

    #[inline]
    #[doc(hidden)]
    pub fn is_repeat(&mut self, place: K) -> bool {
        self.visits += 1;
        self.visits > PATIENCE && self.remember(place)
    }

    #[cold]
    fn remember(&mut self, place: K) -> bool {
        !self.seen.get_or_insert_default().insert(place)
    }
}

/// A way to look through bound variables.
#[doc(hidden)]
pub trait Walk {
    /// Follows bindings until the term is not a bound variable.
    fn walk<'a>(&'a self, term: &'a Term) -> &'a Term;

    /// The walked term and all walked terms inside it, in prefix order. Where `enter` is false
    /// the inside is skipped. A shared subterm comes at least once.
    #[inline]
    fn subterms<'a>(
        &'a self,
        term: &'a Term,
        enter: impl Fn(&Term) -> bool,
    ) -> impl Iterator<Item = &'a Term> {
        let mut next = Some(term);
        let mut pending = SmallVec::<[&Term; 16]>::new();
        let mut revisits = Revisits::new();
        std::iter::from_fn(move || {
            let term = self.walk(next.take().or_else(|| pending.pop())?);
            if let Some((head, tail)) = term.parts()
                && enter(term)
                && !revisits.is_repeat(term.address())
            {
                if term.as_pair().is_some() {
                    next = Some(head);
                    pending.push(tail);
                } else {
                    let start = pending.len();
                    pending.extend(tail.elements());
                    pending[start..].reverse();
                }
            }
            Some(term)
        })
    }

    /// Walks `term` at every depth, and offers each unbound variable to `replace`, left to right.
    /// `replace` must treat all occurrences of a variable alike.
    fn rewrite(
        &self,
        term: &Term,
        replace: impl FnMut(&Term) -> Option<Term>,
    ) -> Result<Term, Cyclic> {
        self.rewrite_unless(term, Term::is_ground, replace, Term::with_parts)
    }

    /// The same for every leaf outside the subterms that `is_kept`. `join` rebuilds a term from new parts.
    #[inline]
    fn rewrite_unless(
        &self,
        term: &Term,
        is_kept: impl Fn(&Term) -> bool,
        mut replace: impl FnMut(&Term) -> Option<Term>,
        join: impl Fn(&Term, Term, Term) -> Term,
    ) -> Result<Term, Cyclic> {
        // Each open compound term, with its new head once that is ready.
        let mut open = SmallVec::<[(&Term, Option<Term>); 8]>::new();
        // `None` marks a term that is still open: to meet it again is to have found a cycle.
        let mut results = HashMap::<usize, Option<Term>>::new();
        let mut visits = 0;
        let mut next = term;
        loop {
            let term = self.walk(next);
            let mut done = match term.parts() {
                _ if is_kept(term) => term.clone(),
                None => replace(term).unwrap_or_else(|| term.clone()),
                Some((head, _)) => match results.get(&term.address()) {
                    Some(result) => result.clone().ok_or(Cyclic)?,
                    None => {
                        visits += 1;
                        if visits > PATIENCE {
                            results.insert(term.address(), None);
                        }
                        open.push((term, None));
                        next = head;
                        continue;
                    }
                },
            };
            next = loop {
                match open.pop() {
                    None => return Ok(done),
                    Some((term, None)) => {
                        open.push((term, Some(done)));
                        break term.parts().expect("only compound terms are opened").1;
                    }
                    Some((term, Some(head))) => {
                        done = join(term, head, done);
                        if let Some(result) = results.get_mut(&term.address()) {
                            *result = Some(done.clone());
                        }
                    }
                }
            };
        }
    }

    /// The `walk*` of the papers.
    #[inline]
    fn walk_all(&self, term: &Term) -> Result<Term, Cyclic> {
        walk_small(self, term, &mut 64).map_or_else(|| self.rewrite(term, |_| None), Ok)
    }
}

/// `walk*` by plain recursion, which is faster, if it takes at most `budget` pairs.
#[inline(always)]
fn walk_small(bindings: &(impl Walk + ?Sized), term: &Term, budget: &mut u32) -> Option<Term> {
    fn inside(bindings: &(impl Walk + ?Sized), term: &Term, budget: &mut u32) -> Option<Term> {
        let (head, tail) = term.parts()?;
        *budget = budget.checked_sub(1)?;
        Some(
            term.with_parts(
                walk_small(bindings, head, budget)?,
                walk_small(bindings, tail, budget)?,
            ),
        )
    }
    let term = bindings.walk(term);
    if term.parts().is_some() && term.has_unknowns() {
        inside(bindings, term, budget)
    } else {
        Some(term.clone())
    }
}

/// No bindings at all.
struct AsWritten;

impl Walk for AsWritten {
    fn walk<'a>(&'a self, term: &'a Term) -> &'a Term {
        term
    }
}

impl Term {
    /// This term and all terms inside it, in prefix order. A shared subterm comes at least once.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        AsWritten.subterms(self, |_| true)
    }

    /// The [`Var`]s and [`Unknown`](crate::Unknown)s in this term, left to right.
    /// Each comes at least once.
    pub fn variables(&self) -> impl Iterator<Item = &Self> {
        AsWritten
            .subterms(self, |term| !term.is_ground())
            .filter(|term| !term.is_ground() && term.parts().is_none())
    }

    /// This term with each variable for which `replace` has a term replaced by it.
    /// `replace` must treat all occurrences of a variable alike.
    #[must_use]
    pub fn substitute(&self, replace: impl FnMut(&Self) -> Option<Self>) -> Self {
        AsWritten.rewrite(self, replace).expect("only bindings can close a cycle")
    }

    /// Like [`substitute`](Self::substitute), for [`Var`]s alone.
    #[must_use]
    #[inline]
    pub fn instantiate(&self, mut replace: impl FnMut(Var) -> Option<Self>) -> Self {
        match self.as_var() {
            Some(var) => replace(var).unwrap_or_else(|| self.clone()),
            None if self.has_vars() => self.substitute(|leaf| replace(leaf.as_var()?)),
            None => self.clone(),
        }
    }

    /// The variables and the unique atoms in this term, left to right. Each comes at least once.
    pub fn names(&self) -> impl Iterator<Item = &Self> {
        AsWritten
            .subterms(self, |term| !term.is_nameless())
            .filter(|term| !term.is_nameless() && term.parts().is_none())
    }

    /// Like [`substitute`](Self::substitute), for unique atoms as well as variables.
    #[must_use]
    pub fn rename(&self, replace: impl FnMut(&Self) -> Option<Self>) -> Self {
        AsWritten
            .rewrite_unless(self, Self::is_nameless, replace, Self::with_parts)
            .expect("only bindings can close a cycle")
    }

    #[inline]
    #[doc(hidden)]
    pub fn is_nameless(&self) -> bool {
        self.is_ground() && self.is_plain()
    }

    /// The extension terms in this term, each with its tag.
    #[doc(hidden)]
    pub fn extensions(&self) -> impl Iterator<Item = (Symbol, &Self)> {
        AsWritten.subterms(self, |term| !term.is_plain()).filter_map(|term| match term.view() {
            View::Extension(tag, args) => Some((tag, args)),
            _ => None,
        })
    }

    /// The data that a Scheme miniKanren would give: `_.0` as a symbol, an extension term as a list.
    #[doc(hidden)]
    pub fn with_vars_as_symbols(&self) -> Self {
        let symbol = |name: &Self| Some(sym(&name.to_string()));
        let join = |term: &Self, head, tail| match term.view() {
            View::Extension(tag, _) => Self::pair(tag.into(), tail),
            _ => Self::pair(head, tail),
        };
        AsWritten
            .rewrite_unless(self, Self::is_nameless, symbol, join)
            .expect("only bindings can close a cycle")
    }

    #[inline]
    fn with_parts(&self, head: Self, tail: Self) -> Self {
        match self.as_pair() {
            Some(old) if old.0.is(&head) && old.1.is(&tail) => self.clone(),
            None if let View::Extension(tag, _) = self.view() => Self::tagged(tag, tail),
            _ => Self::pair(head, tail),
        }
    }
}

//! A domain's view of a branch whose answer is being built.

use std::{fmt, ops::Deref};

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use super::{Context, Domain, Equations, Trial};
use crate::{
    error::Error,
    state::{Overlay, Prefix, Unify},
    term::{Term, Unknown, Var, View, Walk},
};

/// The unknowns and the unique atoms that an answer shows. Each prints as its position.
#[derive(Default)]
pub(crate) struct Shown {
    pub(crate) unknowns: IndexSet<Unknown, DefaultHashBuilder>,
    pub(crate) atoms: IndexSet<Term, DefaultHashBuilder>,
}

impl Shown {
    pub(crate) fn len(&self) -> usize {
        self.unknowns.len() + self.atoms.len()
    }

    pub(crate) fn add(&mut self, term: &Term) {
        for name in term.names() {
            match name.view() {
                View::Unknown(unknown) => self.unknowns.insert(unknown.clone()),
                View::Unique(_) => self.atoms.insert(name.clone()),
                _ => false,
            };
        }
    }

    fn position(&self, name: &Term) -> Option<usize> {
        name.as_unknown().map_or_else(
            || self.atoms.get_index_of(name),
            |unknown| self.unknowns.get_index_of(unknown),
        )
    }

    pub(crate) fn rename(&self, term: &Term) -> Term {
        term.rename(|name| match (name.as_unknown(), self.position(name)?) {
            (Some(_), position) => Some(Var::reified(position).into()),
            (None, position) => Some(Term::unique_numbered(position as u64)),
        })
    }
}

/// A read-only [`Context`] that also knows which unknowns the answer shows.
pub struct Reifier<'a, D> {
    context: Context<'a, D>,
    shown: &'a Shown,
}

impl<'a, D: Domain> Reifier<'a, D> {
    pub(super) fn new(context: Context<'a, D>, shown: &'a Shown) -> Self {
        Self { context, shown }
    }

    /// Whether every unknown and unique atom in `term` is in the answer's term or in some residual
    /// constraint.
    ///
    /// Any other unknown is restricted by nothing but the constraints that domains left out. So a
    /// domain may leave out those that a new, unique value for it would satisfy, such as
    /// disequalities. If another domain then shows the unknown, `reify` is called again.
    pub fn is_shown(&self, term: &Term) -> bool {
        let mut leaves = self.engine.state.substitution.subterms(term, |term| !term.is_nameless());
        leaves.all(|leaf| {
            leaf.is_nameless() || leaf.parts().is_some() || self.position(leaf).is_some()
        })
    }

    /// The number that an unbound unknown or a unique atom has in the answer, if it is shown.
    pub fn position(&self, name: &Term) -> Option<usize> {
        self.shown.position(name)
    }

    /// A walked term as it will print, to sort by.
    pub fn printed(&self, term: &Term) -> Term {
        self.shown.rename(term).with_vars_as_symbols()
    }

    /// A [`trial`](Context::trial) whose equations are the same for all equivalent pairs of terms.
    ///
    /// No unknown on a left side appears on a right side. Of unknowns that are equal to each
    /// other, the one that is shown first stands for them all. They are sorted by their left sides.
    ///
    /// # Errors
    /// Those of a trial, and [`Error::CyclicTerm`].
    pub fn solve(&self, left: &Term, right: &Term) -> Result<Trial, Error> {
        let mut equations = match self.trial(left, right)? {
            Trial::Binds(Equations(equations)) => equations,
            other => return Ok(other),
        };
        let mut overlay = Overlay::new(&self.engine.state.substitution);
        equations.iter().for_each(|(unknown, value)| overlay.bind(unknown, value.clone()));
        for (_, value) in &mut equations {
            *value = overlay.walk_all(value)?;
        }
        Ok(Trial::Binds(Equations(self.choose_representatives(equations))))
    }

    fn choose_representatives(&self, mut equations: Prefix) -> Prefix {
        let rank =
            |unknown: &Unknown| self.shown.unknowns.get_index_of(unknown).unwrap_or(usize::MAX);
        let mut chosen = HashMap::<Unknown, Unknown>::new();
        for (unknown, value) in &equations {
            if let Some(oldest) = value.as_unknown()
                && rank(unknown) < rank(chosen.get(oldest).unwrap_or(oldest))
            {
                chosen.insert(oldest.clone(), unknown.clone());
            }
        }
        for (unknown, value) in &mut equations {
            if let Some(oldest) = value.as_unknown().filter(|old| chosen.get(*old) == Some(unknown))
            {
                *unknown = oldest.clone();
            }
            *value = value.substitute(|leaf| chosen.get(leaf.as_unknown()?).map(Term::from));
        }
        equations.sort_by_key(|(unknown, _)| rank(unknown));
        equations
    }
}

impl<'a, D> Deref for Reifier<'a, D> {
    type Target = Context<'a, D>;

    fn deref(&self) -> &Self::Target {
        &self.context
    }
}

impl<D> fmt::Debug for Reifier<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reifier").finish_non_exhaustive()
    }
}

//! A domain's view of a branch whose answer is being built.

use std::{cell::Cell, fmt, ops::Deref};

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use super::{Context, Domain, Equations, Survey, Trial};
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
    /// How many of the unknowns are in the answer's term. They come first.
    pub(crate) visible: usize,
    /// Few domains need one, so it is made only after one has asked, and they are asked again.
    pub(crate) survey: Option<Survey>,
    pub(crate) wants_survey: Cell<bool>,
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
    /// `None` while a domain lists what it mentions, for which everything counts as shown.
    shown: Option<&'a Shown>,
}

impl<'a, D: Domain> Reifier<'a, D> {
    pub(super) fn new(context: Context<'a, D>, shown: Option<&'a Shown>) -> Self {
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
        match (self.shown, name.as_unknown()) {
            (Some(shown), _) => shown.position(name),
            (None, Some(unknown)) => unknown.index().try_into().ok(),
            (None, None) => name.as_unique()?.try_into().ok(),
        }
    }

    /// Whether an unbound unknown is this domain's alone: it is not in the answer's term, and no
    /// other domain mentions it, not even in a constraint that the answer leaves out.
    ///
    /// The domain may then project it away, by giving only what its constraints imply for the other
    /// unknowns. With `x < h` and `h < y` on integers, that is `x + 1 < y`.
    pub fn is_private(&self, unknown: &Unknown) -> bool {
        let position = |shown: &Shown| shown.unknowns.get_index_of(unknown);
        self.shown.is_some_and(|shown| position(shown).is_none_or(|it| it >= shown.visible))
            && !self.is_watched_elsewhere(unknown)
    }

    /// Whether another domain watches `unknown`, or mentions it in a constraint.
    pub fn is_watched_elsewhere(&self, unknown: &Unknown) -> bool {
        self.context.is_watched_elsewhere(unknown)
            || self.shown.is_none_or(|shown| {
                shown.wants_survey.set(true);
                shown.survey.as_ref().is_some_and(|it| it.is_mentioned_besides(unknown, self.id))
            })
    }

    /// A walked term as it will print, to sort by.
    pub fn printed(&self, term: &Term) -> Term {
        self.shown.map_or_else(|| term.clone(), |shown| shown.rename(term)).with_vars_as_symbols()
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
        let rank = |unknown: &Unknown| self.position(unknown.as_term()).unwrap_or(usize::MAX);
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

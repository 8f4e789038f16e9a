//! Trial unification, and the part that domains take in unifying their extension terms.

use std::fmt;

use super::{Engine, Hooks, Links};
use crate::{
    error::{Error, Halt, Outcome},
    state::{Overlay, Prefix, State, Unify},
    term::{Symbol, Term, Unknown, View, Walk},
};

/// What would happen if two terms were unified. Constraints are not consulted.
///
/// The cases are exhaustive, because a domain that ignored one would be unsound.
#[derive(Debug)]
pub enum Trial {
    /// They can never be equal.
    Fails,
    /// They are equal already.
    Holds,
    /// They are equal just when all these equations hold.
    Binds(Equations),
    /// It depends on extension terms. They cannot become equal until one of these is bound.
    Undecided(Vec<Unknown>),
}

/// The bindings that a unification would make: its prefix, in the words of cKanren.
///
/// There is at least one. The first cannot come to hold until its own unknown is bound, so that
/// is the only one to watch.
#[derive(Clone, Debug)]
pub struct Equations(pub(super) Prefix);

impl std::ops::Deref for Equations {
    type Target = [(Unknown, Term)];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Collects what it takes for two extension terms to be equal, in
/// [`Domain::unify`](crate::Domain::unify). It binds nothing, since this may be only a trial.
pub struct Unifier<'a> {
    bindings: &'a Overlay<'a>,
    needs: Needs,
    /// Set by the default hook, under which equal terms are written alike.
    pub(super) is_default: bool,
}

#[derive(Default)]
pub(super) struct Needs {
    pub(super) equations: Vec<(Term, Term)>,
    pub(super) constraints: Vec<(Symbol, Vec<Term>)>,
}

impl<'a> Unifier<'a> {
    /// Follows bindings until the term is not a bound unknown.
    pub fn walk(&self, term: &Term) -> Term {
        self.bindings.walk(term).clone()
    }

    /// Walks at every depth.
    ///
    /// # Errors
    /// [`Error::CyclicTerm`].
    pub fn walk_all(&self, term: &Term) -> Result<Term, Error> {
        Ok(self.bindings.walk_all(term)?)
    }

    /// Requires two terms to unify.
    pub fn equate(&mut self, left: &Term, right: &Term) {
        self.needs.equations.push((left.clone(), right.clone()));
    }

    /// Requires a constraint that cannot be decided until an unknown in `args` is bound.
    /// A trial that meets one is [`Trial::Undecided`].
    pub fn post(&mut self, name: impl Into<Symbol>, args: impl IntoIterator<Item: Into<Term>>) {
        self.needs.constraints.push((name.into(), args.into_iter().map(Into::into).collect()));
    }

    /// Whether the domain leaves [`Domain::unify`](crate::Domain::unify) to the default.
    pub(super) fn is_default(
        domain: &dyn Hooks,
        state: &State,
        tag: Symbol,
        args: &[Term],
    ) -> bool {
        let bindings = &Overlay::new(&state.substitution);
        let mut unifier = Unifier { bindings, needs: Needs::default(), is_default: false };
        domain.unify(&mut unifier, tag, args, args).is_ok() && unifier.is_default
    }

    pub(super) fn ask(
        links: &Links,
        bindings: &'a Overlay<'a>,
        left: &Term,
        right: &Term,
    ) -> Outcome<Needs> {
        let (View::Extension(tag, left), View::Extension(_, right)) = (left.view(), right.view())
        else {
            unreachable!("only extension terms are postponed");
        };
        let [left, right] = [left, right].map(|args| Vec::from_iter(args.elements().cloned()));
        links.extension(tag, left.len())?;
        let domain = links.extension(tag, right.len())?;
        let mut unifier = Self { bindings, needs: Needs::default(), is_default: false };
        domain.unify(&mut unifier, tag, &left, &right)?;
        Ok(unifier.needs)
    }
}

impl fmt::Debug for Unifier<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unifier").finish_non_exhaustive()
    }
}

impl Engine<'_> {
    #[inline]
    pub(super) fn trial(&self, left: &Term, right: &Term) -> Result<Trial, Error> {
        let mut overlay = Overlay::new(&self.state.substitution);
        Ok(match self.attempt(&mut overlay, left, right)? {
            Some(verdict) => verdict,
            None if overlay.prefix.is_empty() => Trial::Holds,
            None => Trial::Binds(Equations(overlay.prefix)),
        })
    }

    /// Unifies in `overlay`. Returns the verdict, unless the bindings there say it all.
    #[inline]
    pub(super) fn attempt(
        &self,
        overlay: &mut Overlay<'_>,
        left: &Term,
        right: &Term,
    ) -> Result<Option<Trial>, Error> {
        if !overlay.unify(left, right) {
            return Ok(Some(Trial::Fails));
        } else if overlay.extensions.is_empty() {
            return Ok(None);
        }
        match self.trial_extensions(overlay) {
            Ok(unknowns) => Ok(unknowns.map(Trial::Undecided)),
            Err(Halt::Fail) => Ok(Some(Trial::Fails)),
            Err(Halt::Error(error)) => Err(*error),
        }
    }

    /// The unknowns to wait for, if the domains need more than equations.
    fn trial_extensions(&self, overlay: &mut Overlay<'_>) -> Outcome<Option<Vec<Unknown>>> {
        let mut constraints = Vec::new();
        while let Some((left, right)) = overlay.extensions.pop() {
            self.work.meter.tick()?;
            let needs = Unifier::ask(self.links, overlay, &left, &right)?;
            Halt::unless(needs.equations.iter().all(|(left, right)| overlay.unify(left, right)))?;
            constraints.extend(needs.constraints);
        }
        if constraints.is_empty() {
            return Ok(None);
        }
        let args = constraints.iter().flat_map(|(_, args)| args);
        let inside = args.flat_map(|arg| overlay.subterms(arg, Term::has_unknowns));
        let bound = overlay.prefix.iter().map(|(unknown, _)| unknown);
        let mut unknowns: Vec<_> =
            inside.filter_map(Term::as_unknown).chain(bound).cloned().collect();
        unknowns.sort();
        unknowns.dedup();
        Ok(Some(unknowns))
    }
}

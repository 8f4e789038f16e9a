//! A domain's view of one branch.

use std::{fmt, marker::PhantomData, num::NonZeroU16};

use super::{Domain, Engine, Hypothesis, Trial};
use crate::{
    error::{Error, Outcome},
    goal::Goal,
    state::{Odds, Overlay},
    term::{Symbol, Term, Unknown, Walk},
};

/// One branch of the search, as the domain `D` sees it.
///
/// Watches wake after the current hook has returned, unless it [asks](Self::settle) earlier.
pub struct Context<'a, D> {
    pub(super) engine: Engine<'a>,
    pub(super) id: usize,
    /// Whether it sees only the watches that the search for a witness has in focus.
    pub(super) is_focused: bool,
    domain: PhantomData<D>,
}

impl<'a, D: Domain> Context<'a, D> {
    #[inline]
    pub(super) fn new(engine: Engine<'a>, id: usize) -> Self {
        Self { engine, id, is_focused: false, domain: PhantomData }
    }

    pub(super) fn focused(self) -> Self {
        Self { is_focused: true, ..self }
    }

    /// Follows bindings until the term is not a bound unknown.
    #[inline]
    pub fn walk(&self, term: &Term) -> Term {
        self.engine.state.substitution.walk(term).clone()
    }

    /// Walks at every depth: `walk*`.
    ///
    /// # Errors
    /// [`Error::CyclicTerm`].
    pub fn walk_all(&self, term: &Term) -> Result<Term, Error> {
        Ok(self.engine.state.substitution.walk_all(term)?)
    }

    /// The walked term and all walked terms inside it, in prefix order. A shared subterm comes at
    /// least once, and a cyclic term ends.
    #[inline]
    pub fn subterms<'t>(&'t self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        self.engine.state.substitution.subterms(term, |_| true)
    }

    /// The unbound unknowns in a term, left to right. Each comes at least once.
    pub fn unknowns<'t>(&'t self, term: &'t Term) -> impl Iterator<Item = &'t Unknown> {
        self.engine
            .state
            .substitution
            .subterms(term, Term::has_unknowns)
            .filter_map(Term::as_unknown)
    }

    /// What unifying two terms would do.
    ///
    /// # Errors
    /// An extension term that no domain serves, or a limit.
    #[inline]
    pub fn trial(&self, left: &Term, right: &Term) -> Result<Trial, Error> {
        self.engine.trial(left, right)
    }

    /// The current bindings, to try equations on top of.
    pub fn hypothesis(&self) -> Hypothesis<'_> {
        Hypothesis { engine: &self.engine, overlay: Overlay::new(&self.engine.state.substitution) }
    }

    /// Wakes the watches that are due now, this domain's included, instead of after this hook.
    ///
    /// # Errors
    /// Those of the hooks that it runs.
    pub fn settle(&mut self) -> Outcome {
        self.engine.settle()
    }

    /// Unifies two terms.
    ///
    /// # Errors
    /// Fails if they differ. A [`Var`](crate::Var) in them is [`Error::OutOfScope`].
    #[inline]
    pub fn unify(&mut self, left: &Term, right: &Term) -> Outcome {
        reject_vars(left)?;
        reject_vars(right)?;
        self.engine.unify(left, right)
    }

    /// Posts a constraint to whichever domain serves it.
    ///
    /// # Errors
    /// Those of that domain, or of resolving `name`.
    pub fn post(&mut self, name: impl Into<Symbol>, args: &[Term]) -> Outcome {
        args.iter().try_for_each(reject_vars)?;
        self.engine.post_by_name(name.into(), args)
    }

    /// Whether some linked domain takes `name` from [`post`](Self::post).
    pub fn can_post(&self, name: impl Into<Symbol>) -> bool {
        self.engine.links.is_hooked(name.into())
    }

    /// Whether some linked domain serves `name` in any way.
    pub fn serves(&self, name: impl Into<Symbol>) -> bool {
        self.engine.links.serves(name.into())
    }

    /// The goal that [serves](crate::Names::goal) a constraint, or an operator applied to `goal`.
    ///
    /// # Errors
    /// [`Error::Unserved`] if no goal does, and those of resolving and expanding `name`.
    pub fn expand(&self, name: Symbol, args: &[Term], goal: Option<&Goal>) -> Result<Goal, Error> {
        self.engine.links.expand(name, args, goal)
    }

    /// Has the branch run `goal` once the domains are at their fixpoint, before its next goal. The
    /// goal may use unknowns, branch and suspend, so this is how a domain leaves long work to take
    /// turns with the other branches. A [supposition](Self::suppose) drops it.
    pub fn defer(&mut self, goal: Goal) {
        self.engine.work.agenda.deferred.push(goal);
    }

    /// A new unknown.
    pub fn fresh(&mut self) -> Unknown {
        self.engine.state.substitution.fresh()
    }

    /// A new unique atom.
    pub fn unique(&mut self) -> Term {
        self.engine.state.substitution.unique()
    }

    /// This domain's store, if it has written to it in this branch.
    #[inline]
    pub fn store(&self) -> Option<&D::Store> {
        self.engine.state.stores.get(self.id)
    }

    /// This domain's store, to change for this branch alone.
    #[inline]
    pub fn store_mut(&mut self) -> &mut D::Store {
        self.engine.state.stores.get_mut(self.id)
    }

    /// The value of type `T` that all branches of this search share.
    /// See also [`Answers::run_local`](crate::Answers::run_local).
    pub fn run_local<T: Default + 'static>(&mut self) -> &mut T {
        let locals = &mut self.engine.work.run_locals;
        let position = locals.iter().position(|local| local.is::<T>()).unwrap_or_else(|| {
            locals.push(Box::new(T::default()));
            locals.len() - 1
        });
        locals[position].downcast_mut().expect("it was found by its type")
    }

    /// Says that the first side of the branch's next choice is `part` of `whole` equal cases.
    /// This changes no answer, but makes the parts of a [split](crate::Answers::with_split) even.
    #[inline]
    pub fn weigh_next_choice(&mut self, part: u128, whole: u128) {
        let shift = (u128::BITS - whole.leading_zeros()).saturating_sub(u16::BITS);
        let [part, whole] = [part, whole].map(|count| u16::try_from((count >> shift).max(1)).ok());
        let odds =
            part.and_then(NonZeroU16::new).zip(whole).filter(|(part, whole)| part.get() < *whole);
        self.engine.state.odds = odds.map(|(part, whole)| Odds { part, whole });
    }

    /// A count that stays the same while the domains work on one goal of the search, and grows with
    /// the next. It lets a domain notice that it has kept the other branches waiting.
    pub fn goals_run(&self) -> u64 {
        self.engine.work.stats.unifications + self.engine.work.goals_posted
    }

    /// The [steps](crate::Stats::steps) of the search so far.
    pub fn steps(&self) -> u64 {
        self.engine.work.meter.steps()
    }

    /// Counts a step. A loop that may run long calls this, so that limits hold inside it.
    ///
    /// # Errors
    /// [`Error::Stopped`].
    #[inline]
    pub fn tick(&self) -> Result<(), Error> {
        self.engine.work.meter.tick()
    }
}

#[inline]
fn reject_vars(term: &Term) -> Result<(), Error> {
    match term.has_vars().then(|| term.variables().find_map(Term::as_var)).flatten() {
        Some(var) => Err(Error::out_of_scope(var)),
        None => Ok(()),
    }
}

impl<D> fmt::Debug for Context<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}

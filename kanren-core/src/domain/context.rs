//! A domain's view of one branch.

use std::{fmt, marker::PhantomData, mem, num::NonZeroU16};

use super::{Domain, Engine, Hypothesis, SignatureKind, Trial};
use crate::{
    error::{Error, Halt, Outcome},
    goal::Goal,
    state::{Odds, Overlay, Watch, WatchList},
    term::{Mark, Symbol, Term, Unknown, Walk, cons, sym},
};

/// What came of a [`Context::suppose`]. The cases are exhaustive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supposition {
    /// The copy failed.
    Refuted,
    /// Nothing was bound, watched or stored, so the branch implies it already.
    Entailed,
    /// Neither.
    Open,
}

/// One branch of the search, as the domain `D` sees it.
///
/// Watches wake after the current hook has returned, unless it [asks](Self::settle) earlier.
pub struct Context<'a, D> {
    pub(super) engine: Engine<'a>,
    pub(super) id: usize,
    domain: PhantomData<D>,
}

impl<'a, D: Domain> Context<'a, D> {
    #[inline]
    pub(super) fn new(engine: Engine<'a>, id: usize) -> Self {
        Self { engine, id, domain: PhantomData }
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
        self.engine.state.substitution.walk_all(term)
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

    /// Runs `change` and then all domains on a copy of the branch, and drops the copy.
    ///
    /// # Errors
    /// Any but failure.
    pub fn suppose(
        &mut self,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
    ) -> Result<Supposition, Error> {
        let Engine { links, state, work } = &mut self.engine;
        let checkpoint = state.checkpoint();
        let outside = (mem::take(&mut work.agenda), mem::replace(&mut work.is_supposing, true));
        let mut inside = Context::new(Engine { links, state, work }, self.id);
        let outcome = change(&mut inside).and_then(|()| inside.settle());
        (work.agenda, work.is_supposing) = outside;
        let is_still = state.is_still(&checkpoint);
        state.restore(checkpoint);
        match outcome {
            Ok(()) if is_still => Ok(Supposition::Entailed),
            Ok(()) => Ok(Supposition::Open),
            Err(Halt::Fail) => Ok(Supposition::Refuted),
            Err(Halt::Error(error)) => Err(*error),
        }
    }

    /// Whether this is the copy of some [`suppose`](Self::suppose).
    pub fn is_supposing(&self) -> bool {
        self.engine.work.is_supposing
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

    /// The [negation](Domain::negate) of a constraint, if its domain has one to offer.
    ///
    /// # Errors
    /// Those of resolving `name`.
    pub fn negate(&mut self, name: Symbol, args: &[Term]) -> Result<Option<Goal>, Error> {
        let target = self.engine.links.hook(name, SignatureKind::Constraint, args.len())?;
        Ok(self.engine.links.domains[target.domain].negate(self.engine.reborrow(), target, args))
    }

    /// A new unknown.
    pub fn fresh(&mut self) -> Unknown {
        self.engine.state.substitution.fresh()
    }

    /// A new unique atom.
    pub fn unique(&mut self) -> Term {
        self.engine.state.substitution.unique()
    }

    /// Binds an unbound `term` to the first value that no domain refutes, and settles. It tries
    /// `likely`, then a new value of each kind. This is for [`Domain::verify`], in a supposition.
    ///
    /// # Errors
    /// Fails if all are refuted, which proves nothing.
    pub fn guess(&mut self, term: &Term, likely: &[Term]) -> Outcome {
        let atom = self.unique();
        let serial = atom.as_unique().unwrap_or_default().cast_signed();
        let name = format!("%guess{serial}");
        let (symbol, number) = (sym(&name), Term::from(serial << 16));
        let new = [
            symbol.clone(),
            number.clone(),
            name.into(),
            atom,
            cons(symbol, number),
            Term::NIL,
            true.into(),
            false.into(),
        ];
        for value in likely.iter().chain(&new) {
            if self.suppose(|cx| cx.unify(term, value))? != Supposition::Refuted {
                self.unify(term, value)?;
                return self.settle();
            }
        }
        Err(Halt::Fail)
    }

    /// Asks for one call of [`Domain::process_prefix`] with `note`, once `unknown` is bound.
    ///
    /// Of two unknowns that are unified, the younger is bound and the older is not.
    #[inline]
    pub fn watch(&mut self, unknown: &Unknown, note: D::Note) {
        self.add_watch(unknown, (None, false), note);
    }

    /// Like [`watch`](Self::watch), with a single call for the first of `unknowns` to be bound.
    pub fn watch_any(&mut self, unknowns: &[Unknown], note: D::Note)
    where
        D::Note: Clone,
    {
        if let [unknown] = unknowns {
            return self.watch(unknown, note);
        }
        self.add_group(unknowns, false, &note);
    }

    /// Like [`watch_any`](Self::watch_any), but the call also comes, with the unknown still
    /// unbound, if some domain puts an ordinary watch on one of them: a sign of a new constraint.
    pub fn watch_closely(&mut self, unknowns: &[Unknown], note: D::Note)
    where
        D::Note: Clone,
    {
        unknowns.iter().for_each(|unknown| unknown.mark(Mark::Close));
        self.add_group(unknowns, true, &note);
    }

    fn add_group(&mut self, unknowns: &[Unknown], is_close: bool, note: &D::Note)
    where
        D::Note: Clone,
    {
        let spent = self.fresh();
        for unknown in unknowns {
            self.add_watch(unknown, (Some(spent.clone()), is_close), note.clone());
        }
    }

    #[inline]
    fn add_watch(&mut self, unknown: &Unknown, group: (Option<Unknown>, bool), note: D::Note) {
        let Engine { state, work, .. } = &mut self.engine;
        if state.substitution.get(unknown).is_some() {
            let mut due = WatchList::default();
            due.push(unknown, self.id, group, note);
            return work.agenda.woken.push(due);
        }
        let watches = state.watches.get_mut(unknown);
        if unknown.is_marked(Mark::Close) && !group.1 {
            work.agenda.constrained.push(watches.clone());
        }
        watches.push(unknown, self.id, group, note);
    }

    /// This domain's notes on an unbound unknown, newest first.
    #[inline]
    pub fn notes(&self, unknown: &Unknown) -> impl Iterator<Item = &D::Note> {
        let watches = self.engine.state.watches.get(unknown).into_iter().flat_map(WatchList::iter);
        watches.filter_map(|watch| self.own_note(watch))
    }

    /// Whether binding `unknown` would wake another domain.
    pub fn is_watched_elsewhere(&self, unknown: &Unknown) -> bool {
        let mut watches =
            self.engine.state.watches.get(unknown).into_iter().flat_map(WatchList::iter);
        watches.any(|watch| watch.domain() != self.id && !self.engine.state.is_spent(watch))
    }

    /// All of this domain's watches that have yet to wake, oldest unknown first.
    pub fn watches(&self) -> impl Iterator<Item = (&Unknown, &D::Note)> {
        let state = &*self.engine.state;
        let is_unbound = |watch: &&Watch| state.substitution.get(&watch.unknown).is_none();
        let watches =
            state.watches.lists().flat_map(move |list| list.iter().take_while(is_unbound));
        watches.filter_map(|watch| Some((&watch.unknown, self.own_note(watch)?)))
    }

    #[inline]
    fn own_note<'w>(&self, watch: &'w Watch) -> Option<&'w D::Note> {
        (watch.domain() == self.id && !self.engine.state.is_spent(watch))
            .then(|| watch.note.downcast_ref())?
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

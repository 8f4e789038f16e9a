//! [`Domain`] without its associated types, so that one solver can hold domains of several types.

use std::{any::Any, cell::Cell};

use super::{
    Channel, Context, Domain, Engine, Mentions, Names, Parts, Reifier, Shown, Supposition, Target,
    Unifier, Variant, names::Entry,
};
use crate::{
    answer::{Answer, Residual},
    error::{Error, Outcome},
    goal::{Closure, Goal},
    term::{Symbol, Term, Unknown},
};

/// A domain, and what it has declared.
pub(super) struct Linked<D: Domain> {
    domain: D,
    names: Names<D::Constraint>,
    /// Its position among the domains of the solver.
    id: Cell<usize>,
}

impl<D: Domain> Linked<D> {
    pub(super) fn new(domain: D) -> Self {
        let mut names = Names::new();
        domain.declare(&mut names);
        Self { domain, names, id: Cell::new(0) }
    }

    #[inline]
    fn context<'a>(&self, engine: Engine<'a>) -> Context<'a, D> {
        Context::new(engine, self.id.get())
    }

    #[inline]
    fn constraint(&self, target: Target) -> &D::Constraint {
        &self.names.constraints[target.constraint]
    }
}

/// Declares the trait `Hooks` from its only implementation, so that each method is written once.
macro_rules! erased {
    ($(fn $name:ident(&$this:ident $(, $arg:ident: $type:ty)*) -> $result:ty $body:block)*) => {
        pub(crate) trait Hooks {
            $(fn $name(&self $(, $arg: $type)*) -> $result;)*
        }

        impl<D: Domain> Hooks for Linked<D> {
            $(fn $name(&$this $(, $arg: $type)*) -> $result $body)*
        }
    };
}

erased! {
    fn link(&self, id: usize) -> &[Entry] {
        self.id.set(id);
        &self.names.entries
    }

    fn name(&self) -> &str {
        self.domain.name()
    }

    fn post(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Outcome {
        self.domain.post(&mut self.context(engine), self.constraint(target), args)
    }

    fn process_prefix(&self, engine: Engine<'_>, bound: &Unknown, note: &dyn Any) -> Outcome {
        let note = note.downcast_ref().expect("a domain leaves only its own notes");
        self.domain.process_prefix(&mut self.context(engine), bound, note)
    }

    fn enforce(&self, engine: Engine<'_>, answer: &Term) -> Outcome<Option<Goal>> {
        self.domain.enforce(&mut self.context(engine), answer)
    }

    fn reify(&self, engine: Engine<'_>, shown: &Shown) -> Outcome<Vec<Residual>> {
        self.domain.reify(&Reifier::new(self.context(engine), Some(shown)))
    }

    fn witness(&self, engine: Engine<'_>) -> Outcome<Option<Goal>> {
        self.domain.witness(&self.context(engine).focused())
    }

    fn verify(&self, engine: Engine<'_>, is_final: bool) -> Outcome<bool> {
        self.domain.verify(&mut self.context(engine).focused(), is_final)
    }

    fn mentions(&self, engine: Engine<'_>, mentions: &mut Mentions) -> Outcome {
        self.domain.mentions(&Reifier::new(self.context(engine).focused(), None), mentions)
    }

    fn decide(&self, engine: Engine<'_>, target: Target, args: &[Term])
        -> Result<Option<Supposition>, Error>
    {
        self.domain.decide(&mut self.context(engine), self.constraint(target), args)
    }

    fn negate(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Option<Goal> {
        self.domain.negate(&self.context(engine), self.constraint(target), args)
    }

    fn unify(&self, unifier: &mut Unifier<'_>, tag: Symbol, left: &[Term], right: &[Term])
        -> Outcome
    {
        self.domain.unify(unifier, tag, left, right)
    }

    fn validate(&self, tag: Symbol, args: &[Term], is_final: bool) -> Result<(), Error> {
        self.domain.validate(tag, args, is_final)
    }

    fn parts(&self, tag: Symbol, args: &[Term]) -> Parts {
        self.domain.parts(tag, args)
    }

    fn normalize(&self, tag: Symbol, args: &[Term]) -> Option<Term> {
        self.domain.normalize(tag, args)
    }

    fn post_goal(&self, engine: Engine<'_>, target: Target, args: &[Term], goal: Closure)
        -> Outcome
    {
        self.domain.post_goal(&mut self.context(engine), self.constraint(target), args, goal)
    }

    fn subscribe(&self, engine: Engine<'_>, target: Target, args: &[Term], goal: Closure)
        -> Outcome<(Channel, Variant)>
    {
        self.domain.subscribe(&mut self.context(engine), self.constraint(target), args, goal)
    }

    fn accept(&self, engine: Engine<'_>, channel: Channel, earlier: &[Answer], answer: &Answer)
        -> Result<bool, Error>
    {
        self.domain.accept(&mut self.context(engine), channel, earlier, answer)
    }
}

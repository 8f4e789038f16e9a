//! Linking: domains of different types behind one interface, and their names in one table.

use std::{any::Any, fmt};

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::{
    Channel, Context, Domain, Engine, Names, Reifier, Shown, Signature, SignatureKind, Unifier,
    Variant,
    names::{Entry, Meaning},
};
use crate::{
    answer::{Answer, Residual},
    error::{Error, Outcome},
    goal::{Closure, Goal},
    term::{Symbol, Term, Unknown},
};

/// What [`Solver::new`](crate::Solver::new) accepts: a [`Domain`], a [`DomainSet`], or a tuple or
/// an `Option` of such things.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a constraint domain",
    note = "link a `Domain`, such as `Neq`, or a tuple of them, such as `(Neq, Fd)`"
)]
pub trait Domains {
    /// Adds the domains to `set`.
    fn add_to(self, set: &mut DomainSet);
}

/// Domains that are chosen at run time.
#[derive(Default)]
pub struct DomainSet(Vec<Box<dyn Hooks>>);

impl DomainSet {
    /// No domains.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `domains`.
    pub fn add(&mut self, domains: impl Domains) {
        domains.add_to(self);
    }
}

impl fmt::Debug for DomainSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.iter().map(|domain| domain.name())).finish()
    }
}

impl<D: Domain> Domains for D {
    fn add_to(self, set: &mut DomainSet) {
        let mut names = Names::new();
        self.declare(&mut names);
        set.0.push(Box::new(Linked { domain: self, names }));
    }
}

impl Domains for DomainSet {
    fn add_to(self, set: &mut DomainSet) {
        set.0.extend(self.0);
    }
}

impl<D: Domains> Domains for Option<D> {
    fn add_to(self, set: &mut DomainSet) {
        if let Some(domains) = self {
            set.add(domains);
        }
    }
}

impl Domains for () {
    fn add_to(self, _: &mut DomainSet) {}
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Domains, $($rest: Domains),*> Domains for ($first, $($rest,)*) {
            #[allow(non_snake_case)]
            fn add_to(self, set: &mut DomainSet) {
                let ($first, $($rest,)*) = self;
                set.add($first);
                $(set.add($rest);)*
            }
        }
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H);

/// [`Domain`] without its associated types. `id` is the domain's position among those linked.
pub(crate) trait Hooks {
    fn name(&self) -> &str;
    fn validate(&self, tag: Symbol, args: &[Term], is_final: bool) -> Result<(), Error>;
    fn subscribe(
        &self,
        engine: Engine<'_>,
        target: Target,
        args: &[Term],
        goal: Closure,
    ) -> Outcome<(Channel, Variant)>;
    fn accept(
        &self,
        engine: Engine<'_>,
        id: usize,
        channel: Channel,
        earlier: &[Answer],
        answer: &Answer,
    ) -> Result<bool, Error>;
    fn entries(&self) -> &[Entry];
    fn post(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Outcome;
    fn process_prefix(
        &self,
        engine: Engine<'_>,
        id: usize,
        bound: &Unknown,
        note: &dyn Any,
    ) -> Outcome;
    fn enforce(&self, engine: Engine<'_>, id: usize, answer: &Term) -> Outcome<Option<Goal>>;
    fn witness(&self, engine: Engine<'_>, id: usize) -> Outcome<Option<Goal>>;
    fn verify(&self, engine: Engine<'_>, id: usize, is_final: bool) -> Outcome<bool>;
    fn post_goal(
        &self,
        engine: Engine<'_>,
        target: Target,
        args: &[Term],
        goal: Closure,
    ) -> Outcome;
    fn negate(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Option<Goal>;
    fn reify(&self, engine: Engine<'_>, id: usize, shown: &Shown) -> Outcome<Vec<Residual>>;
    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        tag: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome;
}

struct Linked<D: Domain> {
    domain: D,
    names: Names<D::Constraint>,
}

impl<D: Domain> Hooks for Linked<D> {
    fn name(&self) -> &str {
        self.domain.name()
    }

    fn validate(&self, tag: Symbol, args: &[Term], is_final: bool) -> Result<(), Error> {
        self.domain.validate(tag, args, is_final)
    }

    fn subscribe(
        &self,
        engine: Engine<'_>,
        target: Target,
        args: &[Term],
        goal: Closure,
    ) -> Outcome<(Channel, Variant)> {
        let constraint = &self.names.constraints[target.constraint];
        self.domain.subscribe(&mut Context::new(engine, target.domain), constraint, args, goal)
    }

    fn accept(
        &self,
        engine: Engine<'_>,
        id: usize,
        channel: Channel,
        earlier: &[Answer],
        answer: &Answer,
    ) -> Result<bool, Error> {
        self.domain.accept(&mut Context::new(engine, id), channel, earlier, answer)
    }

    fn entries(&self) -> &[Entry] {
        &self.names.entries
    }

    fn post(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Outcome {
        let constraint = &self.names.constraints[target.constraint];
        self.domain.post(&mut Context::new(engine, target.domain), constraint, args)
    }

    fn process_prefix(
        &self,
        engine: Engine<'_>,
        id: usize,
        bound: &Unknown,
        note: &dyn Any,
    ) -> Outcome {
        let note = note.downcast_ref().expect("a domain leaves only its own notes");
        self.domain.process_prefix(&mut Context::new(engine, id), bound, note)
    }

    fn enforce(&self, engine: Engine<'_>, id: usize, answer: &Term) -> Outcome<Option<Goal>> {
        self.domain.enforce(&mut Context::new(engine, id), answer)
    }

    fn witness(&self, engine: Engine<'_>, id: usize) -> Outcome<Option<Goal>> {
        self.domain.witness(&Context::new(engine, id))
    }

    fn verify(&self, engine: Engine<'_>, id: usize, is_final: bool) -> Outcome<bool> {
        self.domain.verify(&mut Context::new(engine, id), is_final)
    }

    fn post_goal(
        &self,
        engine: Engine<'_>,
        target: Target,
        args: &[Term],
        goal: Closure,
    ) -> Outcome {
        let constraint = &self.names.constraints[target.constraint];
        self.domain.post_goal(&mut Context::new(engine, target.domain), constraint, args, goal)
    }

    fn negate(&self, engine: Engine<'_>, target: Target, args: &[Term]) -> Option<Goal> {
        self.domain.negate(
            &Context::new(engine, target.domain),
            &self.names.constraints[target.constraint],
            args,
        )
    }

    fn reify(&self, engine: Engine<'_>, id: usize, shown: &Shown) -> Outcome<Vec<Residual>> {
        self.domain.reify(&Reifier::new(Context::new(engine, id), shown))
    }

    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        tag: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome {
        self.domain.unify(unifier, tag, left, right)
    }
}

/// A name, resolved.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) name: Symbol,
    pub(crate) domain: usize,
    constraint: usize,
}

/// The domains of one solver.
#[derive(Default)]
pub(crate) struct Links {
    pub(crate) domains: Vec<Box<dyn Hooks>>,
    /// With the position of the domain.
    names: IndexMap<Symbol, (Entry, usize), DefaultHashBuilder>,
}

impl Links {
    pub(crate) fn new(DomainSet(domains): DomainSet) -> Result<Self, Error> {
        let mut names = IndexMap::default();
        for (domain, hooks) in domains.iter().enumerate() {
            for entry in hooks.entries() {
                if let Some((_, earlier)) = names.insert(entry.name, (entry.clone(), domain)) {
                    return Err(Error::Conflict {
                        name: entry.name.to_string(),
                        first: domains[earlier].name().to_owned(),
                        second: hooks.name().to_owned(),
                    });
                }
            }
        }
        Ok(Self { domains, names })
    }

    pub(crate) fn signatures(&self) -> impl Iterator<Item = Signature> {
        let public = self.names.values().filter(|(entry, _)| !entry.name.as_str().starts_with('%'));
        public.map(|&(ref entry, domain)| Signature {
            name: entry.name,
            arity: entry.arity,
            kind: entry.kind(),
            domain,
        })
    }

    /// Whether a hook, and not a goal, serves `name`.
    pub(crate) fn is_hooked(&self, name: Symbol) -> bool {
        self.names.get(&name).is_some_and(|(entry, _)| matches!(entry.meaning, Meaning::Hook(..)))
    }

    pub(crate) fn is_channel(&self, name: Symbol) -> bool {
        self.names.get(&name).is_some_and(|(entry, _)| matches!(entry.meaning, Meaning::Channel(_)))
    }

    /// Has each extension term in `term` checked by its domain.
    #[inline]
    pub(crate) fn validate(&self, term: &Term, is_final: bool) -> Result<(), Error> {
        if term.is_plain() {
            return Ok(());
        }
        term.extensions().try_for_each(|(tag, args)| {
            let args = Vec::from_iter(args.elements().cloned());
            self.extension(tag, args.len())?.validate(tag, &args, is_final)
        })
    }

    fn find(
        &self,
        name: Symbol,
        kind: SignatureKind,
        args: usize,
    ) -> Result<&(Entry, usize), Error> {
        let served = self.names.get(&name).filter(|(entry, _)| entry.kind() == kind);
        let served = served.ok_or_else(|| Error::Unserved { name: name.to_string() })?;
        served.0.arity.check(name, args)?;
        Ok(served)
    }

    pub(crate) fn serves(&self, name: Symbol) -> bool {
        self.names.contains_key(&name)
    }

    pub(crate) fn hook(
        &self,
        name: Symbol,
        kind: SignatureKind,
        args: usize,
    ) -> Result<Target, Error> {
        match *self.find(name, kind, args)? {
            (
                Entry {
                    meaning: Meaning::Hook(_, constraint) | Meaning::Channel(constraint), ..
                },
                domain,
            ) => Ok(Target { name, domain, constraint }),
            _ => Err(Error::constraint(
                name,
                "is a goal that may branch, so a domain cannot post it",
            )),
        }
    }

    pub(crate) fn extension(&self, tag: Symbol, args: usize) -> Result<&dyn Hooks, Error> {
        Ok(&*self.domains[self.find(tag, SignatureKind::Extension, args)?.1])
    }

    /// The goal that serves an operator, or a constraint that [is not hooked](Self::is_hooked).
    pub(crate) fn expand(
        &self,
        name: Symbol,
        args: &[Term],
        goal: Option<&Goal>,
    ) -> Result<Goal, Error> {
        let kind = if goal.is_some() { SignatureKind::Operator } else { SignatureKind::Constraint };
        match &self.find(name, kind, args.len())?.0.meaning {
            Meaning::Expansion(_, expand) => expand(args, goal),
            Meaning::Channel(_) => Err(Error::constraint(
                name,
                "waits for answers, so it cannot be part of a constraint",
            )),
            _ => Err(Error::Unserved { name: name.to_string() }),
        }
    }
}

//! Linking: domains of different types behind one interface, and their names in one table.

use std::{any::Any, fmt};

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::{Context, Domain, Engine, Names, Reifier, Shown, Signature, SignatureKind, Unifier};
use crate::{
    answer::Residual,
    error::{Error, Outcome},
    goal::Goal,
    term::{Symbol, Term, Unknown},
};

/// What [`Solver::new`](crate::Solver::new) accepts: a [`Domain`], a [`DomainSet`], or a tuple or
/// an `Option` of such things.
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
    fn signatures(&self) -> &[(Signature, usize)];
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

    fn signatures(&self) -> &[(Signature, usize)] {
        &self.names.signatures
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
        self.domain.enforce(&Context::new(engine, id), answer)
    }

    fn witness(&self, engine: Engine<'_>, id: usize) -> Outcome<Option<Goal>> {
        self.domain.witness(&Context::new(engine, id))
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
    names: IndexMap<Symbol, (Signature, Target), DefaultHashBuilder>,
}

impl Links {
    pub(crate) fn new(DomainSet(domains): DomainSet) -> Result<Self, Error> {
        let mut names = IndexMap::default();
        for (domain, hooks) in domains.iter().enumerate() {
            for &(signature, constraint) in hooks.signatures() {
                let name = signature.name;
                let target = Target { name, domain, constraint };
                if let Some((_, earlier)) = names.insert(name, (signature, target)) {
                    return Err(Error::Conflict {
                        name: name.to_string(),
                        first: domains[earlier.domain].name().to_owned(),
                        second: hooks.name().to_owned(),
                    });
                }
            }
        }
        Ok(Self { domains, names })
    }

    pub(crate) fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.names.values().map(|&(signature, _)| signature)
    }

    pub(crate) fn resolve(
        &self,
        name: Symbol,
        kind: SignatureKind,
        args: usize,
    ) -> Result<Target, Error> {
        let served = self.names.get(&name).filter(|(signature, _)| signature.kind == kind);
        let (signature, target) =
            served.ok_or_else(|| Error::Unserved { name: name.to_string() })?;
        signature.arity.check(name, args)?;
        Ok(*target)
    }
}

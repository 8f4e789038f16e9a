//! Linking: domains of different types behind one interface, and their names in one table.

use std::{cell::OnceCell, fmt};

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::{
    Domain, Hooks, Signature, SignatureKind,
    hooks::Linked,
    names::{Entry, Meaning},
};
use crate::{
    error::{Arity, Error},
    goal::{Goal, GoalView},
    term::{Kinds, Symbol, Term},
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
        set.0.push(Box::new(Linked::new(self)));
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

/// A name, resolved.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) name: Symbol,
    pub(crate) domain: usize,
    pub(super) constraint: usize,
}

/// The domains of one solver.
#[derive(Default)]
pub(crate) struct Links {
    pub(crate) domains: Vec<Box<dyn Hooks>>,
    /// With the position of the domain.
    names: IndexMap<Symbol, (Entry, usize), DefaultHashBuilder>,
    /// Those of extension terms. The position of a tag gives its kind.
    tags: Vec<(Symbol, Arity)>,
    /// The kinds of the tags.
    tagged: Option<Kinds>,
    /// See [`Engine::strangers`](super::Engine::strangers).
    pub(super) strangers: OnceCell<Vec<bool>>,
}

impl Links {
    pub(crate) fn new(DomainSet(domains): DomainSet) -> Result<Self, Error> {
        if domains.len() > u16::MAX.into() {
            return Err(Error::Unsupported("a solver can link at most 65,535 domains".into()));
        }
        let (mut names, mut tags) = (IndexMap::default(), Vec::new());
        for (domain, hooks) in domains.iter().enumerate() {
            for entry in hooks.link(domain) {
                if entry.kind() == SignatureKind::Extension {
                    tags.push((entry.name, entry.arity));
                }
                if let Some((_, earlier)) = names.insert(entry.name, (entry.clone(), domain)) {
                    return Err(Error::Conflict {
                        name: entry.name.to_string(),
                        first: domains[earlier].name().to_owned(),
                        second: hooks.name().to_owned(),
                    });
                }
            }
        }
        let tagged = (0..tags.len()).map(Kinds::tag).reduce(Kinds::union);
        Ok(Self { domains, names, tags, tagged, strangers: OnceCell::new() })
    }

    /// The kinds that a term can have under these domains.
    #[inline]
    pub(super) fn kinds(&self) -> Kinds {
        !Kinds::EXTENSION | self.tagged.unwrap_or(Kinds::NONE)
    }

    fn position_of_tag(&self, tag: Symbol) -> Option<usize> {
        self.tags.iter().position(|(known, _)| *known == tag)
    }

    pub(super) fn kind_of_tag(&self, tag: Symbol) -> Kinds {
        self.position_of_tag(tag).map_or(Kinds::EXTENSION, Kinds::tag)
    }

    pub(super) fn own_kind_of_tag(&self, tag: Symbol) -> Option<Kinds> {
        self.position_of_tag(tag).filter(|&position| position < Kinds::OWN_TAGS).map(Kinds::tag)
    }

    pub(super) fn extensions_among(&self, kinds: Kinds) -> impl Iterator<Item = (Symbol, Arity)> {
        let tags = self.tags.iter().enumerate();
        tags.filter(move |&(position, _)| Kinds::tag(position).meets(kinds)).map(|(_, tag)| *tag)
    }

    pub(super) fn kinds_of_type(&self, name: Symbol) -> Option<Kinds> {
        self.names.get(&name)?.0.kinds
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

    /// Whether `goal` hands another goal to a domain as a constraint.
    pub(crate) fn is_goal_constraint(&self, goal: &Goal) -> bool {
        matches!(goal.view(), GoalView::Apply(name, ..) if self.is_hooked(*name))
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

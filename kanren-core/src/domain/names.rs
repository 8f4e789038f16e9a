//! What a domain declares.

use std::{fmt, rc::Rc};

use crate::{
    error::{Arity, Error},
    goal::Goal,
    term::{Kinds, Symbol, Term},
};

/// Collects the names that a domain serves, in [`Domain::declare`](crate::Domain::declare).
///
/// A name that starts with `%` is for the domain's own goals. It is not among the solver's
/// [signatures](crate::Solver::signatures), so scripts do not see it.
pub struct Names<Constraint> {
    pub(super) entries: Vec<Entry>,
    pub(super) constraints: Vec<Constraint>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(super) name: Symbol,
    pub(super) arity: Arity,
    pub(super) meaning: Meaning,
    /// Those that it asks for, if it is a type constraint.
    pub(super) kinds: Option<Kinds>,
}

type Expand = dyn Fn(&[Term], Option<&Goal>) -> Result<Goal, Error>;

#[derive(Clone)]
pub(super) enum Meaning {
    /// With its position in [`Names::constraints`].
    Hook(SignatureKind, usize),
    /// The same for [`Names::channel`].
    Channel(usize),
    Extension,
    Expansion(SignatureKind, Rc<Expand>),
}

impl<Constraint> Names<Constraint> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), constraints: Vec::new() }
    }

    /// Serves the constraint `name`. [`post`](crate::Domain::post) gets `constraint` back.
    pub fn constraint(&mut self, name: &str, arity: impl Into<Arity>, constraint: Constraint) {
        self.add(
            name,
            arity.into(),
            Meaning::Hook(SignatureKind::Constraint, self.constraints.len()),
        );
        self.constraints.push(constraint);
    }

    /// Like [`constraint`](Self::constraint), for one that says only that its one argument has one
    /// of `kinds`. Other domains can then decide it and negate it.
    pub fn type_constraint(&mut self, name: &str, kinds: Kinds, constraint: Constraint) {
        self.constraint(name, 1, constraint);
        self.entries.last_mut().into_iter().for_each(|entry| entry.kinds = Some(kinds));
    }

    /// Serves `name` by a goal, which may branch. `expand` runs when a [`post`](crate::post) of
    /// the name is compiled, and gets its arguments as they are written.
    pub fn goal(
        &mut self,
        name: &str,
        arity: impl Into<Arity>,
        expand: impl Fn(&[Term]) -> Result<Goal, Error> + 'static,
    ) {
        self.add(
            name,
            arity.into(),
            Meaning::Expansion(SignatureKind::Constraint, Rc::new(move |args, _| expand(args))),
        );
    }

    /// Like [`goal`](Self::goal), for a name that is [applied](crate::apply) to `terms` terms and a goal.
    pub fn operator(
        &mut self,
        name: &str,
        terms: usize,
        expand: impl Fn(&[Term], Goal) -> Result<Goal, Error> + 'static,
    ) {
        let expand = move |args: &[Term], goal: Option<&Goal>| {
            expand(args, crate::goal::conj(goal.cloned()))
        };
        self.add(name, terms.into(), Meaning::Expansion(SignatureKind::Operator, Rc::new(expand)));
    }

    /// Serves a constraint that is [applied](crate::apply) to `terms` terms and a goal. The goal
    /// does not run: [`post_goal`](crate::Domain::post_goal) gets it as data.
    pub fn goal_constraint(&mut self, name: &str, terms: usize, constraint: Constraint) {
        self.add(
            name,
            terms.into(),
            Meaning::Hook(SignatureKind::Operator, self.constraints.len()),
        );
        self.constraints.push(constraint);
    }

    /// Serves an operator whose answers come from elsewhere: [`subscribe`](crate::Domain::subscribe)
    /// gets the `terms` terms and the goal, and names a channel.
    pub fn channel(&mut self, name: &str, terms: usize, constraint: Constraint) {
        self.add(name, terms.into(), Meaning::Channel(self.constraints.len()));
        self.constraints.push(constraint);
    }

    /// Serves the [extension terms](crate::Term::extension) with this `tag`, in
    /// [`unify`](crate::Domain::unify).
    pub fn extension(&mut self, tag: &str, arity: impl Into<Arity>) {
        self.add(tag, arity.into(), Meaning::Extension);
    }

    fn add(&mut self, name: &str, arity: Arity, meaning: Meaning) {
        self.entries.push(Entry { name: Symbol::new(name), arity, meaning, kinds: None });
    }
}

impl<Constraint> fmt::Debug for Names<Constraint> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.entries.iter().map(|entry| entry.name)).finish()
    }
}

impl Entry {
    pub(super) fn kind(&self) -> SignatureKind {
        match self.meaning {
            Meaning::Channel(_) => SignatureKind::Operator,
            Meaning::Extension => SignatureKind::Extension,
            Meaning::Hook(kind, _) | Meaning::Expansion(kind, _) => kind,
        }
    }
}

/// A name that a [`Solver`](crate::Solver) serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// The name.
    pub name: Symbol,
    /// How many arguments it takes.
    pub arity: Arity,
    /// What it names.
    pub kind: SignatureKind,
    /// The position of its domain among those that are linked.
    pub domain: usize,
}

/// What a [`Signature`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignatureKind {
    /// A constraint, for [`post`](crate::post).
    Constraint,
    /// An operator on a goal, for [`apply`](crate::apply). The arity counts only its terms.
    Operator,
    /// A tag, for [`Term::extension`](crate::Term::extension).
    Extension,
}

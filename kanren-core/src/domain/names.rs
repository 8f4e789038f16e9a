//! What a domain declares.

use crate::{error::Arity, term::Symbol};

/// Collects the names that a domain serves, in [`Domain::declare`](crate::Domain::declare).
#[derive(Debug)]
pub struct Names<Constraint> {
    /// Each signature, with the position of its entry in `constraints`.
    pub(super) signatures: Vec<(Signature, usize)>,
    pub(super) constraints: Vec<Constraint>,
}

impl<Constraint> Names<Constraint> {
    pub(super) fn new() -> Self {
        Self { signatures: Vec::new(), constraints: Vec::new() }
    }

    /// Serves the constraint `name`. [`post`](crate::Domain::post) gets `constraint` back.
    pub fn constraint(&mut self, name: &str, arity: impl Into<Arity>, constraint: Constraint) {
        self.sign(name, arity.into(), SignatureKind::Constraint);
        self.constraints.push(constraint);
    }

    /// Serves the [extension terms](crate::Term::extension) with this `tag`, in
    /// [`unify`](crate::Domain::unify).
    pub fn extension(&mut self, tag: &str, arity: impl Into<Arity>) {
        self.sign(tag, arity.into(), SignatureKind::Extension);
    }

    fn sign(&mut self, name: &str, arity: Arity, kind: SignatureKind) {
        let signature = Signature { name: Symbol::new(name), arity, kind };
        self.signatures.push((signature, self.constraints.len()));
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
}

/// What a [`Signature`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignatureKind {
    /// A constraint, for [`post`](crate::post).
    Constraint,
    /// A tag, for [`Term::extension`](crate::Term::extension).
    Extension,
}

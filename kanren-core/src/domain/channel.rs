//! Searches that a domain starts beside the query, and whose answers branches can wait for.

use super::{Context, Domain, Shown};
use crate::{
    error::Error,
    goal::Goal,
    term::{Term, list},
};

/// The answers of one [spawned](Context::spawn) search. It belongs to the run that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Channel(pub(crate) usize);

impl Channel {
    /// The channels of a run are numbered from zero, in the order in which they were made.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A term apart from its branch: without constraints, and with its names numbered from the left.
#[derive(Clone, Debug)]
pub struct Variant {
    pattern: Term,
    /// The list of what was renamed: the unique atoms, then the unknowns.
    pub(crate) values: Term,
    /// The same, renamed.
    names: Term,
    pub(crate) atom_count: usize,
}

impl Variant {
    /// Equal for two terms just when they differ only in their unknowns and unique atoms.
    pub fn pattern(&self) -> &Term {
        &self.pattern
    }
}

pub(crate) struct Spawn {
    pub(crate) domain: usize,
    pub(crate) query: Term,
    pub(crate) goal: Goal,
}

impl<D: Domain> Context<'_, D> {
    /// The variant of a term.
    ///
    /// # Errors
    /// [`Error::CyclicTerm`].
    pub fn variant(&self, term: &Term) -> Result<Variant, Error> {
        let term = self.walk_all(term)?;
        let mut shown = Shown::default();
        shown.add(&term);
        let values = list(shown.atoms.iter().cloned().chain(shown.unknowns.iter().map(Term::from)));
        Ok(Variant {
            pattern: shown.rename(&term),
            names: shown.rename(&values),
            values,
            atom_count: shown.atoms.len(),
        })
    }

    /// Starts a search for the instances of `variant` for which `goal` holds. The goal is written
    /// with the names of its [pattern](Variant::pattern). The search starts from nothing, and takes
    /// turns with the query. Call this from [`Domain::subscribe`].
    pub fn spawn(&mut self, variant: &Variant, goal: Goal) -> Channel {
        let work = &mut self.engine.work;
        work.spawns.push(Spawn { domain: self.id, query: variant.names.clone(), goal });
        work.channel_count += 1;
        Channel(work.channel_count - 1)
    }
}

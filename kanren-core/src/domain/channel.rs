//! Searches that a domain starts beside the query, and whose answers branches can wait for.

use super::{Context, Domain, Shown, normal::is_bound_name};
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
    key: Term,
    /// The list of what was renamed: the unique atoms, then the unknowns.
    values: Term,
    /// The same, renamed.
    names: Term,
    atom_count: usize,
}

impl Variant {
    /// Like the [`pattern`](Self::pattern), but of the term's [normal form](Context::normal_form),
    /// so that it does not matter how extension terms are written. Variants with the same key can
    /// share a channel.
    pub fn key(&self) -> &Term {
        &self.key
    }

    /// The values, with `count` unique atoms. Variants with one key can differ in how many names
    /// they use for bound atoms, and any distinct ones will do.
    pub(crate) fn values(self, count: usize, new_atom: impl FnMut() -> Term) -> Term {
        if count == self.atom_count {
            return self.values;
        }
        let own = self.values.elements().take(self.atom_count).cloned();
        let atoms = own.chain(std::iter::repeat_with(new_atom)).take(count);
        list(atoms.chain(self.values.elements().skip(self.atom_count).cloned()))
    }

    /// Equal for two terms just when they differ only in their unknowns and unique atoms.
    pub fn pattern(&self) -> &Term {
        &self.pattern
    }
}

pub(crate) struct Spawn {
    pub(crate) domain: usize,
    pub(crate) query: Term,
    pub(crate) atom_count: usize,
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
        let normal = (!term.is_plain()).then(|| self.engine.normal_form(&term)).transpose()?;
        normal.iter().for_each(|normal| shown.add(normal));
        shown.atoms.retain(|atom| !is_bound_name(atom));
        shown.add(&term);
        let pattern = shown.rename(&term);
        let values = list(shown.atoms.iter().cloned().chain(shown.unknowns.iter().map(Term::from)));
        Ok(Variant {
            key: normal.map_or_else(|| pattern.clone(), |normal| shown.rename(&normal)),
            pattern,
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
        let (query, atom_count) = (variant.names.clone(), variant.atom_count);
        work.spawns.push(Spawn { domain: self.id, query, atom_count, goal });
        work.channel_count += 1;
        Channel(work.channel_count - 1)
    }
}

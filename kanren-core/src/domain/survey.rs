//! Who still mentions which unknown.
//!
//! Watches do not tell: `(=/= r (list h))` watches only `r`. So each domain lists what its remaining
//! constraints mention, and a survey puts those lists together.

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use super::{Context, Domain, Engine};
use crate::{
    error::Outcome,
    state::State,
    term::{Term, Unknown, Walk, list},
};

/// Collects what a domain's remaining constraints mention, in [`Domain::mentions`].
#[derive(Debug, Default)]
pub struct Mentions {
    /// The terms of each constraint, and whether it is firm.
    constraints: Vec<(Term, bool)>,
    /// Whether they come from the default hook, so that the domain has not vouched for them.
    pub(super) is_default: bool,
}

impl Mentions {
    /// Some constraint is on these terms.
    pub fn firm(&mut self, terms: impl IntoIterator<Item: Into<Term>>) {
        self.constraints.push((list(terms), true));
    }

    /// Some constraint is on these terms, and is *loose*: it only forbids that something equals one
    /// of them or is inside it, or limits their [kinds](Context::restrict) to infinite ones.
    /// `=/=`, `absento` and `symbolo` are loose. New values satisfy such a constraint if any do, so
    /// it needs no search for a witness.
    pub fn loose(&mut self, terms: impl IntoIterator<Item: Into<Term>>) {
        self.constraints.push((list(terms), false));
    }
}

/// What the remaining constraints of all domains mention. See [`Context::survey`].
#[derive(Debug, Default)]
pub struct Survey {
    unknowns: IndexMap<Unknown, Mentioned, DefaultHashBuilder>,
    atoms: IndexSet<Term, DefaultHashBuilder>,
    /// The domain that asked.
    asker: usize,
}

#[derive(Debug)]
struct Mentioned {
    by: Domains,
    firmly_by: Domains,
    /// The position of an unknown that is connected to it, or its own if it stands for its part.
    parent: usize,
}

/// As much of a set of domains as it takes to tell whether there is one besides a given one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Domains {
    None,
    One(usize),
    Several,
}

impl Domains {
    fn add(&mut self, domain: usize) {
        *self = if self.has_besides(domain) { Self::Several } else { Self::One(domain) };
    }

    fn has_besides(self, domain: usize) -> bool {
        self != Self::None && self != Self::One(domain)
    }
}

impl Survey {
    /// Whether some constraint that is not [loose](Mentions::loose) mentions the unknown.
    pub fn is_firm(&self, unknown: &Unknown) -> bool {
        self.unknowns.get(unknown).is_some_and(|it| it.firmly_by != Domains::None)
    }

    /// Whether such a constraint of another domain does.
    pub fn is_firm_elsewhere(&self, unknown: &Unknown) -> bool {
        self.unknowns.get(unknown).is_some_and(|it| it.firmly_by.has_besides(self.asker))
    }

    pub(super) fn is_mentioned_besides(&self, unknown: &Unknown, domain: usize) -> bool {
        self.unknowns.get(unknown).is_some_and(|it| it.by.has_besides(domain))
    }

    /// The atoms in the constraints.
    pub(super) fn atoms(&self) -> impl Iterator<Item = &Term> {
        self.atoms.iter()
    }

    fn add(&mut self, state: &State, domain: usize, terms: &Term, is_firm: bool) {
        let mut first = None;
        let leaves = terms.elements().flat_map(|term| state.substitution.subterms(term, |_| true));
        for leaf in leaves.filter(|term| term.parts().is_none()) {
            let Some(unknown) = leaf.as_unknown() else {
                self.atoms.insert(leaf.clone());
                continue;
            };
            let entry = self.unknowns.entry(unknown.clone());
            let position = entry.index();
            let new = Mentioned { by: Domains::None, firmly_by: Domains::None, parent: position };
            let mentioned = entry.or_insert(new);
            mentioned.by.add(domain);
            if is_firm {
                mentioned.firmly_by.add(domain);
            }
            let (root, joined) = (self.root(position), self.root(*first.get_or_insert(position)));
            self.unknowns[root].parent = joined;
        }
    }

    /// The *find* of union-find. It halves the path, so that later calls are short.
    fn root(&mut self, mut position: usize) -> usize {
        while let parent = self.unknowns[position].parent
            && parent != position
        {
            self.unknowns[position].parent = self.unknowns[parent].parent;
            position = self.unknowns[position].parent;
        }
        position
    }

    /// The connected parts that have a firm constraint. Each lists its unknowns oldest first.
    pub(super) fn firm_parts(mut self) -> Vec<Vec<Unknown>> {
        let (mut parts, mut firm) = (HashMap::<usize, Vec<Unknown>>::new(), HashSet::new());
        for position in 0..self.unknowns.len() {
            let root = self.root(position);
            let Some((unknown, mentioned)) = self.unknowns.get_index(position) else { continue };
            parts.entry(root).or_default().push(unknown.clone());
            firm.extend((mentioned.firmly_by != Domains::None).then_some(root));
        }
        let mut parts: Vec<_> = firm.iter().filter_map(|root| parts.remove(root)).collect();
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts.sort_unstable();
        parts
    }
}

impl Engine<'_> {
    pub(crate) fn survey(&mut self) -> Outcome<Survey> {
        let mut survey = Survey::default();
        for (id, domain) in self.links.domains.iter().enumerate() {
            let mut mentions = Mentions::default();
            domain.mentions(self.reborrow(), &mut mentions)?;
            for (terms, is_firm) in &mentions.constraints {
                self.work.meter.tick()?;
                survey.add(self.state, id, terms, *is_firm);
            }
        }
        Ok(survey)
    }

    /// For each domain, whether it leaves [`Domain::mentions`] to the default. Such a domain may
    /// never have heard of kinds. It is asked once, about an empty branch.
    pub(super) fn strangers(&mut self) -> &[bool] {
        let (links, work) = (self.links, &mut *self.work);
        links.strangers.get_or_init(|| {
            let is_stranger = |domain: &dyn super::Hooks| {
                let (state, mut mentions) = (&mut State::default(), Mentions::default());
                domain.mentions(Engine { links, state, work }, &mut mentions).is_err()
                    || mentions.is_default
            };
            links.domains.iter().map(AsRef::as_ref).map(is_stranger).collect()
        })
    }
}

impl<D: Domain> Context<'_, D> {
    /// Asks all domains what they mention. In the search for a witness, it covers the part of the
    /// branch that is being searched, and takes time in proportion to that.
    ///
    /// # Errors
    /// Those of [`Domain::mentions`].
    pub fn survey(&mut self) -> Outcome<Survey> {
        Ok(Survey { asker: self.id, ..self.engine.survey()? })
    }
}

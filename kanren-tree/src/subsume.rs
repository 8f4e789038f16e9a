//! One disequality subsumes another if the equations of the other entail its own: whatever
//! violates the other violates it too.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use kanren_core::{Context, Domain, Error, Term, Unknown};

/// Solved equations that must not all hold.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Disequality(BTreeMap<Unknown, Term>);

/// As much of an equation as can be recognised without substituting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key<'a> {
    Ground(&'a Unknown, &'a Term),
    /// The older unknown comes first.
    Alias(&'a Unknown, &'a Unknown),
    Compound(&'a Unknown),
}

impl Disequality {
    pub(crate) fn new(equations: &[(Unknown, Term)]) -> Self {
        Self(equations.iter().cloned().collect())
    }

    pub(crate) fn into_equations(self) -> Vec<(Term, Term)> {
        self.0.into_iter().map(|(unknown, value)| (unknown.into(), value)).collect()
    }

    fn subsumes(&self, other: &Self) -> bool {
        let under_other =
            |term: &Term| term.substitute(|leaf| other.0.get(leaf.as_unknown()?).cloned());
        self.0.iter().all(|(unknown, value)| under_other(&unknown.into()) == under_other(value))
    }

    fn keys(&self) -> impl Iterator<Item = Key<'_>> {
        self.0.iter().map(|(unknown, value)| match value.as_unknown() {
            Some(other) => Key::Alias(unknown.min(other), unknown.max(other)),
            None if value.is_ground() => Key::Ground(unknown, value),
            None => Key::Compound(unknown),
        })
    }
}

/// The `candidates` that neither another of them nor an `implied` disequality subsumes.
pub(crate) fn remove_subsumed(
    cx: &Context<impl Domain>,
    candidates: Vec<Disequality>,
    implied: impl Iterator<Item = Disequality>,
) -> Result<Vec<Disequality>, Error> {
    let candidates = BTreeSet::from_iter(candidates);
    let implied = Vec::from_iter(implied);
    let index = Index::new(candidates.iter().chain(&implied));
    let mut is_needed = Vec::new();
    for candidate in &candidates {
        let mut is_subsumed = false;
        for other in index.may_subsume(candidate) {
            cx.tick()?;
            is_subsumed = !std::ptr::eq(other, candidate) && other.subsumes(candidate);
            if is_subsumed {
                break;
            }
        }
        is_needed.push(!is_subsumed);
    }
    Ok(candidates
        .into_iter()
        .zip(is_needed)
        .filter_map(|(d, is_needed)| is_needed.then_some(d))
        .collect())
}

/// Files each disequality under the rarest of its equations, so that few pairs are compared.
struct Index<'a>(BTreeMap<Key<'a>, Vec<&'a Disequality>>);

impl<'a> Index<'a> {
    fn new(all: impl Iterator<Item = &'a Disequality> + Clone) -> Self {
        let mut counts = HashMap::<Key<'_>, usize>::new();
        all.clone()
            .flat_map(Disequality::keys)
            .for_each(|key| *counts.entry(key).or_default() += 1);
        let mut index = BTreeMap::<_, Vec<_>>::new();
        for disequality in all {
            if let Some(key) = disequality.keys().min_by_key(|key| counts[key]) {
                index.entry(key).or_default().push(disequality);
            }
        }
        Self(index)
    }

    /// Those filed under an equation that the equations of `weaker` could entail.
    fn may_subsume(&self, weaker: &'a Disequality) -> impl Iterator<Item = &'a Disequality> {
        let mut keys = Vec::new();
        let mut classes = BTreeMap::<&Term, Vec<&Unknown>>::new();
        for (unknown, value) in &weaker.0 {
            keys.extend([Key::Ground(unknown, value), Key::Compound(unknown)]);
            classes
                .entry(value)
                .or_insert_with(|| Vec::from_iter(value.as_unknown()))
                .push(unknown);
        }
        let exact = keys.into_iter().filter_map(|key| self.0.get(&key));
        let aliases = classes.into_values().flat_map(move |mut class| {
            class.sort();
            let youngest = class[class.len() - 1];
            class.into_iter().flat_map(move |older| {
                self.0.range(Key::Alias(older, older)..=Key::Alias(older, youngest))
            })
        });
        exact.chain(aliases.map(|(_, filed)| filed)).flatten().copied()
    }
}

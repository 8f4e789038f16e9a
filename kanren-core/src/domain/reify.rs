//! Turns a branch that has succeeded into an answer.

use hashbrown::{HashMap, HashSet};

use super::{Engine, reifier::Shown};
use crate::{
    answer::{Answer, Residual},
    error::Outcome,
    term::{Term, Unknown, Walk, cons},
};

impl Engine<'_> {
    /// An answer of the query `is_final`, and one for a channel is not.
    pub(crate) fn reify(mut self, term: &Term, is_final: bool) -> Outcome<Answer> {
        let term = self.state.substitution.walk_all(term)?;
        self.links.validate(&term, is_final)?;
        let is_proven = !self.state.is_unproven;
        // An unproven answer of the query says so itself. One of a channel may yet be dropped unseen.
        if is_proven || is_final {
            self.confirm_assumptions();
        }
        let answer = with_residuals(&mut self, term, !is_proven)?;
        let is_doubted = is_final && self.work.assumptions.casts_doubt();
        Ok(if is_proven && !is_doubted { answer } else { answer.unproven() })
    }
}

/// Constraints that are not connected to the term matter only if they may have no solution.
fn with_residuals(engine: &mut Engine<'_>, term: Term, shows_all: bool) -> Outcome<Answer> {
    if term.is_nameless() && !shows_all {
        return Ok(Answer::unconstrained(term));
    }
    let mut shown = Shown::default();
    shown.add(&term);
    let (visible, visible_atoms) = (shown.unknowns.len(), shown.atoms.len());
    shown.visible = visible;
    let mut residuals = collect(engine, &mut shown)?;
    if shown.len() > visible + visible_atoms {
        let connected = order_hidden(engine, &mut shown, &residuals)?;
        // Domains orient their constraints by the numbering, which has only now become final.
        residuals = collect(engine, &mut shown)?;
        let is_connected =
            |unknown: &Unknown| shown.unknowns.get_index_of(unknown).is_some_and(|i| i < connected);
        residuals.retain(|residual| shows_all || unknowns(residual).all(is_connected));
    }
    if shown.len() > visible + visible_atoms
        || residuals.iter().any(|residual| residual.defined().is_some())
    {
        renumber(&mut shown, &term, &residuals);
    }
    for term in residuals.iter_mut().flat_map(Residual::terms_mut) {
        *term = shown.rename(term);
    }
    Ok(Answer::new(shown.rename(&term), residuals))
}

fn unknowns(residual: &Residual) -> impl Iterator<Item = &Unknown> {
    residual.args().iter().flat_map(Term::variables).filter_map(Term::as_unknown)
}

/// Asks every domain, again and again until their constraints show nothing further.
/// Leaves out the definitions that nothing needs.
fn collect(engine: &mut Engine<'_>, shown: &mut Shown) -> Outcome<Vec<Residual>> {
    loop {
        let mut residuals = Vec::new();
        for domain in &engine.links.domains {
            residuals.extend(domain.reify(engine.reborrow(), shown)?);
        }
        if shown.wants_survey.get() && shown.survey.is_none() {
            shown.survey = Some(engine.survey()?);
            continue;
        }
        for term in residuals.iter_mut().flat_map(Residual::terms_mut) {
            *term = engine.state.substitution.walk_all(term)?;
        }
        let before = shown.len();
        if residuals.iter().any(|residual| residual.defined().is_some()) {
            shown.unknowns.extend(residuals.iter().flat_map(unknowns).cloned());
            let mentioned =
                residuals.iter().filter(|residual| residual.defined().is_none()).flat_map(unknowns);
            let needed: HashSet<_> =
                mentioned.chain(&shown.unknowns[..shown.visible]).map(Term::from).collect();
            residuals.retain(|residual| {
                residual.defined().is_none_or(|unknown| needed.contains(unknown))
            });
        }
        residuals.iter_mut().flat_map(Residual::terms_mut).for_each(|term| shown.add(term));
        if shown.len() == before {
            return Ok(residuals);
        }
    }
}

/// Keeps the order, but numbers only what the answer holds, and last what will not be printed.
fn renumber(shown: &mut Shown, term: &Term, residuals: &[Residual]) {
    let terms = residuals.iter().flat_map(Residual::args).chain([term]);
    let held: HashSet<_> = terms.flat_map(Term::names).collect();
    let defined: HashSet<_> = residuals.iter().filter_map(Residual::defined).collect();
    shown.atoms.retain(|atom| held.contains(atom));
    shown.unknowns.retain(|unknown| held.contains(unknown.as_term()));
    shown.unknowns.sort_by_key(|unknown| defined.contains(unknown.as_term()));
}

/// Numbers the hidden unknowns by how they are constrained, not by when they were made: breadth
/// first from the visible ones, and at each unknown in the order of its constraints' shapes.
///
/// Returns how many unknowns are connected to the answer's term. They come first.
fn order_hidden(engine: &Engine<'_>, shown: &mut Shown, residuals: &[Residual]) -> Outcome<usize> {
    let hidden = shown.unknowns.split_off(shown.visible);
    let mut mentions = HashMap::<&Unknown, Vec<usize>>::new();
    for (position, residual) in residuals.iter().enumerate() {
        unknowns(residual).for_each(|unknown| mentions.entry(unknown).or_default().push(position));
    }
    let colours = colour(shown, residuals);
    let mut is_done = vec![false; residuals.len()];
    let mut next = 0;
    while let Some(unknown) = shown.unknowns.get_index(next) {
        engine.work.meter.tick()?;
        let mut positions = mentions.remove(unknown).unwrap_or_default();
        positions.retain(|&position| !std::mem::replace(&mut is_done[position], true));
        positions.sort_by_cached_key(|&position| shape(&residuals[position], shown, &colours));
        positions
            .iter()
            .for_each(|&position| shown.unknowns.extend(unknowns(&residuals[position]).cloned()));
        next += 1;
    }
    shown.unknowns.extend(hidden);
    Ok(next)
}

type Colours<'a> = HashMap<&'a Unknown, i64>;

/// A constraint with colours in place of the unknowns that have no number yet.
fn shape(residual: &Residual, shown: &Shown, colours: &Colours<'_>) -> Term {
    let colour = |leaf: &Term| Some(Term::from(*colours.get(leaf.as_unknown()?).unwrap_or(&0)));
    cons(residual.name(), shown.rename(residual.item()).substitute(colour))
}

/// Gives two unknowns one colour only if their surroundings look alike for a few constraints.
fn colour<'a>(shown: &Shown, residuals: &'a [Residual]) -> Colours<'a> {
    const ROUNDS: usize = 4;
    let mut colours = Colours::new();
    for _ in 0..ROUNDS {
        let shapes: Vec<_> = residuals.iter().map(|r| shape(r, shown, &colours)).collect();
        let mut roles = HashMap::<&Unknown, Vec<(i64, usize)>>::new();
        for (residual, shape) in residuals.iter().zip(ranks(&shapes)) {
            for (place, unknown) in unknowns(residual).enumerate() {
                roles.entry(unknown).or_default().push((shape, place));
            }
        }
        let (keys, mut roles): (Vec<_>, Vec<_>) = roles.into_iter().unzip();
        roles.iter_mut().for_each(|roles| roles.sort_unstable());
        colours = keys.into_iter().zip(ranks(&roles)).collect();
    }
    colours
}

/// For each item, how many distinct items are smaller.
fn ranks<T: Ord>(items: &[T]) -> Vec<i64> {
    let distinct: std::collections::BTreeSet<_> = items.iter().collect();
    let ranks: std::collections::BTreeMap<_, _> = distinct.into_iter().zip(0..).collect();
    items.iter().map(|item| ranks[item]).collect()
}

//! Turns a branch that has succeeded into an answer.

use hashbrown::HashMap;

use crate::{
    answer::{Answer, Residual},
    domain::{Engine, Shown},
    error::Outcome,
    term::{Term, Unknown, Walk, cons},
};

pub(super) fn reify(mut engine: Engine<'_>, term: &Term) -> Outcome<Answer> {
    let term = engine.state.substitution.walk_all(term)?;
    let shows_all = engine.state.is_unproven;
    if term.is_ground() && !shows_all {
        return Ok(Answer::new(term, Vec::new()));
    }
    let mut shown = Shown::default();
    shown.add(&term);
    let visible = shown.0.len();
    let mut residuals = collect(&mut engine, &mut shown)?;
    if shown.0.len() > visible {
        let connected = order_hidden(&engine, &mut shown, visible, &residuals)?;
        // Domains orient their constraints by the numbering, which has only now become final.
        residuals = collect(&mut engine, &mut shown)?;
        let is_connected =
            |unknown| shows_all || shown.0.get_index_of(unknown).is_some_and(|i| i < connected);
        let keep: Vec<_> = residuals.iter().map(|r| unknowns(r).all(is_connected)).collect();
        residuals =
            residuals.into_iter().zip(keep).filter_map(|(r, keep)| keep.then_some(r)).collect();
    }
    for term in residuals.iter_mut().flat_map(Residual::terms_mut) {
        *term = shown.rename(term);
    }
    Ok(Answer::new(shown.rename(&term), residuals))
}

fn unknowns(residual: &Residual) -> impl Iterator<Item = &Unknown> {
    residual.args().iter().flat_map(Term::variables).filter_map(Term::as_unknown)
}

/// Asks every domain, again and again until their constraints show no further unknown.
fn collect(engine: &mut Engine<'_>, shown: &mut Shown) -> Outcome<Vec<Residual>> {
    loop {
        let mut residuals = Vec::new();
        for (id, domain) in engine.links.domains.iter().enumerate() {
            residuals.extend(domain.reify(engine.reborrow(), id, shown)?);
        }
        let before = shown.0.len();
        for term in residuals.iter_mut().flat_map(Residual::terms_mut) {
            *term = engine.state.substitution.walk_all(term)?;
            shown.add(term);
        }
        if shown.0.len() == before {
            return Ok(residuals);
        }
    }
}

/// Numbers the hidden unknowns by how they are constrained, not by when they were made: breadth
/// first from the visible ones, and at each unknown in the order of its constraints' shapes.
///
/// Returns how many unknowns are connected to the answer's term. They come first.
fn order_hidden(
    engine: &Engine<'_>,
    shown: &mut Shown,
    visible: usize,
    residuals: &[Residual],
) -> Outcome<usize> {
    let hidden = shown.0.split_off(visible);
    let mut mentions = HashMap::<&Unknown, Vec<usize>>::new();
    for (position, residual) in residuals.iter().enumerate() {
        unknowns(residual).for_each(|unknown| mentions.entry(unknown).or_default().push(position));
    }
    let colours = colour(shown, residuals);
    let mut is_done = vec![false; residuals.len()];
    let mut next = 0;
    while let Some(unknown) = shown.0.get_index(next) {
        engine.work.meter.tick()?;
        let mut positions = mentions.remove(unknown).unwrap_or_default();
        positions.retain(|&position| !std::mem::replace(&mut is_done[position], true));
        positions.sort_by_cached_key(|&position| shape(&residuals[position], shown, &colours));
        positions
            .iter()
            .for_each(|&position| shown.0.extend(unknowns(&residuals[position]).cloned()));
        next += 1;
    }
    shown.0.extend(hidden);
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

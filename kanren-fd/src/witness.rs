//! The domain's part in the search for a witness.

use kanren_core::{Error, Halt, Mentions, Outcome, Proof, Unknown};

use crate::{
    propagator::CellId,
    set::IntSet,
    solve::{Cx, Note, restrict},
    store::{Post, Source, Store},
};

/// The steps for each attempt at constraints whose variables have no domain yet.
const ATTEMPT_STEPS: u64 = 2000;

fn cells<'a>(cx: &'a Cx<'_>) -> impl Iterator<Item = (CellId, &'a Unknown)> {
    cx.watches().filter_map(|(unknown, note)| match note {
        Note::Cell(cell) => Some((*cell, unknown)),
        Note::Shape(_) => None,
    })
}

pub(crate) fn shapeless<'a>(cx: &'a Cx<'_>) -> impl Iterator<Item = &'a Source> {
    cx.watches()
        .filter_map(|(_, note)| if let Note::Shape(source) = note { Some(&**source) } else { None })
}

/// Each comes once.
fn live_posts<'a>(cx: &Cx<'_>, store: &'a Store) -> impl Iterator<Item = &'a Post> + use<'a> {
    let mut ids: Vec<_> = cells(cx).flat_map(|(cell, _)| store.live_subscribers(cell)).collect();
    ids.sort_unstable();
    ids.dedup();
    ids.into_iter().map(|id| &*store.posts[id])
}

/// A variable that nothing is waiting on can take any of its values, and needs no search.
pub(crate) fn to_label<'a>(cx: &'a Cx<'_>, store: &Store) -> Vec<&'a Unknown> {
    let needs_search = |&(cell, unknown): &(CellId, &Unknown)| {
        !store.domains[cell].is_empty()
            && (store.live_subscribers(cell).next().is_some() || cx.is_watched_elsewhere(unknown))
    };
    let mut open: Vec<_> = cells(cx).filter(needs_search).collect();
    open.sort_unstable();
    open.into_iter().map(|(_, unknown)| unknown).collect()
}

pub(crate) fn mentions(cx: &Cx<'_>, store: &Store, mentions: &mut Mentions) {
    cells(cx).for_each(|(_, unknown)| mentions.firm([unknown]));
    let sources = live_posts(cx, store).map(|post| &post.source).chain(shapeless(cx));
    sources.for_each(|source| mentions.firm(&source.args));
}

/// Labelling has left only the constraints that wait for a domain or for the shape of an argument.
pub(crate) fn verify(cx: &mut Cx<'_>, is_final: bool) -> Outcome<bool> {
    let Some(store) = cx.store().filter(|store| store.waiting > 0) else { return Ok(true) };
    let asleep: Vec<_> = live_posts(cx, store).filter(|post| post.propagator.is_none()).collect();
    match (shapeless(cx).next(), asleep.first()) {
        (None, None) => return Ok(true),
        (Some(source), _) if is_final => {
            let problem = "a list or a domain among its arguments is never bound";
            return Err(source.constraint.error(problem));
        }
        (None, Some(post)) if is_final => {
            let problem = "one of its variables never gets a domain; give it one with infd";
            return Err(post.source.constraint.error(problem));
        }
        (Some(_), _) => return Ok(false),
        (None, Some(_)) => {}
    }
    let args = asleep.iter().flat_map(|post| &post.source.args);
    let open: Vec<_> = args.flat_map(|arg| cx.unknowns(arg)).cloned().collect();
    // Small values are the likeliest to work. Only the domain of all integers can refute.
    for (domain, is_whole) in [(-64..=64, false), (i64::MIN..=i64::MAX, true)] {
        let domain = IntSet::from(domain);
        let give_domains =
            |cx: &mut Cx<'_>| open.iter().try_for_each(|it| restrict(cx, it.as_term(), &domain));
        match cx.within(ATTEMPT_STEPS, |cx| cx.prove_in_focus(give_domains)) {
            Ok(Some(Proof::Found(()))) => return Ok(true),
            Ok(Some(Proof::Refuted)) if is_whole => return Err(Halt::Fail),
            // A sum that could overflow is no fault of the program, which gave no such domain.
            Ok(_) | Err(Error::Constraint { .. }) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(false)
}

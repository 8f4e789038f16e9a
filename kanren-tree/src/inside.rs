//! The parts of a term that another term could be equal to, for `absento`.

use hashbrown::HashSet;
use kanren_core::{Error, Hypothesis, Term, View};

/// One candidate in a term. The cases are exhaustive.
#[derive(Clone, Debug)]
pub enum Candidate {
    /// The needle is in the term if it equals this walked subterm, or is in this unknown's value.
    Subterm(Term),
    /// A binder with candidates that count only if the needle turns out not to hold its bound atom.
    /// Its other candidates are listed as well.
    Binder(Term),
}

/// The candidates of `term` for `needle`. Extension terms have the [parts](kanren_core::Parts) that
/// their domains give them.
///
/// # Errors
/// An extension term that no domain serves.
pub fn candidates(
    bindings: &Hypothesis<'_>,
    needle: &Term,
    term: &Term,
) -> Result<Vec<Candidate>, Error> {
    let is_extension = |term: &Term| matches!(term.view(), View::Extension(..));
    if !bindings.subterms(term).any(is_extension) {
        return Ok(bindings.subterms(term).cloned().map(Candidate::Subterm).collect());
    }
    let is_ground = |term| bindings.subterms(term).all(|part| part.as_unknown().is_none());
    let needle_is_ground = is_ground(needle);
    let needle_is_plain = needle_is_ground && bindings.subterms(needle).all(Term::is_plain);
    let (mut candidates, mut seen) = (Vec::new(), HashSet::new());
    // Each subterm comes with the binders around it that may still hide it.
    let mut pending = vec![(term.clone(), Hiding::default())];
    while let Some((term, hiding)) = pending.pop() {
        let term = bindings.walk(&term).clone();
        if hiding.outermost.is_none() && identity(&term).is_some_and(|it| !seen.insert(it)) {
            continue;
        }
        let holds_bound_atom = || {
            hiding.atoms.iter().try_fold(false, |is_found, atom| {
                Ok::<_, Error>(is_found || is_inside(bindings, atom, &term)?)
            })
        };
        let is_settled = || {
            let mut parts = bindings.subterms(&term);
            hiding.atoms.iter().all(|atom| atom.as_unknown().is_none())
                && parts.all(|part| part.as_unknown().is_none())
        };
        match &hiding.outermost {
            None => candidates.push(Candidate::Subterm(term.clone())),
            Some(_) if holds_bound_atom()? => {}
            Some(_) if is_settled() => candidates.push(Candidate::Subterm(term.clone())),
            Some(binder) => candidates.push(Candidate::Binder(binder.clone())),
        }
        let (parts, mut hiding, mut is_hidden) = (bindings.parts(&term)?, hiding, false);
        for atom in parts.bound().iter().filter(|_| !needle_is_plain) {
            let atom = bindings.walk(atom);
            is_hidden |= is_inside(bindings, atom, needle)?;
            if !needle_is_ground || atom.as_unknown().is_some() {
                hiding.atoms.push(atom.clone());
                hiding.outermost.get_or_insert_with(|| term.clone());
            }
        }
        let parts = parts.terms().iter().rev().filter(|_| !is_hidden);
        pending.extend(parts.map(|part| (part.clone(), hiding.clone())));
    }
    candidates
        .dedup_by(|a, b| matches!((a, b), (Candidate::Binder(a), Candidate::Binder(b)) if a.is(b)));
    Ok(candidates)
}

#[derive(Clone, Default)]
struct Hiding {
    atoms: Vec<Term>,
    outermost: Option<Term>,
}

/// Tells apart the compound terms that are alive.
fn identity(term: &Term) -> Option<*const Term> {
    match term.view() {
        View::Pair(inside, _) | View::Extension(_, inside) => Some(inside),
        _ => None,
    }
}

/// Whether `needle` is in `term`, whatever is bound later.
///
/// # Errors
/// Those of [`candidates`].
pub fn is_inside(bindings: &Hypothesis<'_>, needle: &Term, term: &Term) -> Result<bool, Error> {
    for subterm in bindings.subterms(term) {
        if matches!(subterm.view(), View::Extension(..)) {
            return candidates(bindings, needle, term)?.iter().try_fold(false, |is_found, candidate| {
                Ok(is_found || matches!(candidate, Candidate::Subterm(it) if bindings.holds(needle, it)?))
            });
        } else if bindings.holds(needle, subterm)? {
            return Ok(true);
        }
    }
    Ok(false)
}

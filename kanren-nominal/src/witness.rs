//! What the constraints of other domains imply for a class.
//!
//! A permutation changes only noms and the compound terms that hold them. So if a member can be
//! neither, all members are equal, and then each has the constraints of all.

use kanren_core::{Goal, Halt, Outcome, Supposition, Term, conj, cons, eq};

use crate::{state::Cx, tie};

/// The members of each class that another domain has a say in, and the noms that the class moves.
fn constrained(cx: &Cx<'_>) -> Vec<(Vec<Term>, Vec<Term>)> {
    let classes = cx.store().into_iter().flat_map(|store| store.classes());
    let constrained = classes
        .filter(|class| class.members.values().any(|member| cx.is_watched_elsewhere(member)));
    constrained
        .map(|class| {
            let moved = class.members.keys().flat_map(|permutation| permutation.support());
            (class.members.values().map(Term::from).collect(), moved.cloned().collect())
        })
        .collect()
}

/// The goal that unifies the members of a class that has no value which its permutations change.
pub(crate) fn collapse(cx: &mut Cx<'_>) -> Outcome<Option<Goal>> {
    'classes: for (members, moved) in constrained(cx) {
        let [first, others @ ..] = &members[..] else { continue };
        let compounds = [cons(cx.fresh(), cx.fresh()), tie(cx.unique(), cx.fresh())];
        for value in compounds.iter().chain(&moved) {
            if others.is_empty() || cx.suppose(|cx| cx.unify(first, value))? != Supposition::Refuted
            {
                continue 'classes;
            }
        }
        return Ok(Some(conj(others.iter().map(|other| eq(first, other)))));
    }
    Ok(None)
}

/// Whether values can be guessed for the constrained classes, and noms for all that wait for one.
pub(crate) fn verify(cx: &mut Cx<'_>) -> Outcome<bool> {
    let waiting = |cx: &Cx<'_>| {
        Vec::from_iter(
            cx.watches().filter(|(_, note)| note.is_some()).map(|(unknown, _)| Term::from(unknown)),
        )
    };
    let (classes, nomless) = (constrained(cx), waiting(cx));
    if classes.is_empty() && nomless.is_empty() {
        return Ok(true);
    }
    let guesses = cx.suppose(|cx| {
        for nom in &nomless {
            if cx.walk(nom).as_unknown().is_some() {
                let new = cx.unique();
                cx.unify(nom, &new)?;
                cx.settle()?;
            }
        }
        for (members, moved) in &classes {
            if let Some(open) = members.iter().find(|member| cx.walk(member).as_unknown().is_some())
            {
                cx.guess(open, moved)?;
            }
        }
        Halt::unless(waiting(cx).is_empty())
    });
    Ok(guesses? != Supposition::Refuted)
}

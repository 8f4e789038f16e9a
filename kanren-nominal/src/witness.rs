//! What the constraints of other domains imply for a class, and for a constraint that lacks its nom.
//!
//! A permutation changes only noms and the compound terms that hold them. So if a member can be
//! neither, all members are equal, and then each has the constraints of all.

use kanren_core::{
    Goal, Halt, Kinds, Mentions, Outcome, Supposition, Term, Unknown, View, conj, cons, eq,
};

use crate::{
    HASH,
    class::Class,
    state::{Cx, Waiting},
    tie,
    traverse::is_exposed,
};

/// Each comes once, at its first member.
fn classes<'a>(cx: &'a Cx<'_>) -> impl Iterator<Item = &'a Class> {
    let members = cx.watches().filter(|(_, note)| note.is_none());
    members.filter_map(|(member, _)| {
        let class = cx.store()?.class_of(member)?;
        (class.members.values().next() == Some(member)).then_some(class)
    })
}

pub(crate) fn waiting<'a>(cx: &'a Cx<'_>) -> impl Iterator<Item = (&'a Unknown, &'a Waiting)> {
    cx.watches().filter_map(|(nom, note)| Some((nom, note.as_ref()?)))
}

fn moved(class: &Class) -> impl Iterator<Item = &Term> {
    class.members.keys().flat_map(|permutation| permutation.support())
}

/// The members of each class that another domain has a say in, and the noms that the class moves.
/// A class of one only forbids noms, so a new value of any kind suits it.
fn constrained(cx: &Cx<'_>) -> Vec<(Vec<Unknown>, Vec<Term>)> {
    let is_constrained = |class: &&Class| {
        class.members.len() > 1 && class.members.values().any(|it| cx.is_watched_elsewhere(it))
    };
    let summary = |class: &Class| {
        (class.members.values().cloned().collect(), moved(class).cloned().collect())
    };
    classes(cx).filter(is_constrained).map(summary).collect()
}

/// Fails if some `hash` can get no nom. Otherwise gives the goal that unifies the members of a class
/// that has no value which its permutations change, if there is one.
pub(crate) fn enforce(cx: &mut Cx<'_>) -> Outcome<Option<Goal>> {
    if cx.store().is_none() {
        return Ok(None);
    }
    // A hash watches only its nom, so it has not seen its term come to hold that nom.
    for (nom, Waiting(name, args)) in waiting(cx) {
        Halt::unless(*name != HASH || !is_exposed(nom.as_term(), &cx.walk_all(&args[1])?))?;
    }
    'classes: for (members, moved) in constrained(cx) {
        let [first, others @ ..] = &members[..] else { continue };
        let compounds = [cons(cx.fresh(), cx.fresh()), tie(cx.unique(), cx.fresh())];
        for value in compounds.iter().chain(&moved) {
            if cx.suppose(|cx| cx.unify(first.as_term(), value))? != Supposition::Refuted {
                continue 'classes;
            }
        }
        let kinds = members.iter().fold(Kinds::ANY, |all, it| all & cx.kinds(it.as_term()));
        let other_tags = Kinds::EXTENSION & !cx.kind_of_tag(crate::TIE).unwrap_or(Kinds::NONE);
        if !kinds.meets(other_tags) {
            return Ok(Some(conj(others.iter().map(|other| eq(first, other)))));
        }
    }
    Ok(None)
}

/// Guesses noms for all that wait for one, and then values for the constrained classes.
pub(crate) fn verify(cx: &mut Cx<'_>) -> Outcome<bool> {
    if let Some(goal) = enforce(cx)? {
        cx.defer(goal);
        return Ok(false);
    }
    let mut open: Vec<_> = waiting(cx).map(|(nom, _)| nom.clone()).collect();
    // A binder that is not given a nom is an error, and not a failure.
    if open.iter().any(|nom| !cx.kinds(nom.as_term()).meets(Kinds::UNIQUE)) {
        return Ok(false);
    }
    open.iter().try_for_each(|nom| cx.restrict(nom.as_term(), Kinds::UNIQUE))?;
    if open.is_empty() {
        open.extend(
            constrained(cx).into_iter().filter_map(|(members, _)| members.into_iter().next()),
        );
    }
    cx.defer_guess(&open)?;
    Ok(open.is_empty())
}

pub(crate) fn mentions(cx: &Cx<'_>, mentions: &mut Mentions) {
    for class in classes(cx) {
        let members = class.members.values().map(Unknown::as_term);
        let terms = members.chain(&class.fresh).chain(moved(class));
        if class.members.len() == 1 { mentions.loose(terms) } else { mentions.firm(terms) }
    }
    for (_, Waiting(name, args)) in waiting(cx) {
        // Under a binder, a nom may have to be the bound one.
        let is_extension = |term: &Term| matches!(term.view(), View::Extension(..));
        if *name == HASH && !cx.subterms(&args[1]).any(is_extension) {
            mentions.loose(args);
        } else {
            mentions.firm(args);
        }
    }
}

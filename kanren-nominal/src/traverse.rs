//! Traversals that know about binders.

use hashbrown::{HashMap, HashSet};
use kanren_core::{Error, Term, View};

use crate::TIE;

/// The nom and the body, as written, if a walked term is a binder.
pub(crate) fn as_tie(term: &Term) -> Option<(&Term, &Term)> {
    let View::Extension(tag, args) = term.view() else { return None };
    let (nom, rest) = args.as_pair().filter(|_| tag.as_str() == TIE)?;
    Some((nom, rest.as_pair()?.0))
}

pub(crate) fn not_a_nom(term: &Term) -> Error {
    let found = if term.is_ground() || term.as_pair().is_some() {
        term.to_string()
    } else {
        "an unbound variable".to_owned()
    };
    Error::constraint(TIE, format!("its first argument must be a nom, but is {found}"))
}

/// What a term holds that is not under a binder of it.
pub(crate) enum Free<'a> {
    Nom(&'a Term),
    /// An unknown, or a binder that lacks its nom. With it, how many binders of each nom are around.
    Open(&'a Term, &'a HashMap<Term, usize>),
}

/// Visits the free noms and the open parts of a term that is walked at every depth.
pub(crate) fn for_each_free<E: From<Error>>(
    term: &Term,
    mut visit: impl FnMut(Free<'_>) -> Result<(), E>,
) -> Result<(), E> {
    enum Step<'a> {
        Visit(&'a Term),
        Leave(&'a Term),
    }
    let mut bound = HashMap::<Term, usize>::new();
    let mut pending = vec![Step::Visit(term)];
    while let Some(step) = pending.pop() {
        let term = match step {
            Step::Visit(term) => term,
            Step::Leave(nom) => {
                bound.entry_ref(nom).and_modify(|count| *count -= 1);
                continue;
            }
        };
        match (term.view(), as_tie(term)) {
            _ if term.is_ground() && term.is_plain() => {}
            (_, Some((nom, body))) if nom.as_unique().is_some() => {
                *bound.entry(nom.clone()).or_default() += 1;
                pending.extend([Step::Leave(nom), Step::Visit(body)]);
            }
            (_, Some((nom, _))) if nom.as_unknown().is_none() => return Err(not_a_nom(nom).into()),
            (View::Unknown(_), _) | (_, Some(_)) => visit(Free::Open(term, &bound))?,
            (View::Unique(_), _) if bound.get(term).is_none_or(|&count| count == 0) => {
                visit(Free::Nom(term))?
            }
            (View::Pair(head, tail), _) => pending.extend([Step::Visit(tail), Step::Visit(head)]),
            (View::Extension(_, args), _) => pending.push(Step::Visit(args)),
            _ => {}
        }
    }
    Ok(())
}

/// Whether `part` is in `term` outside every binder.
pub(crate) fn is_exposed(part: &Term, term: &Term) -> bool {
    let mut pending = vec![term];
    let mut seen = HashSet::new();
    while let Some(term) = pending.pop() {
        match term.as_pair() {
            Some((head, tail)) if seen.insert(std::ptr::from_ref(head)) => {
                pending.extend([tail, head])
            }
            None if term == part => return true,
            _ => {}
        }
    }
    false
}

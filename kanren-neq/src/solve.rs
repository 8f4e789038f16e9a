//! Reduces each constraint to notes on unbound unknowns.

use kanren_core::{Context, Error, Halt, Outcome, Term, Trial, Unknown, View, cons};
use kanren_tree::Sort;
use smallvec::SmallVec;

use crate::Neq;

#[derive(Clone, Copy, Debug)]
pub enum Constraint {
    Differ,
    Absent,
    Sort(Sort),
}

#[derive(Clone, Debug)]
pub enum Note {
    /// The unknown differs from `value`, or the halves of some pair in the list `others` differ.
    /// While the first can still hold, the others need no watching.
    Differ {
        value: Term,
        others: Term,
    },
    /// Two terms with extension terms in them differ.
    Undecided {
        left: Term,
        right: Term,
    },
    /// The term is not in the unknown's value.
    Absent(Term),
    Sort(Sort),
}

/// `left` differs from `right`, or the halves of some pair in `others` differ.
pub(crate) fn differ(
    cx: &mut Context<Neq>,
    left: &Term,
    right: &Term,
    mut others: Term,
) -> Outcome {
    let mut trial = cx.trial(left, right)?;
    let mut tried = None;
    loop {
        match trial {
            Trial::Fails => return Ok(()),
            Trial::Holds => {
                let (next, rest) = others.as_pair().ok_or(Halt::Fail)?;
                let (left, right) = next.as_pair().ok_or(Halt::Fail)?;
                trial = cx.trial(left, right)?;
                tried = Some((left.clone(), right.clone()));
                others = rest.clone();
            }
            Trial::Binds(equations) => {
                let push =
                    |others, (unknown, value): &(Unknown, Term)| cons(cons(unknown, value), others);
                let others = equations[1..].iter().rfold(others, push);
                let (unknown, value) = &equations[0];
                cx.watch(unknown, Note::Differ { value: value.clone(), others });
                return Ok(());
            }
            Trial::Undecided(unknowns) => {
                let (left, right) = tried.unwrap_or_else(|| (left.clone(), right.clone()));
                let (left, right) = sides(left, right, &others);
                *cx.store_mut() = true;
                cx.watch_any(&unknowns, Note::Undecided { left, right });
                return Ok(());
            }
        }
    }
}

/// Two terms that are equal just when `left` and `right` are, and the halves of all `others`.
pub(crate) fn sides(left: Term, right: Term, others: &Term) -> (Term, Term) {
    let pairs = others.elements().filter_map(Term::as_pair);
    pairs.fold((left, right), |(lefts, rights), (left, right)| {
        (cons(left, lefts), cons(right, rights))
    })
}

pub(crate) fn absent(cx: &mut Context<Neq>, absent: &Term, term: &Term) -> Outcome {
    let absent = cx.walk(absent);
    let is_atom = !matches!(absent.view(), View::Pair(..) | View::Extension(..) | View::Unknown(_));
    let is_plain_atom = is_atom && absent.is_plain();
    let mut open = SmallVec::<[Term; 8]>::new();
    for subterm in cx.subterms(term) {
        if let View::Extension(tag, _) = subterm.view()
            && !is_plain_atom
            && cx.subterms(&absent).any(|part| part.as_unique().is_some())
        {
            let problem =
                format!("whether a nom is in a `{tag}` depends on how that is written; use `hash`");
            return Err(Error::constraint("absento", problem).into());
        }
        if is_atom && subterm.as_unknown().is_none() {
            Halt::unless(*subterm != absent)?;
        } else {
            open.push(subterm.clone());
        }
    }
    for subterm in &open {
        if let Some(unknown) = subterm.as_unknown() {
            if !is_known_absent(cx, &absent, unknown) {
                cx.watch(unknown, Note::Absent(absent.clone()));
            }
            // That watch covers equality too, unless it is `absent` that gets bound.
            if absent.as_unknown().is_none() {
                continue;
            }
        }
        cx.tick()?;
        differ(cx, &absent, subterm, Term::NIL)?;
    }
    Ok(())
}

/// Duplicates are only wasteful, so the search for one is cut short to stay constant in time.
fn is_known_absent(cx: &Context<Neq>, absent: &Term, unknown: &Unknown) -> bool {
    const RECENT: usize = 8;
    cx.notes(unknown)
        .take(RECENT)
        .any(|note| matches!(note, Note::Absent(known) if known == absent))
}

pub(crate) fn sort(cx: &mut Context<Neq>, sort: Sort, term: &Term) -> Outcome {
    let term = cx.walk(term);
    let Some(unknown) = term.as_unknown() else {
        return Halt::unless(Sort::of(&term) == Some(sort));
    };
    let known = cx.notes(unknown).find_map(|note| match note {
        Note::Sort(known) => Some(*known),
        _ => None,
    });
    match known {
        Some(known) => Halt::unless(known == sort),
        None => {
            cx.watch(unknown, Note::Sort(sort));
            Ok(())
        }
    }
}

//! Reduces each constraint to notes on unbound unknowns.

use kanren_core::{Context, Error, Halt, Outcome, Supposition, Term, Trial, Unknown, View, cons};
use kanren_tree::{Candidate, Sort, candidates};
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
    /// The term is not in the binder, which depends on whether it will hold the bound atom.
    UnderBinder {
        absent: Term,
        binder: Term,
    },
    Sort(Sort),
}

impl Note {
    /// Whether new values for its unknowns might not satisfy it.
    pub(crate) fn is_firm(&self) -> bool {
        matches!(self, Self::Undecided { .. } | Self::UnderBinder { .. })
    }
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
                cx.watch_for(unknown, value, Note::Differ { value: value.clone(), others });
                return Ok(());
            }
            Trial::Undecided(unknowns) => {
                let (left, right) = tried.unwrap_or_else(|| (left.clone(), right.clone()));
                let (left, right) = sides(left, right, &others);
                kanren_tree::check_differ(cx, &left, &right)?;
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
    let mut open = SmallVec::<[Term; 8]>::new();
    let mut has_extension = false;
    for subterm in cx.subterms(term) {
        if is_atom && subterm.is(&absent) && !has_extension {
            return Err(Halt::Fail);
        }
        has_extension |= matches!(subterm.view(), View::Extension(..));
        if !is_atom || subterm.as_unknown().is_some() {
            open.push(subterm.clone());
        }
    }
    if has_extension {
        open = open_candidates(cx, &absent, term)?;
    }
    for subterm in &open {
        if let Some(unknown) = subterm.as_unknown() {
            if !is_known_absent(cx, &absent, unknown) {
                cx.watch_for(unknown, &absent, Note::Absent(absent.clone()));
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

/// The subterms that `absent` must not be, by the rules of their domains. Binders are watched.
#[cold]
fn open_candidates(
    cx: &mut Context<Neq>,
    absent: &Term,
    term: &Term,
) -> Outcome<SmallVec<[Term; 8]>> {
    let mut open = SmallVec::new();
    for candidate in candidates(&cx.hypothesis(), absent, term)? {
        match candidate {
            Candidate::Subterm(subterm) => open.push(subterm),
            Candidate::Binder(binder) => {
                let mut unknowns = Vec::from_iter(cx.unknowns(&cons(absent, &binder)).cloned());
                unknowns.sort_unstable();
                unknowns.dedup();
                *cx.store_mut() = true;
                cx.watch_any(&unknowns, Note::UnderBinder { absent: absent.clone(), binder });
            }
        }
    }
    Ok(open)
}

/// Whether the notes imply an `absento` that waits for a binder. To post it again would not tell,
/// because that always adds a watch.
pub(crate) fn is_implied_under_binders(
    cx: &mut Context<Neq>,
    absent: &Term,
    term: &Term,
) -> Result<bool, Error> {
    let has_waited = cx.store().is_some_and(|&has_waited| has_waited);
    if !has_waited {
        return Ok(false);
    }
    let absent = cx.walk_all(absent)?;
    for candidate in candidates(&cx.hypothesis(), &absent, term)? {
        let (Candidate::Subterm(part) | Candidate::Binder(part)) = &candidate;
        // A note on a binder stands for the whole `absento`, and so for the binder itself too.
        let wanted = cx.walk_all(&cons(&absent, part))?;
        let is_wanted = |note: &Note| {
            matches!(note, Note::UnderBinder { absent, binder }
                if cx.walk_all(&cons(absent, binder)).is_ok_and(|it| it == wanted))
        };
        let is_implied = cx.unknowns(&wanted).next().is_some_and(|it| cx.notes(it).any(is_wanted))
            || (matches!(candidate, Candidate::Subterm(_))
                && part.as_unknown().is_none_or(|unknown| is_known_absent(cx, &absent, unknown))
                && cx.decide_equal(&absent, part)? == Supposition::Refuted);
        if !is_implied {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Duplicates are only wasteful, so the search for one is cut short to stay constant in time.
pub(crate) fn is_known_absent(cx: &Context<Neq>, absent: &Term, unknown: &Unknown) -> bool {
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
    // Unless the kinds say as much already, there can be no such note.
    let is_noted = cx.kinds(&term).is_within(sort.kinds())
        && cx.notes(unknown).any(|note| matches!(note, Note::Sort(known) if *known == sort));
    if is_noted {
        return Ok(());
    }
    cx.watch(unknown, Note::Sort(sort));
    cx.restrict(&term, sort.kinds())
}

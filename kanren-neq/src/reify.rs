//! The residual constraints of an answer, without redundancy and in one canonical form.

use hashbrown::{HashMap, HashSet};
use kanren_core::{Halt, Outcome, Reifier, Residual, Term, Trial, Unknown, list};

use crate::{
    Neq,
    solve::{Note, sides},
    sort::Sort,
    subsume::{Disequality, remove_subsumed},
};

type Sorts<'a> = HashMap<&'a Unknown, Sort>;

/// A constraint that mentions an unknown which the answer does not show is left out: a new symbol,
/// number or string in its place satisfies it.
pub(crate) fn residuals(cx: &Reifier<Neq>) -> Outcome<Vec<Residual>> {
    let notes = || cx.watches().filter(|(unknown, _)| cx.is_shown(&Term::from(*unknown)));
    let mut sorts = Sorts::new();
    for (unknown, note) in notes() {
        if let Note::Sort(sort) = note {
            sorts.insert(unknown, *sort);
        }
    }
    let mut absences = HashSet::new();
    let mut unequal = Vec::new();
    for (unknown, note) in notes() {
        match note {
            Note::Sort(_) => {}
            Note::Differ { value, others } => {
                unequal.push(sides(unknown.into(), value.clone(), others))
            }
            Note::Undecided { left, right } => unequal.push((left.clone(), right.clone())),
            // An atom has nothing inside it.
            Note::Absent(absent) if sorts.contains_key(unknown) => {
                unequal.push((unknown.into(), absent.clone()))
            }
            // No term is inside one of its own parts.
            Note::Absent(absent) if cx.unknowns(absent).any(|inner| inner == unknown) => {}
            Note::Absent(absent) if cx.is_shown(absent) => {
                absences.extend([(cx.walk_all(absent)?, unknown)])
            }
            Note::Absent(_) => {}
        }
    }
    let mut residuals: Vec<_> =
        sorts.iter().map(|(unknown, sort)| sort.residual(unknown)).collect();
    for (absent, unknown) in &absences {
        let is_implied = |part: &Term| absences.contains(&(part.clone(), *unknown));
        if !absent.subterms().skip(1).any(is_implied) {
            residuals
                .push(Residual::new("absento", [absent.clone(), Term::from(*unknown)]).ranked(4));
        }
    }
    let mut disequalities = Vec::new();
    for (left, right) in unequal {
        cx.tick()?;
        match cx.solve(&left, &right)? {
            Trial::Fails => {}
            Trial::Holds => return Err(Halt::Fail),
            Trial::Binds(equations) => {
                let is_shown = |(unknown, value): &(Unknown, Term)| {
                    cx.is_shown(&unknown.into()) && cx.is_shown(value)
                };
                if equations.iter().all(is_shown) && fits_sorts(&equations, &sorts) {
                    disequalities.push(Disequality::new(&equations));
                }
            }
            Trial::Undecided(_) if cx.is_shown(&left) && cx.is_shown(&right) => {
                residuals.push(residual(cx, vec![(cx.walk_all(&left)?, cx.walk_all(&right)?)]));
            }
            Trial::Undecided(_) => {}
        }
    }
    let implied = absences
        .into_iter()
        .map(|(absent, unknown)| Disequality::new(&[(unknown.clone(), absent)]));
    for disequality in remove_subsumed(cx, disequalities, implied)? {
        residuals.push(residual(cx, disequality.into_equations()));
    }
    Ok(residuals)
}

/// Whether the sorts allow all of these solved equations to hold.
fn fits_sorts(equations: &[(Unknown, Term)], sorts: &Sorts<'_>) -> bool {
    let mut inherited = HashMap::new();
    equations.iter().all(|(unknown, value)| match (sorts.get(unknown), value.as_unknown()) {
        (None, _) => true,
        (Some(&sort), None) => Sort::of(value) == Some(sort),
        (Some(sort), Some(other)) => {
            *inherited.entry(other).or_insert(sorts.get(other).unwrap_or(sort)) == sort
        }
    })
}

fn residual(cx: &Reifier<Neq>, mut equations: Vec<(Term, Term)>) -> Residual {
    for (left, right) in &mut equations {
        let is_symmetric = left.as_unknown().is_some() == right.as_unknown().is_some();
        if is_symmetric && cx.printed(right) < cx.printed(left) {
            std::mem::swap(left, right);
        }
    }
    equations.sort_by_cached_key(|equation| cx.printed(&equation.into()));
    let item = list(&equations);
    let args = match <[_; 1]>::try_from(equations) {
        Ok([(left, right)]) => [left, right],
        Err(all) => {
            [list(all.iter().map(|(left, _)| left)), list(all.iter().map(|(_, right)| right))]
        }
    };
    Residual::new("=/=", args).printed_as(item).ranked(0)
}

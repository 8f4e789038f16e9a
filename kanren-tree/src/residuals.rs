//! The residual constraints of an answer, without redundancy and in one canonical form.

use hashbrown::{HashMap, HashSet};
use kanren_core::{Domain, Halt, Outcome, Reifier, Residual, Term, Trial, Unknown, View, list};

use crate::{
    inside::{Candidate, candidates},
    sort::Sort,
    subsume::{Disequality, remove_subsumed},
};

type Sorts = HashMap<Unknown, Sort>;
type Absences = HashSet<(Term, Unknown)>;

/// Collects `=/=`, `absento` and type constraints that have not failed, in any state of
/// simplification, and gives them in the minimal form that faster-miniKanren prints.
///
/// A constraint on an unknown that the answer does not show is left out, because a new symbol,
/// number or string in its place satisfies it. That is not so for a disequality between extension
/// terms, which is always kept.
#[derive(Debug, Default)]
pub struct TreeResiduals {
    sorted: Vec<(Sort, Term)>,
    absent: Vec<(Term, Term)>,
    unequal: Vec<(Term, Term)>,
}

impl TreeResiduals {
    /// No constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `=/=`.
    pub fn differ(&mut self, left: Term, right: Term) {
        self.unequal.push((left, right));
    }

    /// Adds `absento`.
    pub fn absent(&mut self, absent: Term, term: Term) {
        self.absent.push((absent, term));
    }

    /// Adds a type constraint.
    pub fn sort(&mut self, sort: Sort, term: Term) {
        self.sorted.push((sort, term));
    }

    /// The residual constraints.
    ///
    /// # Errors
    /// A limit, or those of a trial.
    pub fn finish<D: Domain>(mut self, cx: &Reifier<D>) -> Outcome<Vec<Residual>> {
        let shown = self.sorted.iter().filter(|(_, term)| cx.is_shown(term));
        let sorts: Sorts = shown
            .filter_map(|(sort, term)| Some((cx.walk(term).as_unknown()?.clone(), *sort)))
            .collect();
        let mut residuals: Vec<_> =
            sorts.iter().map(|(unknown, sort)| sort.residual(unknown)).collect();
        let absences = self.absences(cx, &sorts, &mut residuals)?;
        for (absent, unknown) in &absences {
            let is_implied = |part: &Term| absences.contains(&(part.clone(), unknown.clone()));
            // Not all that is written in an extension term need be inside it.
            if absent.subterms().any(is_extension) || !absent.subterms().skip(1).any(is_implied) {
                residuals.push(Residual::new("absento", [absent, unknown.as_term()]).ranked(4));
            }
        }
        let mut disequalities = Vec::new();
        for (left, right) in self.unequal {
            cx.tick()?;
            match cx.solve(&left, &right)? {
                Trial::Holds => return Err(Halt::Fail),
                Trial::Binds(equations)
                    if equations.iter().all(|e| cx.is_shown(&e.into()))
                        && fits_sorts(&equations, &sorts) =>
                {
                    disequalities.push(Disequality::new(&equations));
                }
                Trial::Undecided(_) => {
                    residuals.push(residual(cx, vec![(cx.walk_all(&left)?, cx.walk_all(&right)?)]));
                }
                _ => {}
            }
        }
        let implied =
            absences.into_iter().map(|(absent, unknown)| Disequality::new(&[(unknown, absent)]));
        for disequality in remove_subsumed(cx, disequalities, implied)? {
            residuals.push(residual(cx, disequality.into_equations()));
        }
        Ok(residuals)
    }

    /// Pushes each `absento` down to unknowns. What it says of other subterms are disequalities.
    /// One that depends on a binder goes to `residuals` as it is.
    fn absences<D: Domain>(
        &mut self,
        cx: &Reifier<D>,
        sorts: &Sorts,
        residuals: &mut Vec<Residual>,
    ) -> Outcome<Absences> {
        let (mut absences, bindings) = (Absences::new(), cx.hypothesis());
        for (absent, term) in &self.absent {
            for candidate in candidates(&bindings, absent, term)? {
                let part = match &candidate {
                    Candidate::Subterm(part) => part,
                    Candidate::Binder(binder) => {
                        residuals.push(Residual::new("absento", [absent, binder]).ranked(4));
                        continue;
                    }
                };
                match part.as_unknown().filter(|unknown| !sorts.contains_key(*unknown)) {
                    None => self.unequal.push((part.clone(), absent.clone())),
                    // No term is inside one of its own parts.
                    Some(unknown) if cx.unknowns(absent).any(|inner| inner == unknown) => {}
                    Some(unknown) if cx.is_shown(part) && cx.is_shown(absent) => {
                        absences.insert((cx.walk_all(absent)?, unknown.clone()));
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(absences)
    }
}

fn is_extension(term: &Term) -> bool {
    matches!(term.view(), View::Extension(..))
}

/// Whether the sorts allow all of these solved equations to hold.
fn fits_sorts(equations: &[(Unknown, Term)], sorts: &Sorts) -> bool {
    let mut inherited = HashMap::new();
    equations.iter().all(|(unknown, value)| match (sorts.get(unknown), value.as_unknown()) {
        (None, _) => true,
        (Some(&sort), None) => Sort::of(value) == Some(sort),
        (Some(sort), Some(other)) => {
            *inherited.entry(other).or_insert(sorts.get(other).unwrap_or(sort)) == sort
        }
    })
}

fn residual(cx: &Reifier<impl Domain>, mut equations: Vec<(Term, Term)>) -> Residual {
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

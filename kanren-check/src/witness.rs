//! Looks for values that satisfy the residual constraints of an answer.

use kanren_core::{Answer, Residual, Term, Var, cons, list, sym};

use crate::{
    oracle::{Assignment, Meaning, instantiate},
    program::answer_vars,
    theory::{Shape, Sort, Theory},
};

/// The search gives up, and takes the answer for satisfiable, after this many tries.
const BUDGET: usize = 200_000;

/// Whether every assignment of the candidate values breaks some constraint of `answer`.
pub(crate) fn is_vacuous(theory: &Theory, answer: &Answer, holds: &Meaning<'_>) -> bool {
    let mut values = theory.values.clone();
    for sort in theory
        .constraints
        .iter()
        .flat_map(|constraint| constraint.sorts.iter().flatten())
        .flat_map(Sort::parts)
    {
        if let Shape::Value { values: more, .. } = &sort.0 {
            values.extend_from_slice(more);
        }
    }
    values.sort();
    values.dedup();
    let mut search = Search {
        constraints: answer.constraints(),
        values,
        holds,
        assignment: Assignment::new(),
        budget: BUDGET,
    };
    !search.extend(&answer_vars(answer))
}

struct Search<'a> {
    constraints: &'a [Residual],
    values: Vec<Term>,
    holds: &'a Meaning<'a>,
    assignment: Assignment,
    budget: usize,
}

impl Search<'_> {
    fn extend(&mut self, unassigned: &[Var]) -> bool {
        let Some((&var, later)) = unassigned.split_first() else { return self.is_consistent() };
        let mentions = |constraint: &Residual| {
            list(constraint.args()).variables().any(|leaf| leaf.as_var() == Some(var))
        };
        if !self.constraints.iter().any(mentions) {
            return self.extend(later);
        }
        for candidate in self.candidates(later.len()) {
            self.assignment.insert(var, candidate);
            self.budget = self.budget.saturating_sub(1);
            if self.budget == 0 || (self.is_consistent() && self.extend(later)) {
                return true;
            }
        }
        self.assignment.remove(&var);
        false
    }

    fn ground_args(&self, constraint: &Residual) -> Option<Vec<Term>> {
        constraint
            .args()
            .iter()
            .map(|arg| Some(instantiate(arg, &self.assignment)).filter(Term::is_ground))
            .collect()
    }

    fn is_consistent(&self) -> bool {
        self.constraints
            .iter()
            .all(|c| self.ground_args(c).is_none_or(|args| (self.holds)(c.name(), &args)))
    }

    /// New values of each kind, then the theory's, then what the constraints mention.
    fn candidates(&self, unique: usize) -> Vec<Term> {
        let name = format!("new{unique}");
        let number = 1000 + 2 * i64::try_from(unique).unwrap_or_default();
        let new = [
            sym(&name),
            number.into(),
            (number + 1).into(),
            name.as_str().into(),
            Term::unique(u32::try_from(unique).unwrap_or_default() + 50),
            list([sym(&name)]),
            cons(sym(&name), number),
        ];
        let args: Term = self
            .constraints
            .iter()
            .flat_map(Residual::args)
            .map(|arg| instantiate(arg, &self.assignment))
            .collect();
        let mut mentioned: Vec<_> = args
            .elements()
            .flat_map(Term::subterms)
            .filter(|term| term.is_ground())
            .cloned()
            .collect();
        mentioned.sort();
        mentioned.dedup();
        mentioned.push(list(&mentioned));
        mentioned.retain(|term| !self.values.contains(term));
        [&new[..], &self.values, &mentioned].concat()
    }
}

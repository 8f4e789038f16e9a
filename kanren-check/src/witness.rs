//! Looks for values that satisfy the residual constraints of an answer.

use std::collections::BTreeSet;

use kanren_core::{Answer, Symbol, Term, Var, cons, list, sym};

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
    let constraints = answer.constraints().iter().map(|it| (it.name(), list(it.args())));
    !Search { values, holds, budget: BUDGET }
        .satisfies(&Vec::from_iter(constraints), &answer_vars(answer))
}

/// A name and the list of its arguments.
type Constraint = (Symbol, Term);

struct Search<'a> {
    values: Vec<Term>,
    holds: &'a Meaning<'a>,
    budget: usize,
}

impl Search<'_> {
    fn satisfies(&mut self, constraints: &[Constraint], unassigned: &[Var]) -> bool {
        let is_broken = |(name, args): &Constraint| {
            args.is_ground() && !(self.holds)(*name, &Vec::from_iter(args.elements().cloned()))
        };
        if constraints.iter().any(is_broken) {
            return false;
        }
        let is_mentioned = |var: &Var| {
            let mut leaves = constraints.iter().flat_map(|(_, args)| args.variables());
            leaves.any(|leaf| leaf.as_var() == Some(*var))
        };
        let Some(next) = unassigned.iter().position(is_mentioned) else { return true };
        let (var, later) = (unassigned[next], &unassigned[next + 1..]);
        self.candidates(constraints, later).into_iter().any(|candidate| {
            let assignment = Assignment::from([(var, candidate)]);
            let assign = |(name, args): &Constraint| (*name, instantiate(args, &assignment));
            self.budget = self.budget.saturating_sub(1);
            self.budget == 0
                || self.satisfies(&Vec::from_iter(constraints.iter().map(assign)), later)
        })
    }

    /// New values of each kind, then the theory's, then what the constraints mention. That may hold
    /// `later` variables, so that the order of the variables hides no solution of an equation.
    fn candidates(&self, constraints: &[Constraint], later: &[Var]) -> Vec<Term> {
        let unique = later.len();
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
        let is_later = |leaf: &Term| leaf.as_var().is_some_and(|var| later.contains(&var));
        let args = constraints.iter().flat_map(|(_, args)| args.elements());
        let mentioned: BTreeSet<_> = args
            .flat_map(Term::subterms)
            .filter(|term| term.as_var().is_none() && term.variables().all(is_later))
            .cloned()
            .collect();
        let (mut ground, open): (Vec<_>, Vec<_>) = mentioned.into_iter().partition(Term::is_ground);
        ground.push(list(&ground));
        ground.retain(|term| !self.values.contains(term));
        [&new[..], &self.values, &ground, &open].concat()
    }
}

#[cfg(test)]
mod tests {
    use kanren_core::{Solver, conj, eq};
    use kanren_neq::{Neq, neq};

    use super::*;

    #[test]
    fn a_variable_may_need_a_value_that_is_built_from_a_later_one() {
        // The solver only carries the constraints. Here `=/=` means equality.
        let holds = |_, args: &[Term]| args[0] == args[1];
        let is_vacuous = |goal: fn([Var; 3]) -> _| {
            let answer = Solver::new(Neq).unwrap().run_many(goal).next().unwrap().unwrap();
            is_vacuous(&Theory::new(), &answer, &holds)
        };
        assert!(!is_vacuous(|[x, y, z]| conj([neq(x, cons(y, y)), neq(y, cons(z, z))])));
        assert!(is_vacuous(|[x, y, z]| conj([neq(x, cons(y, y)), neq(y, cons(x, x)), eq(z, 1)])));
    }
}

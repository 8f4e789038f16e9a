//! Looks for values that satisfy the residual constraints of an answer.

use std::collections::{BTreeMap, BTreeSet};

use kanren_core::{Answer, Limits, Solver, Symbol, Term, Var, conj, cons, exist, list, post, sym};

use crate::{
    oracle::{Assignment, Meaning, instantiate},
    program::answer_vars,
    ran::MAX_STEPS,
    theory::{Shape, Sort, Theory},
};

/// The search gives up, and takes the answer for satisfiable, after this many tries.
const BUDGET: usize = 200_000;

/// Whether every assignment of the candidate values breaks some constraint of `answer`.
///
/// The solver may suggest values that no list of candidates would have, such as a list that holds
/// three given terms. They count only if the meanings accept them.
pub(crate) fn is_vacuous(
    solver: &Solver,
    theory: &Theory,
    answer: &Answer,
    holds: &Meaning<'_>,
) -> bool {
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
    let constraints = Vec::from_iter(constraints);
    let mut vars = answer_vars(answer);
    let locals: Vec<_> = constraints.iter().flat_map(|(_, args)| quantified(args)).collect();
    vars.retain(|var| !locals.contains(var));
    let suggested = suggestion(solver, answer, &vars, &locals).map(|assignment| {
        let assign = |(name, args): &Constraint| (*name, instantiate(args, &assignment));
        let open: BTreeSet<_> =
            assignment.values().flat_map(Term::variables).filter_map(Term::as_var).collect();
        (Vec::from_iter(constraints.iter().map(assign)), Vec::from_iter(open))
    });
    !suggested.into_iter().chain([(constraints, vars)]).any(|(constraints, vars)| {
        let (values, locals) = (values.clone(), locals.clone());
        Search { values, holds, locals, budget: BUDGET }.satisfies(&constraints, &vars)
    })
}

/// The values of `vars` in the solver's own witness, with new variables for what that leaves open.
fn suggestion(
    solver: &Solver,
    answer: &Answer,
    vars: &[Var],
    locals: &[Var],
) -> Option<Assignment> {
    let posts = answer.constraints().iter().map(|it| post(it.name(), it.args()));
    // Atoms are numbered from the left, so these keep their numbers.
    let args = answer.constraints().iter().flat_map(|it| it.args()).chain([answer.term()]);
    let atoms: BTreeSet<_> = args.flat_map(Term::names).filter(|it| it.is_ground()).collect();
    let answers = solver.solve(cons(list(atoms), vars), &exist(locals.to_vec(), conj(posts)));
    let found =
        answers.with_limits(Limits::new().max_steps(MAX_STEPS)).with_witnesses().next()?.ok()?;
    let mut new = BTreeMap::new();
    let values =
        found.term().instantiate(|var| Some((*new.entry(var).or_insert_with(Var::new)).into()));
    Some(vars.iter().copied().zip(values.elements().skip(1).cloned()).collect())
}

/// The variables of each `(fresh (x ...) goal ...)` in a constraint that quotes a goal.
fn quantified(args: &Term) -> impl Iterator<Item = Var> {
    let forms =
        args.subterms().filter_map(Term::as_pair).filter(|(head, _)| **head == sym("fresh"));
    let lists = forms.filter_map(|(_, rest)| rest.elements().next());
    lists.flat_map(Term::elements).filter_map(Term::as_var)
}

/// A name and the list of its arguments.
type Constraint = (Symbol, Term);

struct Search<'a> {
    values: Vec<Term>,
    holds: &'a Meaning<'a>,
    /// They get no values: the constraint that they are in is about all values.
    locals: Vec<Var>,
    budget: usize,
}

impl Search<'_> {
    fn satisfies(&mut self, constraints: &[Constraint], unassigned: &[Var]) -> bool {
        let is_broken = |(name, args): &Constraint| {
            args.variables().all(|leaf| leaf.as_var().is_some_and(|var| self.locals.contains(&var)))
                && !(self.holds)(*name, &Vec::from_iter(args.elements().cloned()))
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
        // Checking is most of the work, and those that have passed need none again.
        let is_open = |(_, args): &&Constraint| {
            args.variables().any(|leaf| leaf.as_var().is_some_and(|it| unassigned.contains(&it)))
        };
        let candidates = self.candidates(constraints, later);
        let constraints: Vec<_> = constraints.iter().filter(is_open).cloned().collect();
        candidates.into_iter().any(|candidate| {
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
    use kanren_core::eq;
    use kanren_neq::{Neq, neq};

    use super::*;

    #[test]
    fn a_variable_may_need_a_value_that_is_built_from_a_later_one() {
        // The solver only carries the constraints. Here `=/=` means equality.
        let holds = |_, args: &[Term]| args[0] == args[1];
        let is_vacuous = |goal: fn([Var; 3]) -> _| {
            let solver = Solver::new(Neq).unwrap();
            let answer = solver.run_many(goal).next().unwrap().unwrap();
            is_vacuous(&solver, &Theory::new(), &answer, &holds)
        };
        assert!(!is_vacuous(|[x, y, z]| conj([neq(x, cons(y, y)), neq(y, cons(z, z))])));
        assert!(is_vacuous(|[x, y, z]| conj([neq(x, cons(y, y)), neq(y, cons(x, x)), eq(z, 1)])));
    }
}

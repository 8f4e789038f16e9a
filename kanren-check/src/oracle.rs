//! The meaning of a program, by trying every assignment. It neither unifies nor propagates.

use std::collections::{BTreeMap, BTreeSet};

use kanren_core::{Symbol, Term, Var};

use crate::{
    program::{Formula, Program},
    theory::Theory,
};

pub(crate) type Assignment = BTreeMap<Var, Term>;

/// Decides a constraint on ground arguments.
pub(crate) type Meaning<'a> = dyn Fn(Symbol, &[Term]) -> bool + 'a;

pub(crate) fn instantiate(term: &Term, assignment: &Assignment) -> Term {
    term.substitute(|leaf| assignment.get(&leaf.as_var()?).cloned())
}

/// The values of the visible variables in each assignment that satisfies the program.
pub(crate) fn solutions(theory: &Theory, holds: &Meaning<'_>, program: &Program) -> BTreeSet<Term> {
    let result = program.query([]).term();
    let mut solutions = BTreeSet::new();
    let mut assignment = Assignment::new();
    let count = program.variables.iter().map(|variable| variable.universe.len()).product();
    for mut digits in 0..count {
        for variable in &program.variables {
            assignment
                .insert(variable.var, variable.universe[digits % variable.universe.len()].clone());
            digits /= variable.universe.len();
        }
        if all_hold(theory, holds, &program.goals, &assignment) {
            solutions.insert(theory.normalize(&instantiate(&result, &assignment)));
        }
    }
    solutions
}

fn all_hold(
    theory: &Theory,
    holds: &Meaning<'_>,
    formulas: &[Formula],
    assignment: &Assignment,
) -> bool {
    formulas.iter().all(|formula| match formula {
        Formula::Eq(left, right) => {
            theory.normalize(&instantiate(left, assignment))
                == theory.normalize(&instantiate(right, assignment))
        }
        Formula::Post(name, args) => {
            let args: Vec<_> = args.iter().map(|arg| instantiate(arg, assignment)).collect();
            holds(*name, &args)
        }
        Formula::Conde(clauses) => {
            clauses.iter().any(|goals| all_hold(theory, holds, goals, assignment))
        }
        Formula::Apply(operator, goals) => {
            all_hold(theory, holds, goals, assignment) != operator.negates
        }
        Formula::Match { pair, halves, goals } => {
            instantiate(pair, assignment).as_pair().is_some_and(|(head, tail)| {
                let mut assignment = assignment.clone();
                assignment.extend([(halves[0], head.clone()), (halves[1], tail.clone())]);
                all_hold(theory, holds, goals, &assignment)
            })
        }
        Formula::Fresh(..) => unreachable!("generated programs introduce all variables at the top"),
    })
}

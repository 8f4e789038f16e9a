//! The meaning of a program, by trying every assignment. It neither unifies nor propagates.

use std::collections::{BTreeMap, BTreeSet};

use kanren_core::{Symbol, Term, Var};

use crate::{
    program::{Formula, Program, Variable},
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
    let solutions = assignments(program).filter(|it| satisfies(theory, holds, &program.goals, it));
    solutions.map(|assignment| theory.normalize(&instantiate(&result, &assignment))).collect()
}

/// Each way to give the variables values of their universes.
pub(crate) fn assignments(program: &Program) -> impl Iterator<Item = Assignment> {
    let count = program.variables.iter().map(|variable| variable.universe.len()).product();
    (0..count).map(|mut digits: usize| {
        let value = |variable: &Variable| {
            let digit = digits % variable.universe.len();
            digits /= variable.universe.len();
            (variable.var, variable.universe[digit].clone())
        };
        program.variables.iter().map(value).collect()
    })
}

pub(crate) fn satisfies(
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
            clauses.iter().any(|goals| satisfies(theory, holds, goals, assignment))
        }
        Formula::Apply(operator, goals) => {
            satisfies(theory, holds, goals, assignment) != operator.negates
        }
        Formula::Match { pair, halves, goals } => {
            instantiate(pair, assignment).as_pair().is_some_and(|(head, tail)| {
                let mut assignment = assignment.clone();
                assignment.extend([(halves[0], head.clone()), (halves[1], tail.clone())]);
                satisfies(theory, holds, goals, &assignment)
            })
        }
        Formula::Local(local) => local.values.iter().any(|value| {
            let mut assignment = assignment.clone();
            assignment.insert(local.var, value.clone());
            satisfies(theory, holds, std::slice::from_ref(&local.confinement), &assignment)
                && satisfies(theory, holds, &local.goals, &assignment)
        }),
        Formula::Fresh(..) | Formula::Conda(_) | Formula::Optimize(..) => {
            unreachable!("only the laws write these")
        }
    })
}

//! Tests of the standard relations.

mod arithmetic;
mod interpreters;
mod lists;
mod nominal;

use kanren_core::{Answers, Limits, Solver};
use kanren_goals_as_constraints::{Goals, GoalsTree};
use kanren_neq::Neq;
use kanren_violation::Violation;

/// A solver for each domain that serves the constraints on trees.
fn solvers() -> [Solver; 3] {
    [Solver::new(Neq), Solver::new(Violation::standard()), Solver::new((Goals, GoalsTree))]
        .map(Result::unwrap)
}

fn printed(answers: Answers, count: usize) -> Vec<String> {
    let answers = answers.with_limits(Limits::new().max_steps(50_000_000));
    answers.take(count).map(|answer| answer.unwrap().to_string()).collect()
}

fn sorted(answers: Answers) -> Vec<String> {
    let mut all = printed(answers, usize::MAX);
    all.sort();
    all
}

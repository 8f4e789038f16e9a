//! Goals whose parts are evaluated each time the search reaches them, as in Scheme.

use std::rc::Rc;

use kanren_core::{Goal, Term, Var, conj, disj, exist, ifa, ifu, project};

use crate::{
    error::Result,
    program::{Choice, Expr, Kind, Local},
    runtime::Runtime,
    value::{Env, Value},
};

impl Choice {
    /// The goal that remains after the suspension.
    pub(super) fn join(self, clauses: Vec<Vec<Goal>>) -> Goal {
        match self {
            Self::Conde => disj(clauses.into_iter().map(conj)),
            Self::Conda => ifa(clauses),
            Self::Condu => ifu(clauses),
        }
    }
}

impl Runtime {
    pub(super) fn eval_goals(self: &Rc<Self>, goals: &[Expr], env: &Env) -> Result<Vec<Goal>> {
        goals.iter().map(|goal| self.eval_goal(goal, env)).collect()
    }

    /// New logic variables, and the conjunction of `goals` in a frame that holds them.
    pub(super) fn with_vars(
        self: &Rc<Self>,
        count: usize,
        goals: &[Expr],
        env: &Env,
    ) -> Result<(Vec<Var>, Goal)> {
        let vars: Vec<_> = (0..count).map(|_| Var::new()).collect();
        let env = env.extend(vars.iter().map(Value::from).collect());
        Ok((vars, conj(self.eval_goals(goals, &env)?)))
    }

    /// Suspends, then runs the goal that `make` builds from the current values of `terms`.
    pub(super) fn later(
        self: &Rc<Self>,
        terms: Vec<Term>,
        make: impl Fn(&Rc<Self>, &[Term]) -> Result<Goal> + 'static,
    ) -> Goal {
        let runtime = self.clone();
        project(terms, move |values| {
            runtime.unsuspended_calls.set(0);
            make(&runtime, values).map_err(kanren_core::Error::host)
        })
    }

    /// A `fresh`, `conde`, `conda` or `condu`.
    pub(super) fn deferred(self: &Rc<Self>, expr: &Expr, env: Env) -> Goal {
        let expr = expr.clone();
        self.later(Vec::new(), move |runtime, _| match expr.kind() {
            Kind::Fresh(vars, goals) => {
                runtime.with_vars(vars.len(), goals, &env).map(|(vars, goal)| exist(vars, goal))
            }
            Kind::Clauses(choice, clauses) => {
                let clauses = clauses.iter().map(|goals| runtime.eval_goals(goals, &env));
                Ok(choice.join(clauses.collect::<Result<_>>()?))
            }
            _ => runtime.eval_goal(&expr, &env),
        })
    }

    pub(super) fn project(
        self: &Rc<Self>,
        bindings: &[(Rc<Local>, Expr)],
        goals: &[Expr],
        env: Env,
    ) -> Result<Goal> {
        let values: Vec<_> =
            bindings.iter().map(|(_, value)| self.eval(value, &env)).collect::<Result<_>>()?;
        let terms = values.iter().map(|value| value.to_term().unwrap_or_default()).collect();
        let goals = goals.to_vec();
        Ok(self.later(terms, move |runtime, walked| {
            let current = values.iter().zip(walked).map(|(value, walked)| match value {
                Value::Term(_) => walked.into(),
                other => other.clone(),
            });
            runtime.eval_goals(&goals, &env.extend(current.collect())).map(conj)
        }))
    }
}

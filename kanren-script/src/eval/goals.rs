//! Goals whose parts are evaluated each time the search reaches them, as in Scheme.

use std::rc::Rc;

use kanren_core::{
    Goal, Relation, Term, Var, apply, conj, disj, eq, exist, ifa, ifu, project, unique,
};

use crate::{
    error::Result,
    program::{Conditional, Env, Expr, Kind, Lambda, Local, Value},
    runtime::Runtime,
};

impl Conditional {
    /// The goal that remains after the suspension.
    pub(super) fn join(self, clauses: Vec<Vec<Goal>>) -> Goal {
        match self {
            Self::Conde => disj(clauses.into_iter().map(conj)),
            Self::Conda => ifa(clauses),
            Self::Condu => ifu(clauses),
        }
    }
}

/// The relation with its calls handed to whichever domain serves `tabled`.
pub(super) fn tabled(plain: Relation) -> Relation {
    Relation::with_arity(plain.name().as_str(), plain.arity(), move |_, params| {
        Ok(apply("%tabled", [Term::NIL; 0], plain.call(params)))
    })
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

    /// A goal that does not suspend.
    pub(super) fn immediate(self: &Rc<Self>, expr: &Expr, env: &Env) -> Result<Goal> {
        let term = |expr| self.eval(expr, env)?.to_term();
        match expr.kind() {
            Kind::Conj(goals) => self.eval_goals(goals, env).map(conj),
            Kind::Exist(vars, goal) => self
                .with_vars(vars.len(), std::slice::from_ref(goal), env)
                .map(|(vars, goal)| exist(vars, goal)),
            Kind::Unify(left, right) => Ok(eq(term(left)?, term(right)?)),
            Kind::Unique(nom) => term(nom).map(unique),
            _ => self.eval_goal(expr, env),
        }
    }

    /// A call of a tabled procedure whose body needs the host language.
    pub(super) fn call_tabled(
        self: &Rc<Self>,
        lambda: &Rc<Lambda>,
        env: &Env,
        args: &[Value],
    ) -> Result<Goal> {
        let args = args.iter().map(Value::to_term).collect::<Result<Vec<_>>>()?;
        if let Some((_, relation)) =
            lambda.interpreted.borrow().iter().find(|(known, _)| known.is(env))
        {
            return Ok(relation.call(args));
        }
        let (runtime, body, outer) = (self.clone(), lambda.body.clone(), env.clone());
        let relation =
            tabled(Relation::with_arity(lambda.printed_name(), args.len(), move |_, params| {
                let (body, outer) = (body.clone(), outer.clone());
                let goal = move |runtime: &Rc<Self>, values: &[Term]| {
                    runtime
                        .eval_goal(&body, &outer.extend(values.iter().map(Value::from).collect()))
                };
                Ok(runtime.later(params.iter().map(Term::from).collect(), goal))
            }));
        lambda.interpreted.borrow_mut().push((env.clone(), relation.clone()));
        Ok(relation.call(args))
    }

    /// A `fresh`, `conde`, `conda` or `condu`.
    pub(super) fn deferred(self: &Rc<Self>, expr: &Expr, env: Env) -> Goal {
        let expr = expr.clone();
        self.later(Vec::new(), move |runtime, _| match expr.kind() {
            Kind::Fresh(vars, goals) => {
                runtime.with_vars(vars.len(), goals, &env).map(|(vars, goal)| exist(vars, goal))
            }
            Kind::Clauses(conditional, clauses) => {
                let clauses = clauses.iter().map(|goals| runtime.eval_goals(goals, &env));
                Ok(conditional.join(clauses.collect::<Result<_>>()?))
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

//! Primitive constraints whose checks are script procedures, for a solver that serves `typeo`.

use kanren_core::{Goal, Solver, Term, apply, fail, post, project, succeed};

use super::Installer;
use crate::{
    error::Result,
    program::{Action, GoalMaker, Value},
};

pub(super) fn install(globals: &Installer, solver: &Solver) {
    if solver.signatures().all(|signature| signature.name.as_str() != "typeo") {
        return;
    }
    // (pconstraint name args check): `check` gets the arguments and the peers.
    globals.effect("pconstraint", 3, |runtime, args| {
        let name = args[0]
            .to_term()
            .ok()
            .and_then(|name| name.as_symbol())
            .ok_or_else(|| args[0].is_not("a symbol"))?;
        let terms = args[1].to_vec()?.iter().map(Value::to_term).collect::<Result<Vec<_>>>()?;
        let (runtime, check) = (runtime.clone(), args[2].clone());
        let check = move |input: &[Term]| {
            let verdict = runtime.apply(&check, input.iter().map(Value::from).collect());
            verdict.and_then(|verdict| to_goal(&verdict)).map_err(kanren_core::Error::host)
        };
        Ok(Value::Goal(apply(
            "%pconstraint",
            [name.into(), Term::from(true)],
            project(terms, check),
        )))
    });
    // The paper names a type by its predicate.
    let make = Box::new(|args, _| post("typeo", args));
    globals.primitive("typeo", 2, Action::Goal(GoalMaker { terms: 2, coerce: type_name, make }));
}

fn type_name(value: &Value) -> Option<Term> {
    let Value::Primitive(predicate) = value else { return None };
    predicate.name.as_str().strip_suffix('?').map(kanren_core::sym)
}

fn to_goal(verdict: &Value) -> Result<Goal> {
    match verdict {
        Value::Goal(goal) => Ok(goal.clone()),
        Value::Term(term) if *term == true.into() => Ok(succeed()),
        Value::Term(term) if *term == false.into() => Ok(fail()),
        Value::Term(term) if *term == kanren_core::sym("wait") => {
            Ok(post("%pconstraint-wait", [Term::NIL; 0]))
        }
        other => Err(other.is_not("#t, #f, wait or a goal from the check of a pconstraint")),
    }
}

//! Primitive constraints whose checks are script procedures, for a solver that serves `typeo`.

use std::rc::Rc;

use kanren_core::{Goal, Solver, Term, apply, cons, fail, post, project, succeed};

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
        let identity = identity(&args[2], &mut { MAX_IDENTITY }).unwrap_or_default();
        let (runtime, check) = (runtime.clone(), args[2].clone());
        let check = move |input: &[Term]| {
            let verdict = runtime.apply(&check, input.iter().map(Value::from).collect());
            verdict.and_then(|verdict| to_goal(&verdict)).map_err(kanren_core::Error::host)
        };
        Ok(Value::Goal(apply(
            "%pconstraint",
            [name.into(), Term::from(true), identity],
            project(terms, check),
        )))
    });
    // The paper names a type by its predicate.
    let make = Box::new(|args, _| post("typeo", args));
    globals.primitive("typeo", 2, Action::Goal(GoalMaker { terms: 2, coerce: type_name, make }));
}

/// How many procedures and values a check may be made of, and still be recognised when made again.
const MAX_IDENTITY: usize = 64;

/// A term that is the same only for checks with the same code and the same constants. A table
/// needs it to see that an answer is not new. The addresses stay valid while the check is held.
fn identity(value: &Value, budget: &mut usize) -> Option<Term> {
    *budget = budget.checked_sub(1)?;
    let address = |address: usize| Term::try_from(address).ok();
    match value {
        Value::Term(term) => term.is_ground().then(|| cons(false, term)),
        Value::Primitive(primitive) => address(Rc::as_ptr(primitive).addr()),
        Value::Closure(lambda, env) => {
            let constants = lambda.free.iter().map(|local| {
                identity(&env.get(local).ok().filter(|_| !local.is_assigned.get())?, budget)
            });
            Some(cons(address(Rc::as_ptr(lambda).addr())?, constants.collect::<Option<Term>>()?))
        }
        _ => None,
    }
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

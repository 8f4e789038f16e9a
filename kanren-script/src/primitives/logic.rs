//! The core's goals, and whatever the solver's domains serve.

use std::rc::Rc;

use kanren_core::{
    Arity, Facts, Goal, Signature, SignatureKind, Solver, Symbol, Term, Var, apply, conj,
    copy_termo, disj, eq, eq_unchecked, exist, fail, onceo, post, succeed,
};

use super::Installer;
use crate::{
    error::Result,
    program::{Action, GoalMaker, Primitive, Value},
};

pub(super) fn install(globals: &Installer, solver: &Solver) {
    globals.define("succeed", Value::Goal(succeed()));
    globals.define("fail", Value::Goal(fail()));
    let binary = |goal: fn(Term, Term) -> Goal| {
        maker(2, false, move |args, _| goal(args[0].clone(), args[1].clone()))
    };
    globals.primitive("==", 2, binary(eq));
    globals.primitive("==-no-check", 2, binary(eq_unchecked));
    globals.primitive("copy-termo", 2, binary(copy_termo));
    for name in ["conj", "all", "alli"] {
        globals.primitive(name, Arity::AtLeast(0), maker(0, false, |_, goals| conj(goals)));
    }
    globals.primitive("disj", Arity::AtLeast(0), maker(0, false, |_, goals| disj(goals)));
    globals.primitive("onceo", 1, maker(0, false, |_, goals| onceo(conj(goals))));
    globals.primitive("conj2", 2, maker(0, false, |_, goals| conj(goals)));
    globals.primitive("disj2", 2, maker(0, false, |_, goals| disj(goals)));
    // The Reasoned Schemer passes a name for the variable first.
    globals.effect("call/fresh", Arity::AtLeast(1), |runtime, args| {
        let [after_name] = super::optional(args, 1)?;
        let var = Var::new();
        let goal = runtime.apply(after_name.unwrap_or(&args[0]), vec![var.into()])?.to_goal()?;
        Ok(Value::Goal(exist([var], goal)))
    });
    globals.function("facts", 1, |args| facts(&args[0]));
    let range = solver
        .signatures()
        .find(|s| s.name.as_str() == "range" && s.kind == SignatureKind::Extension);
    for signature in solver.signatures() {
        serve(globals, signature, range.is_some_and(|range| range.domain == signature.domain));
    }
}

/// The relation whose rows are a list of lists.
fn facts(rows: &Value) -> Result<Value> {
    let row = |row: &Value| row.to_vec()?.iter().map(Value::to_term).collect::<Result<Vec<_>>>();
    let rows = rows.to_vec()?.iter().map(row).collect::<Result<Vec<_>>>()?;
    let arity = rows.first().map_or(Arity::AtLeast(0), |row| Arity::Exactly(row.len()));
    let facts = rows.first().map(|row| Facts::new("facts", row.len(), &rows)).transpose()?;
    let action = maker(usize::MAX, false, move |args, _| {
        facts.as_ref().map_or_else(fail, |facts| facts.call(args))
    });
    Ok(Value::Primitive(Rc::new(Primitive { name: Symbol::new("facts"), arity, action })))
}

pub(super) fn maker(
    terms: usize,
    takes_ranges: bool,
    make: impl Fn(Vec<Term>, Vec<Goal>) -> Goal + 'static,
) -> Action {
    // A domain that has `range` terms takes one in place of a long list.
    let as_range = |value: &Value| {
        if let Value::Range(low, high) = *value {
            Some(Term::extension("range", [low, high]))
        } else {
            None
        }
    };
    let coerce = if takes_ranges { as_range } else { |_: &Value| None };
    Action::Goal(GoalMaker { terms, coerce, make: Box::new(make) })
}

fn serve(globals: &Installer, Signature { name, arity, kind, .. }: Signature, takes_ranges: bool) {
    let (arity, action) = match (kind, arity) {
        (SignatureKind::Extension, _) => {
            let construct = move |args: &[Value]| {
                Ok(Term::extension(
                    name,
                    args.iter().map(Value::to_term).collect::<Result<Vec<_>>>()?,
                )
                .into())
            };
            (arity, Action::Constructor(Box::new(construct)))
        }
        (SignatureKind::Operator, Arity::Exactly(terms)) => (
            Arity::AtLeast(terms),
            maker(terms, takes_ranges, move |args, goals| apply(name, args, conj(goals))),
        ),
        _ => (arity, maker(usize::MAX, takes_ranges, move |args, _| post(name, args))),
    };
    globals.primitive(name.as_str(), arity, action);
}

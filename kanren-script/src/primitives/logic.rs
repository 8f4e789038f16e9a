//! The core's goals, and whatever the solver's domains serve.

use kanren_core::{
    Arity::AtLeast, Goal, SignatureKind, Solver, Symbol, Term, conj, copy_termo, disj, eq,
    eq_unchecked, fail, onceo, post, succeed,
};

use crate::{
    error::Result,
    expand::Globals,
    value::{Action, Value},
};

pub(super) fn install(globals: &Globals, solver: &Solver) {
    globals.define(Symbol::new("succeed"), Value::Goal(succeed()));
    globals.define(Symbol::new("fail"), Value::Goal(fail()));
    let binary = |goal: fn(Term, Term) -> Goal| {
        Action::Goal(Box::new(move |args| goal(args[0].clone(), args[1].clone())))
    };
    globals.primitive("==", 2, binary(eq));
    globals.primitive("==-no-check", 2, binary(eq_unchecked));
    globals.primitive("copy-termo", 2, binary(copy_termo));
    globals.primitive("conj", AtLeast(0), Action::Combinator(Box::new(conj)));
    globals.primitive("disj", AtLeast(0), Action::Combinator(Box::new(disj)));
    globals.primitive("onceo", 1, Action::Combinator(Box::new(|goals| onceo(conj(goals)))));
    for signature in solver.signatures() {
        let name = signature.name;
        let action = match signature.kind {
            SignatureKind::Extension => Action::Constructor(Box::new(move |args| {
                Ok(Term::extension(
                    name,
                    args.iter().map(Value::to_term).collect::<Result<Vec<_>>>()?,
                )
                .into())
            })),
            _ => Action::Goal(Box::new(move |args| post(name, args))),
        };
        globals.primitive(name.as_str(), signature.arity, action);
    }
}

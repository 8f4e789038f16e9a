//! Pairs, lists and equality.

use kanren_core::{Arity::AtLeast, View};

use crate::{
    error::{Error, Result},
    expand::Globals,
    value::{Action, Value},
};

pub(super) fn install(globals: &Globals) {
    let constructor =
        |action: fn(&[Value]) -> Value| Action::Constructor(Box::new(move |args| Ok(action(args))));
    globals.primitive("cons", 2, constructor(dotted));
    globals.primitive("cons*", AtLeast(1), constructor(dotted));
    globals.primitive(
        "list",
        AtLeast(0),
        constructor(|args| Value::list(args.iter().cloned(), Value::NIL)),
    );
    globals.function("car", 1, |args| Ok(pair(&args[0])?.0));
    globals.function("cdr", 1, |args| Ok(pair(&args[0])?.1));
    globals.predicate("null?", Value::is_nil);
    globals.predicate("pair?", |value| value.as_pair().is_some());
    globals.predicate("symbol?", |value| matches!(value.view(), Some(View::Symbol(_))));
    globals
        .predicate("number?", |value| matches!(value.view(), Some(View::Int(_) | View::Float(_))));
    globals.predicate("string?", |value| matches!(value.view(), Some(View::Str(_))));
    globals
        .predicate("var?", |value| matches!(value.view(), Some(View::Var(_) | View::Unknown(_))));
    globals.predicate("not", |value| !value.is_true());
    globals.function("equal?", 2, |args| Ok(args[0].equals(&args[1])));
    globals.function("length", 1, |args| match args[0] {
        Value::Range(low, high) => {
            i64::try_from(i128::from(high) - i128::from(low) + 1).map_err(Error::new)
        }
        _ => i64::try_from(args[0].to_vec()?.len()).map_err(Error::new),
    });
    let range = |args: &[Value]| Ok(Value::range(args[0].to_int()?, args[1].to_int()?));
    globals.primitive("range", 2, Action::Constructor(Box::new(range)));
    globals.effect("map", 2, |runtime, args| {
        let results = args[1].to_vec()?.into_iter().map(|item| runtime.apply(&args[0], vec![item]));
        Ok(Value::list(results.collect::<Result<Vec<_>>>()?, Value::NIL))
    });
}

fn dotted(args: &[Value]) -> Value {
    args.split_last()
        .map_or(Value::NIL, |(tail, items)| Value::list(items.iter().cloned(), tail.clone()))
}

fn pair(value: &Value) -> Result<(Value, Value)> {
    value.as_pair().ok_or_else(|| value.is_not("a pair"))
}

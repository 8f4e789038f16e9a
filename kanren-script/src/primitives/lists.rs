//! Pairs, lists and equality.

use kanren_core::{Arity::AtLeast, Term, View};

use super::Installer;
use super::optional;
use crate::{
    error::{Error, Result},
    program::{Action, Value},
};

pub(super) fn install(globals: &Installer) {
    let constructor =
        |action: fn(&[Value]) -> Value| Action::Constructor(Box::new(move |args| Ok(action(args))));
    globals.primitive("cons", 2, constructor(dotted));
    globals.primitive("cons*", AtLeast(1), constructor(dotted));
    globals.primitive("list*", AtLeast(1), constructor(dotted));
    globals.primitive("list", AtLeast(0), constructor(|args| Value::proper(args.to_vec())));
    let range = |args: &[Value]| Ok(Value::range(args[0].to_int()?, args[1].to_int()?));
    globals.primitive("range", 2, Action::Constructor(Box::new(range)));
    globals.define("null", Value::NIL);
    install_accessors(globals);
    install_predicates(globals);
    install_builders(globals);
    for (member, assoc, same) in [
        ("memq", "assq", Value::is as fn(&Value, &Value) -> bool),
        ("memv", "assv", Value::is),
        ("member", "assoc", Value::equals),
    ] {
        globals.function(member, 2, move |args| suffix(&args[1], |item| Ok(same(&args[0], item))));
        globals.function(assoc, 2, move |args| {
            Ok(first_of(suffix(&args[1], |entry| Ok(same(&args[0], &pair(entry)?.0)))?))
        });
    }
    for (name, same) in
        [("remq", Value::is as fn(&Value, &Value) -> bool), ("remove", Value::equals)]
    {
        globals.function(name, 2, move |args| {
            Ok(Value::proper(args[1].to_vec()?.into_iter().filter(|item| !same(&args[0], item))))
        });
    }
}

fn install_accessors(globals: &Installer) {
    let mut paths = vec![String::new()];
    for _ in 0..4 {
        paths = paths.iter().flat_map(|path| [format!("a{path}"), format!("d{path}")]).collect();
        paths.iter().for_each(|path| accessor(globals, &format!("c{path}r"), path.clone()));
    }
    for (name, path) in [("first", "a"), ("second", "ad"), ("third", "add"), ("rest", "d")] {
        accessor(globals, name, path.to_owned());
    }
    globals.function("length", 1, |args| match args[0] {
        Value::Range(low, high) => {
            i64::try_from(i128::from(high) - i128::from(low) + 1).map_err(Error::new)
        }
        Value::Term(ref list) if let (count, true) = measure(list) => {
            i64::try_from(count).map_err(Error::new)
        }
        _ => i64::try_from(args[0].to_vec()?.len()).map_err(Error::new),
    });
    globals.function("list-tail", 2, |args| Ok(split(args)?.1));
    globals.function("list-head", 2, |args| Ok(Value::proper(split(args)?.0)));
    globals.function("list-ref", 2, |args| {
        split(args)?
            .1
            .as_pair()
            .map(|(head, _)| head)
            .ok_or_else(|| args[0].is_not("a longer list"))
    });
    globals.function("last", 1, |args| {
        args[0].to_vec()?.pop().ok_or_else(|| args[0].is_not("a list that is not empty"))
    });
}

/// How many elements a term has, and whether it is a proper list.
fn measure(list: &Term) -> (usize, bool) {
    let mut elements = list.elements();
    (elements.by_ref().count(), elements.rest().is_nil())
}

fn accessor(globals: &Installer, name: &str, path: String) {
    globals.function(name, 1, move |args| {
        path.chars().try_rfold(args[0].clone(), |value, step| {
            pair(&value).map(|(head, tail)| if step == 'a' { head } else { tail })
        })
    });
}

fn install_predicates(globals: &Installer) {
    globals.predicate("null?", Value::is_nil);
    globals.predicate("pair?", |value| value.as_pair().is_some());
    globals.predicate("list?", |value| matches!(value, Value::Range(..)) || value.to_vec().is_ok());
    globals.predicate("boolean?", |value| matches!(value.view(), Some(View::Bool(_))));
    globals
        .predicate("procedure?", |value| matches!(value, Value::Closure(..) | Value::Primitive(_)));
    globals
        .predicate("var?", |value| matches!(value.view(), Some(View::Var(_) | View::Unknown(_))));
    globals.predicate("not", |value| !value.is_true());
    globals.function("equal?", 2, |args| Ok(args[0].equals(&args[1])));
    globals.function("eqv?", 2, |args| Ok(args[0].is(&args[1])));
    globals.function("eq?", 2, |args| Ok(args[0].is(&args[1])));
}

/// These count a step for each element that they make, so that the limits can stop them.
fn install_builders(globals: &Installer) {
    globals.function("reverse", 1, |args| Ok(Value::proper(args[0].to_vec()?.into_iter().rev())));
    globals.effect("append", AtLeast(0), |runtime, args| {
        let Some((last, lists)) = args.split_last() else { return Ok(Value::NIL) };
        lists.iter().try_rfold(last.clone(), |tail, list| {
            let mut items = list.to_vec()?.into_iter();
            items.try_rfold(tail, |tail, head| runtime.tick().map(|()| Value::cons(head, tail)))
        })
    });
    globals.effect("iota", AtLeast(1), |runtime, args| {
        let [start, step] = optional(args, 1)?.map(|arg| arg.map(Value::to_int).transpose());
        let (start, step) = (i128::from(start?.unwrap_or(0)), i128::from(step?.unwrap_or(1)));
        (0..length(&args[0])?).try_rfold(Value::NIL, |tail, index| {
            runtime.tick()?;
            let item = i64::try_from(start + step * i128::from(index)).map_err(Error::new)?;
            Ok(Value::cons(item.into(), tail))
        })
    });
    globals.effect("make-list", 2, |runtime, args| {
        (0..length(&args[0])?).try_fold(Value::NIL, |tail, _| {
            runtime.tick().map(|()| Value::cons(args[1].clone(), tail))
        })
    });
}

fn length(value: &Value) -> Result<u32> {
    const LONGEST: u32 = 100_000_000;
    let length = u32::try_from(value.to_count()?).ok().filter(|&length| length <= LONGEST);
    length.ok_or_else(|| value.is_not(&format!("a length of at most {LONGEST}")))
}

fn dotted(args: &[Value]) -> Value {
    args.split_last()
        .map_or(Value::NIL, |(tail, items)| Value::list(items.iter().cloned(), tail.clone()))
}

pub(super) fn pair(value: &Value) -> Result<(Value, Value)> {
    value.as_pair().ok_or_else(|| value.is_not("a pair"))
}

/// The first so many elements of a list, and the rest.
fn split(args: &[Value]) -> Result<(Vec<Value>, Value)> {
    let (mut items, mut rest) = (Vec::new(), args[0].clone());
    for _ in 0..length(&args[1])? {
        let (head, tail) = rest.as_pair().ok_or_else(|| args[0].is_not("a longer list"))?;
        items.push(head);
        rest = tail;
    }
    Ok((items, rest))
}

/// The part of `list` from the first element that passes `test`, or false.
pub(super) fn suffix(list: &Value, test: impl Fn(&Value) -> Result<bool>) -> Result<Value> {
    let mut rest = if let Value::Range(..) = list { list.to_term()?.into() } else { list.clone() };
    while let Some((head, tail)) = rest.as_pair() {
        if test(&head)? {
            return Ok(rest);
        }
        rest = tail;
    }
    if rest.is_nil() { Ok(false.into()) } else { Err(list.is_not("a list")) }
}

/// The element that a [`suffix`] starts with, or false.
pub(super) fn first_of(suffix: Value) -> Value {
    suffix.as_pair().map_or(suffix, |(head, _)| head)
}

//! Procedures that call procedures.

use std::rc::Rc;

use kanren_core::Arity::AtLeast;

use super::Installer;
use super::lists::{first_of, pair, suffix};
use crate::{
    error::{Error, Result},
    program::{Action, Value},
    runtime::Runtime,
};

pub(super) fn install(globals: &Installer) {
    globals.primitive("apply", AtLeast(2), Action::Apply);
    globals.effect("map", AtLeast(2), |runtime, args| map(runtime, args).map(Value::proper));
    globals.effect("for-each", AtLeast(2), |runtime, args| {
        map(runtime, args).map(|_| Value::Unspecified)
    });
    globals.effect("append-map", AtLeast(2), |runtime, args| {
        let lists = map(runtime, args)?.iter().map(Value::to_vec).collect::<Result<Vec<_>>>()?;
        Ok(Value::proper(lists.concat()))
    });
    for (name, is_kept) in [("filter", true), ("remp", false)] {
        globals.effect(name, 2, move |runtime, args| {
            let judged = args[1].to_vec()?.into_iter().zip(map(runtime, args)?);
            let kept = judged.filter(|(_, verdict)| verdict.is_true() == is_kept);
            Ok(Value::proper(kept.map(|(item, _)| item)))
        });
    }
    for (names, is_all) in
        [(["andmap", "for-all", "every"], true), (["ormap", "exists", "any"], false)]
    {
        for name in names {
            globals.effect(name, AtLeast(2), move |runtime, args| {
                let mut last = Value::from(is_all);
                for row in rows(&args[1..])? {
                    last = runtime.apply(&args[0], row)?;
                    if last.is_true() != is_all {
                        break;
                    }
                }
                Ok(last)
            });
        }
    }
    let holds = |runtime: &Rc<Runtime>, test: &Value, item: &Value| {
        Ok(runtime.apply(test, vec![item.clone()])?.is_true())
    };
    globals.effect("memp", 2, move |runtime, args| {
        suffix(&args[1], |item| holds(runtime, &args[0], item))
    });
    globals.effect("find", 2, move |runtime, args| {
        suffix(&args[1], |item| holds(runtime, &args[0], item)).map(first_of)
    });
    globals.effect("assp", 2, move |runtime, args| {
        suffix(&args[1], |entry| holds(runtime, &args[0], &pair(entry)?.0)).map(first_of)
    });
    install_folds(globals);
    // Chez Scheme takes the order first, and Racket the list.
    for name in ["sort", "list-sort"] {
        globals.effect(name, 2, |runtime, args| {
            let is_list_first = args[0].is_nil() || args[0].as_pair().is_some();
            let (list, less) =
                if is_list_first { (&args[0], &args[1]) } else { (&args[1], &args[0]) };
            let less = |a: &Value, b: &Value| {
                Ok(runtime.apply(less, vec![a.clone(), b.clone()])?.is_true())
            };
            merge_sort(list.to_vec()?, &less).map(Value::proper)
        });
    }
}

fn install_folds(globals: &Installer) {
    for (name, is_from_right, is_result_first) in [
        ("fold-left", false, true),
        ("foldl", false, false),
        ("fold", false, false),
        ("fold-right", true, false),
        ("foldr", true, false),
    ] {
        globals.effect(name, AtLeast(3), move |runtime, args| {
            let mut rows = rows(&args[2..])?;
            if is_from_right {
                rows.reverse();
            }
            rows.into_iter().try_fold(args[1].clone(), |result, mut row| {
                row.insert(if is_result_first { 0 } else { row.len() }, result);
                runtime.apply(&args[0], row)
            })
        });
    }
}

fn map(runtime: &Rc<Runtime>, args: &[Value]) -> Result<Vec<Value>> {
    rows(&args[1..])?.into_iter().map(|row| runtime.apply(&args[0], row)).collect()
}

/// The first elements of the lists, then the second ones, and so on.
fn rows(lists: &[Value]) -> Result<Vec<Vec<Value>>> {
    let lists = lists.iter().map(Value::to_vec).collect::<Result<Vec<_>>>()?;
    let length = lists.first().map_or(0, Vec::len);
    if lists.iter().any(|list| list.len() != length) {
        return Err(Error::new("the lists differ in length"));
    }
    Ok((0..length).map(|index| lists.iter().map(|list| list[index].clone()).collect()).collect())
}

/// The standard library's sorts may panic if the order is not total, and a script's need not be.
fn merge_sort(
    mut items: Vec<Value>,
    less: &impl Fn(&Value, &Value) -> Result<bool>,
) -> Result<Vec<Value>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut right = merge_sort(items.split_off(items.len() / 2), less)?.into_iter().peekable();
    let mut merged = Vec::new();
    for item in merge_sort(items, less)? {
        while right.peek().map_or(Ok(false), |next| less(next, &item))? {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}

//! Strings, characters and symbols.

use std::{cell::Cell, cmp::Ordering};

use kanren_core::{Arity::AtLeast, Term, View, sym};

use super::Installer;
use super::{COMPARISONS, optional};
use crate::{
    error::{Error, Result},
    program::Value,
    read,
};

const LONGEST_STRING: usize = 1 << 26;

pub(super) fn install(globals: &Installer) {
    globals.predicate("symbol?", |value| matches!(value.view(), Some(View::Symbol(_))));
    globals.predicate("string?", |value| value.to_str().is_ok());
    globals.predicate("char?", |value| to_char(value).is_ok());
    globals.function("string->symbol", 1, |args| Ok(sym(args[0].to_str()?)));
    globals.function("symbol->string", 1, |args| match args[0].view() {
        Some(View::Symbol(symbol)) => Ok(symbol.as_str()),
        _ => Err(args[0].is_not("a symbol")),
    });
    let made = Cell::new(0_u64);
    globals.effect("gensym", AtLeast(0), move |runtime, _| {
        runtime.queries.allow("make symbols")?;
        // The reader refuses this spelling, so no name in a script is the same.
        Ok(sym(&format!("#:g{}", made.replace(made.get() + 1))).into())
    });
    globals.function("number->string", 1, |args| match args[0].view() {
        Some(View::Int(_) | View::Float(_)) => Ok(args[0].to_string()),
        _ => Err(args[0].is_not("a number")),
    });
    globals.function("string->number", 1, |args| {
        Ok(read::number(args[0].to_str()?).map_err(Error::new)?.unwrap_or_else(|| false.into()))
    });
    globals.function("string-length", 1, |args| {
        i64::try_from(args[0].to_str()?.chars().count()).map_err(Error::new)
    });
    globals.function("string-append", AtLeast(0), |args| {
        args.iter().try_fold(String::new(), |text, arg| bounded(text + arg.to_str()?))
    });
    globals.function("string-ref", 2, |args| {
        args[0]
            .to_str()?
            .chars()
            .nth(args[1].to_count()?)
            .ok_or_else(|| args[0].is_not("a longer string"))
    });
    globals.function("substring", AtLeast(2), |args| {
        let chars: Vec<_> = args[0].to_str()?.chars().collect();
        let [end] = optional(args, 2)?;
        let part = chars.get(args[1].to_count()?..end.map_or(Ok(chars.len()), Value::to_count)?);
        part.map(String::from_iter).ok_or_else(|| Error::new("that part is not within the string"))
    });
    globals.function("string-upcase", 1, |args| Ok(args[0].to_str()?.to_uppercase()));
    globals.function("string-downcase", 1, |args| Ok(args[0].to_str()?.to_lowercase()));
    globals.function("string->list", 1, |args| Ok(args[0].to_str()?.chars().collect::<Term>()));
    let string = |chars: &[Value]| chars.iter().map(to_char).collect::<Result<String>>();
    globals.function("string", AtLeast(0), string);
    globals.function("list->string", 1, move |args| string(&args[0].to_vec()?));
    globals.function("char->integer", 1, |args| Ok(i64::from(u32::from(to_char(&args[0])?))));
    globals.function("integer->char", 1, |args| {
        let code = u32::try_from(args[0].to_int()?).ok();
        code.and_then(char::from_u32).ok_or_else(|| args[0].is_not("the code of a character"))
    });
    for (sign, holds) in COMPARISONS {
        globals.function(&format!("string{sign}?"), AtLeast(1), move |args| {
            are_ordered(args.iter().map(Value::to_str), holds)
        });
        globals.function(&format!("char{sign}?"), AtLeast(1), move |args| {
            are_ordered(args.iter().map(to_char), holds)
        });
    }
}

pub(super) fn are_ordered<T: Ord>(
    items: impl Iterator<Item = Result<T>>,
    holds: fn(Ordering) -> bool,
) -> Result<bool> {
    Ok(items.collect::<Result<Vec<_>>>()?.is_sorted_by(|a, b| holds(a.cmp(b))))
}

/// A string can double in one step, which is too fast for the limit on memory.
pub(super) fn bounded(text: String) -> Result<String> {
    if text.len() > LONGEST_STRING {
        return Err(Error::new(format!("a string cannot be longer than {LONGEST_STRING} bytes")));
    }
    Ok(text)
}

fn to_char(value: &Value) -> Result<char> {
    if let Some(View::Char(c)) = value.view() { Ok(c) } else { Err(value.is_not("a character")) }
}

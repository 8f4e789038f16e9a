//! Arithmetic on 64-bit integers. Overflow is an error.

use std::cmp::Ordering;

use kanren_core::Arity::AtLeast;

use crate::{
    error::{Error, Result},
    expand::Globals,
    value::Value,
};

pub(super) fn install(globals: &Globals) {
    globals.function("+", AtLeast(0), |args| fold(0, args, i64::checked_add));
    globals.function("*", AtLeast(0), |args| fold(1, args, i64::checked_mul));
    globals.function("-", AtLeast(1), |args| match args {
        [first, rest @ ..] if !rest.is_empty() => fold(first.to_int()?, rest, i64::checked_sub),
        _ => fold(0, args, i64::checked_sub),
    });
    globals.function("quotient", 2, |args| divide(args, i64::checked_div));
    globals.function("remainder", 2, |args| divide(args, |a, b| Some(a.wrapping_rem(b))));
    let comparisons = [
        ("=", Ordering::is_eq as fn(_) -> _),
        ("<", Ordering::is_lt),
        (">", Ordering::is_gt),
        ("<=", Ordering::is_le),
        (">=", Ordering::is_ge),
    ];
    for (name, holds) in comparisons {
        globals.function(name, AtLeast(1), move |args| {
            let numbers = args.iter().map(Value::to_int).collect::<Result<Vec<_>>>()?;
            Ok(numbers.is_sorted_by(|a, b| holds(a.cmp(b))))
        });
    }
}

fn fold(start: i64, args: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Result<i64> {
    let overflow = || Error::new("the result does not fit in 64 bits");
    args.iter().try_fold(start, |result, arg| operation(result, arg.to_int()?).ok_or_else(overflow))
}

fn divide(args: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Result<i64> {
    if args[1].to_int()? == 0 {
        return Err(Error::new("division by zero"));
    }
    fold(args[0].to_int()?, &args[1..], operation)
}

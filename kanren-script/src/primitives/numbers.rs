//! Arithmetic on 64-bit integers. Overflow is an error.

use kanren_core::{Arity::AtLeast, View};

use super::Installer;
use super::{COMPARISONS, text::are_ordered};
use crate::{
    error::{Error, Result},
    program::Value,
};

pub(super) fn install(globals: &Installer) {
    globals.function("+", AtLeast(0), |args| fold(0, args, i64::checked_add));
    globals.function("*", AtLeast(0), |args| fold(1, args, i64::checked_mul));
    globals.function("-", AtLeast(1), |args| match args {
        [first, rest @ ..] if !rest.is_empty() => fold(first.to_int()?, rest, i64::checked_sub),
        _ => fold(0, args, i64::checked_sub),
    });
    globals.function("quotient", 2, |args| divide(args, i64::checked_div));
    globals.function("remainder", 2, |args| divide(args, |a, b| Some(a.wrapping_rem(b))));
    globals.function("modulo", 2, |args| {
        divide(args, |a, b| {
            let rest = a.wrapping_rem(b);
            Some(if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
        })
    });
    globals.function("div", 2, |args| divide(args, i64::checked_div_euclid));
    globals.function("mod", 2, |args| divide(args, |a, b| Some(a.wrapping_rem_euclid(b))));
    globals.function("/", 2, |args| match divide(args, |a, b| Some(a.wrapping_rem(b)))? {
        0 => divide(args, i64::checked_div),
        _ => Err(Error::new("the result is a fraction, and those are not supported")),
    });
    globals.function("expt", 2, |args| {
        let exponent = u32::try_from(args[1].to_count()?).map_err(Error::new)?;
        args[0].to_int()?.checked_pow(exponent).ok_or_else(overflow)
    });
    globals.function("min", AtLeast(1), |args| fold(i64::MAX, args, |a, b| Some(a.min(b))));
    globals.function("max", AtLeast(1), |args| fold(i64::MIN, args, |a, b| Some(a.max(b))));
    globals.function("gcd", AtLeast(0), |args| fold(0, args, gcd));
    globals.function("abs", 1, |args| args[0].to_int()?.checked_abs().ok_or_else(overflow));
    for (name, step) in [("add1", 1), ("1+", 1), ("sub1", -1), ("1-", -1)] {
        globals.function(name, 1, move |args| fold(step, args, i64::checked_add));
    }
    for (name, holds) in [
        ("zero?", (|n| n == 0) as fn(i64) -> bool),
        ("positive?", |n| n > 0),
        ("negative?", |n| n < 0),
        ("even?", |n| n % 2 == 0),
        ("odd?", |n| n % 2 != 0),
    ] {
        globals.function(name, 1, move |args| args[0].to_int().map(holds));
    }
    globals
        .predicate("number?", |value| matches!(value.view(), Some(View::Int(_) | View::Float(_))));
    globals.predicate("integer?", |value| value.to_int().is_ok());
    for (name, holds) in COMPARISONS {
        globals.function(name, AtLeast(1), move |args| {
            are_ordered(args.iter().map(Value::to_int), holds)
        });
    }
}

fn gcd(a: i64, b: i64) -> Option<i64> {
    if b == 0 { a.checked_abs() } else { gcd(b, a.wrapping_rem(b)) }
}

fn overflow() -> Error {
    Error::new("the result does not fit in 64 bits")
}

fn fold(start: i64, args: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Result<i64> {
    args.iter().try_fold(start, |result, arg| operation(result, arg.to_int()?).ok_or_else(overflow))
}

fn divide(args: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Result<i64> {
    if args[1].to_int()? == 0 {
        return Err(Error::new("division by zero"));
    }
    fold(args[0].to_int()?, &args[1..], operation)
}

//! Values with variables in them.
//!
//! Only a type's `Serialize` knows what its attributes do, and it needs a value. So for each
//! constructor in a pattern, the macros build a real value from sample fields, which also has the
//! compiler check the names. Serialising it, with terms in place of those fields, gives the pattern.

mod expand;
mod macros;
mod sample;

use kanren_core::{Goal, Term, eq, raise};
pub use sample::sample;
use serde::Serialize;

use crate::{
    Error, ErrorKind,
    error::Step,
    ser::{Hole, to_term_with},
};

/// The term for `value`, made with `constructor`, with the terms of `holes` as its fields.
pub fn fill<T: Serialize>(
    constructor: &'static str,
    value: &T,
    holes: Vec<Hole>,
) -> Result<Term, Error> {
    let term = to_term_with(value, &holes)?;
    match (&holes[..], holes.iter().find(|hole| !hole.is_filled.get())) {
        (_, None) => Ok(term),
        // A transparent struct or untagged variant hands the serialiser straight to its field.
        ([only], _) if only.original == term => Ok(only.term.clone()),
        (_, Some(hole)) => Err(unusable(
            constructor,
            hole.name,
            "serde skips, flattens or converts this field, so it cannot hold a pattern; \
             give it a Rust value with `= value`",
        )),
    }
}

fn unusable(constructor: &'static str, field: &'static str, problem: &str) -> Error {
    Error::from(ErrorKind::Pattern(problem.into()))
        .at(Step::Name(field))
        .at(Step::Name(constructor))
}

/// Gives the `?` in an expansion somewhere to return to.
pub fn attempt(build: impl FnOnce() -> Result<Term, Error>) -> Result<Term, Error> {
    build()
}

/// The goal that `subject` matches. A relation's body cannot return an error, so the goal raises it.
pub fn equate(subject: &Term, pattern: Result<Term, Error>) -> Goal {
    pattern.map_or_else(|error| raise(error.into()), |pattern| eq(subject, pattern))
}

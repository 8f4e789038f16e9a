//! The tags of the encoding, and what the outermost layer of a term stands for.

use kanren_core::{Term, View};

use crate::{Error, ErrorKind};

pub(crate) const BIGINT: &str = "bigint";
pub(crate) const BYTES: &str = "bytes";
pub(crate) const MAP: &str = "map";
pub(crate) const NONE: &str = "none";
pub(crate) const SKIPPED: &str = "skipped";
pub(crate) const SOME: &str = "some";
pub(crate) const STRUCT: &str = "struct";
pub(crate) const UNIT: &str = "unit";
/// Goes before the name of a variant that is [`RESERVED`].
pub(crate) const VARIANT: &str = "variant";

pub(crate) const RESERVED: [&str; 9] =
    [BIGINT, BYTES, MAP, NONE, SKIPPED, SOME, STRUCT, UNIT, VARIANT];

/// One layer of a term, in serde's data model. The lists in it have lost their tags.
#[derive(Clone, Copy)]
pub(crate) enum Layer<'a> {
    Bool(bool),
    Int(i64),
    BigInt(&'a str),
    Float(f64),
    Char(char),
    Str(&'a str),
    Bytes(&'a Term),
    Unit,
    None,
    Some(&'a Term),
    Skipped,
    Seq(&'a Term),
    Map(&'a Term),
    Struct(&'a Term),
    Variant(&'static str, &'a Term),
}

impl<'a> Layer<'a> {
    pub(crate) fn of(term: &'a Term) -> Result<Self, Error> {
        Ok(match term.view() {
            View::Bool(value) => Self::Bool(value),
            View::Int(value) => Self::Int(value),
            View::Float(value) => Self::Float(value),
            View::Char(value) => Self::Char(value),
            View::Str(text) => Self::Str(text),
            View::Nil => Self::Seq(term),
            View::Pair(head, rest) => match head.as_symbol() {
                Some(tag) => Self::tagged(tag.as_str(), rest)?,
                None => Self::Seq(term),
            },
            _ => return Err(unexpected(term, "a value")),
        })
    }

    fn tagged(tag: &'static str, rest: &'a Term) -> Result<Self, Error> {
        Ok(match tag {
            BIGINT => match only(rest)?.view() {
                View::Str(digits) => Self::BigInt(digits),
                _ => return Err(unexpected(only(rest)?, "a string of digits")),
            },
            BYTES => Self::Bytes(rest),
            MAP => Self::Map(rest),
            NONE => end(rest).map(|()| Self::None)?,
            SKIPPED => end(rest).map(|()| Self::Skipped)?,
            SOME => Self::Some(only(rest)?),
            STRUCT => Self::Struct(rest),
            UNIT => end(rest).map(|()| Self::Unit)?,
            VARIANT => {
                let (name, rest) = split(rest, "the name of a variant")?;
                Self::Variant(symbol(name, "the name of a variant")?, rest)
            }
            name => Self::Variant(name, rest),
        })
    }

    /// What follows the name of a variant, as one value.
    pub(crate) fn content(rest: &'a Term) -> Result<Self, Error> {
        match split(rest, "the content of the variant")? {
            (first, _) if first.as_symbol().is_some() => Ok(Self::Struct(rest)),
            (first, more) if more.is_nil() => Self::of(first),
            _ => Ok(Self::Seq(rest)),
        }
    }

    /// The error for finding this layer instead of what was `expected`.
    pub(crate) fn mismatch(self, expected: &dyn serde::de::Expected) -> Error {
        let found = match self {
            // The variable may yet become the right tag.
            Self::Seq(items) if items.elements().next().is_some_and(is_variable) => {
                return ErrorKind::NotGround.into();
            }
            Self::Bool(_) => "a Boolean",
            Self::Int(_) | Self::BigInt(_) => "an integer",
            Self::Float(_) => "a float",
            Self::Char(_) => "a character",
            Self::Str(_) => "a string",
            Self::Bytes(_) => "bytes",
            Self::Unit => "a unit",
            Self::None | Self::Some(_) => "an option",
            Self::Skipped => "a skipped field",
            Self::Seq(_) => "a list",
            Self::Map(_) => "a map",
            Self::Struct(_) => "a struct",
            Self::Variant(name, _) => &format!("the variant `{name}`"),
        };
        Error::invalid(format_args!("expected {expected}, found {found}"))
    }
}

fn is_variable(term: &Term) -> bool {
    matches!(term.view(), View::Var(_) | View::Unknown(_))
}

/// The error for finding `term` instead of what was `expected`.
pub(crate) fn unexpected(term: &Term, expected: &str) -> Error {
    let found = match term.view() {
        _ if is_variable(term) => return ErrorKind::NotGround.into(),
        View::Nil => "the end of the list",
        View::Pair(..) => "a list",
        View::Extension(tag, _) => &format!("the extension term `{tag}`"),
        View::Symbol(name) => &format!("the symbol `{name}`"),
        _ => &format!("`{term}`"),
    };
    Error::invalid(format_args!("expected {expected}, found {found}"))
}

pub(crate) fn split<'a>(pair: &'a Term, expected: &str) -> Result<(&'a Term, &'a Term), Error> {
    pair.as_pair().ok_or_else(|| unexpected(pair, expected))
}

pub(crate) fn symbol(term: &Term, expected: &str) -> Result<&'static str, Error> {
    term.as_symbol().map(|name| name.as_str()).ok_or_else(|| unexpected(term, expected))
}

/// Checks that nothing is left of a list.
pub(crate) fn end(rest: &Term) -> Result<(), Error> {
    match rest.view() {
        View::Nil => Ok(()),
        View::Pair(..) => Err(Error::invalid("expected the end of the list, found more elements")),
        _ => Err(unexpected(rest, "the end of the list")),
    }
}

fn only(items: &Term) -> Result<&Term, Error> {
    let (item, rest) = split(items, "a value after the tag")?;
    end(rest).map(|()| item)
}

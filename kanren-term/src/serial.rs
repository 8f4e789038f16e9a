//! Terms for serde.
//!
//! A term is a flat sequence of tokens in prefix order. Nested sequences would make every
//! serialiser recurse on the depth of the term.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{Symbol, Term, Var, View, list, list_with_tail};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Token<'a> {
    Bool(bool),
    Char(char),
    Int(i64),
    /// As text, because JSON has no infinities and its readers may round.
    Float(String),
    String(Cow<'a, str>),
    Symbol(Symbol),
    Var(u64),
    Unique(u32),
    /// This many elements follow.
    List(usize),
    /// This many elements follow, and then the tail.
    Dotted(usize),
    /// A list of arguments follows.
    Extension(Symbol),
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tokens = Vec::new();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            tokens.push(match term.view() {
                View::Bool(value) => Token::Bool(value),
                View::Char(value) => Token::Char(value),
                View::Int(value) => Token::Int(value),
                View::Float(value) => Token::Float(format!("{value:?}")),
                View::Str(text) => Token::String(text.into()),
                View::Symbol(symbol) => Token::Symbol(symbol),
                View::Var(var) => Token::Var(var.0),
                View::Unique(number) => Token::Unique(number.try_into().map_err(|_| {
                    ser::Error::custom("this unique atom has no meaning outside its search")
                })?),
                View::Unknown(_) => {
                    return Err(ser::Error::custom("an unknown has no meaning outside its search"));
                }
                View::Extension(tag, args) => {
                    pending.push(args);
                    Token::Extension(tag)
                }
                View::Nil | View::Pair(..) => {
                    let start = pending.len();
                    let mut elements = term.elements();
                    pending.extend(elements.by_ref());
                    let length = pending.len() - start;
                    let is_proper = elements.rest().is_nil();
                    pending.extend((!is_proper).then_some(elements.rest()));
                    pending[start..].reverse();
                    if is_proper { Token::List(length) } else { Token::Dotted(length) }
                }
            });
        }
        tokens.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        assemble(Vec::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// Reads the tokens backwards, so that the parts of each term are ready before it.
fn assemble(tokens: Vec<Token<'_>>) -> Result<Term, String> {
    const CUT_SHORT: &str = "the term is cut short";
    let mut ready: Vec<Term> = Vec::new();
    for token in tokens.into_iter().rev() {
        let term = match token {
            Token::Bool(value) => value.into(),
            Token::Char(value) => value.into(),
            Token::Unique(number) => Term::unique(number),
            Token::Int(value) => value.into(),
            Token::Float(text) => {
                text.parse::<f64>().map_err(|_| format!("`{text}` is not a float"))?.into()
            }
            Token::String(text) => text.into_owned().into(),
            Token::Symbol(symbol) => symbol.into(),
            Token::Var(number) => {
                Var::restore(number).ok_or("the number of a variable is too large")?.into()
            }
            Token::List(length) => {
                let start = ready.len().checked_sub(length).ok_or(CUT_SHORT)?;
                list(ready.drain(start..).rev())
            }
            Token::Dotted(length) => {
                let start = ready.len().checked_sub(length).ok_or(CUT_SHORT)?;
                let elements = ready.split_off(start);
                list_with_tail(elements.into_iter().rev(), ready.pop().ok_or(CUT_SHORT)?)
            }
            Token::Extension(tag) => {
                let args = ready.pop().ok_or(CUT_SHORT)?.to_vec();
                Term::extension(tag, args.ok_or("an extension term needs a list of arguments")?)
            }
        };
        ready.push(term);
    }
    match (ready.pop(), ready.len()) {
        (Some(term), 0) => Ok(term),
        (None, _) => Err(CUT_SHORT.into()),
        (_, extra) => Err(format!("{extra} more terms follow the end of the term")),
    }
}

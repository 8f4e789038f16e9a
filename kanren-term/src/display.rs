//! Terms in the notation of Scheme's `write`.

use std::fmt::{self, Write};

use crate::{Term, Unknown, View};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nil = Self::NIL;
        // What remains of each list that is open.
        let mut open = Vec::new();
        let mut next = self;
        loop {
            while let Some((head, tail)) = next.parts() {
                f.write_char('(')?;
                open.push(tail);
                next = head;
            }
            write_atom(next.view(), f)?;
            next = loop {
                let Some(rest) = open.pop() else { return Ok(()) };
                if rest.is_nil() {
                    f.write_char(')')?;
                } else if let Some((head, tail)) = rest.as_pair() {
                    f.write_char(' ')?;
                    open.push(tail);
                    break head;
                } else {
                    f.write_str(" . ")?;
                    open.push(&nil);
                    break rest;
                }
            };
        }
    }
}

fn write_atom(atom: View<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match atom {
        View::Nil => f.write_str("()"),
        View::Bool(value) => f.write_str(if value { "#t" } else { "#f" }),
        View::Int(value) => write!(f, "{value}"),
        View::Float(value) if value.is_nan() => f.write_str("+nan.0"),
        View::Float(f64::INFINITY) => f.write_str("+inf.0"),
        View::Float(f64::NEG_INFINITY) => f.write_str("-inf.0"),
        View::Float(value) => write!(f, "{value:?}"),
        View::Char(' ') => f.write_str("#\\space"),
        View::Char('\n') => f.write_str("#\\newline"),
        View::Char(c) if c.is_whitespace() || c.is_control() => write!(f, "#\\x{:x}", u32::from(c)),
        View::Char(c) => write!(f, "#\\{c}"),
        View::Str(text) => write_quoted(text, '"', f),
        View::Symbol(name) if reads_as_symbol(name.as_str()) => f.write_str(name.as_str()),
        View::Symbol(name) => write_quoted(name.as_str(), '|', f),
        View::Unique(number) => write!(f, "a.{number}"),
        View::Var(var) => write!(f, "{var}"),
        View::Unknown(unknown) => write!(f, "{unknown}"),
        View::Pair(..) | View::Extension(..) => unreachable!("the caller opens compound terms"),
    }
}

fn reads_as_symbol(name: &str) -> bool {
    let is_special = |c: char| {
        c.is_whitespace() || c.is_control() || "()[]{}\"';`,|\\‘’“”\u{200b}\u{feff}".contains(c)
    };
    let is_number = matches!(name, "+inf.0" | "-inf.0" | "+nan.0")
        || (name.contains(|c: char| c.is_ascii_digit())
            && name.split('/').all(|part| part.parse::<f64>().is_ok()));
    !(matches!(name, "" | ".") || name.starts_with('#') || name.contains(is_special) || is_number)
}

fn write_quoted(text: &str, quote: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char(quote)?;
    for c in text.chars() {
        match c {
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            _ if c == quote || c == '\\' => write!(f, "\\{c}")?,
            _ if c.is_control() => write!(f, "\\x{:x};", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char(quote)
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "_u{}", self.index())
    }
}

impl fmt::Debug for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! What the text of a single atom means.

use kanren_core::{Symbol, Term};

use crate::syntax::{Form, Name};

/// A number, a Boolean, a character or a symbol.
pub(super) fn parse(text: &str) -> Result<Form, String> {
    let literal = match text {
        "#t" | "#true" | "#T" => true.into(),
        "#f" | "#false" | "#F" => false.into(),
        // The Reasoned Schemer's names for `succeed` and `fail`.
        "#s" | "#u" => return Ok(symbol(if text == "#s" { "succeed" } else { "fail" })),
        _ => match (text.strip_prefix("#\\"), number(text)?) {
            (Some(name), _) => {
                character(name).ok_or_else(|| format!("`{text}` is not a character"))?.into()
            }
            (None, Some(number)) => number,
            (None, None) if text.starts_with('#') => {
                return Err(format!("the syntax `{text}` is not supported"));
            }
            (None, None) => return Ok(symbol(text)),
        },
    };
    Ok(Form::Literal(literal))
}

pub(super) fn symbol(text: &str) -> Form {
    Form::Name(Name::new(Symbol::new(text)))
}

/// `None` if the text does not look like a number.
pub(crate) fn number(text: &str) -> Result<Option<Term>, String> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("#x", digits)) => (16, digits),
        Some(("#o", digits)) => (8, digits),
        Some(("#b", digits)) => (2, digits),
        _ => (10, text),
    };
    let is_integer = |text: &str| {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        !unsigned.is_empty() && unsigned.chars().all(|c| c.is_digit(radix))
    };
    if is_integer(digits) {
        let value = i64::from_str_radix(digits, radix);
        return Ok(Some(
            value.map_err(|_| format!("the integer {text} does not fit in 64 bits"))?.into(),
        ));
    }
    if digits.split_once('/').is_some_and(|(above, below)| is_integer(above) && is_integer(below)) {
        return Err(format!("fractions such as {text} are not supported"));
    }
    let float = match text {
        "+inf.0" => Some(f64::INFINITY),
        "-inf.0" => Some(f64::NEG_INFINITY),
        "+nan.0" => Some(f64::NAN),
        // Rust would also read `inf` and `nan`, which are symbols here.
        _ => text.parse().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit())),
    };
    Ok(float.map(Term::from))
}

fn character(name: &str) -> Option<char> {
    match name {
        "space" => Some(' '),
        "newline" | "linefeed" => Some('\n'),
        "return" => Some('\r'),
        "tab" => Some('\t'),
        "nul" | "null" => Some('\0'),
        "alarm" => Some('\x07'),
        "backspace" => Some('\x08'),
        "page" => Some('\x0c'),
        "escape" | "esc" => Some('\x1b'),
        "delete" | "rubout" => Some('\x7f'),
        _ => name.parse().ok().or_else(|| from_hex(name.strip_prefix('x')?)),
    }
}

pub(super) fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

//! Output, errors, and running other code.

use std::fmt;

use kanren_core::{Arity::AtLeast, View, deeper};

use super::Installer;
use super::{optional, text::bounded};
use crate::{
    error::{Error, ErrorKind, Result},
    program::Value,
    runtime::Runtime,
    source::Span,
    syntax::Syntax,
};

pub(super) fn install(globals: &Installer) {
    let printer = |name, arity, print: fn(&Runtime, &[Value]) -> Result<()>| {
        globals.effect(name, arity, move |runtime, args| {
            print(runtime, args).map(|()| Value::Unspecified)
        });
    };
    printer("display", 1.into(), |to, args| to.print(Displayed(&args[0])));
    printer("displayln", 1.into(), |to, args| to.print(format_args!("{}\n", Displayed(&args[0]))));
    printer("write", 1.into(), |to, args| to.print(&args[0]));
    printer("pretty-print", 1.into(), |to, args| to.print(format_args!("{}\n", args[0])));
    printer("newline", 0.into(), |to, _| to.print('\n'));
    printer("printf", AtLeast(1), |to, args| to.print(formatted(args)?));
    globals.effect("format", AtLeast(1), |runtime, args| match args[0].view() {
        Some(View::Bool(true)) => {
            runtime.print(formatted(&args[1..])?).map(|()| Value::Unspecified)
        }
        Some(View::Bool(false)) => Ok(formatted(&args[1..])?.into()),
        _ => Ok(formatted(args)?.into()),
    });
    for name in ["flush-output", "flush-output-port"] {
        globals.effect(name, 0, |runtime, _| runtime.flush().map(|()| Value::Unspecified));
    }
    globals.function("void", AtLeast(0), |_| Ok(Value::Unspecified));
    for name in ["error", "errorf", "assertion-violation"] {
        globals.function::<Value>(name, AtLeast(1), |args| {
            Err(Error::of_kind(ErrorKind::Raised, complaint(args)))
        });
    }
    globals.function::<Value>("exit", AtLeast(0), |args| {
        let status = match optional(args, 0)? {
            [None] => 0,
            [Some(arg)] if matches!(arg.view(), Some(View::Bool(_))) => u8::from(!arg.is_true()),
            [Some(arg)] => {
                u8::try_from(arg.to_int()?).map_err(|_| arg.is_not("a status from 0 to 255"))?
            }
        };
        Err(Error::of_kind(ErrorKind::Exit(status), format!("exit with status {status}")))
    });
    globals.effect("load", 1, |runtime, args| {
        runtime.load(args[0].to_str()?).map(|()| Value::Unspecified)
    });
    // There is one environment, so `eval` has no need of its second argument.
    globals.function("interaction-environment", 0, |_| Ok(Value::Unspecified));
    globals.effect("eval", AtLeast(1), |runtime, args| {
        optional::<1>(args, 1)?;
        let mut last = Value::Unspecified;
        let code = Syntax::from_term(&args[0].to_term()?, &Span::nowhere("<eval>"));
        let mut keep = |value| {
            last = value;
            Ok(())
        };
        runtime.run_form(code, &mut keep).map_err(Error::unplaced_if_empty)?;
        Ok(last)
    });
}

/// As `write` prints it, but with strings, characters and symbols bare.
struct Displayed<'a>(&'a Value);

impl fmt::Display for Displayed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0;
        match value.view() {
            Some(View::Str(text)) => return f.write_str(text),
            Some(View::Char(c)) => return c.fmt(f),
            Some(View::Symbol(symbol)) => return f.write_str(symbol.as_str()),
            _ if matches!(value, Value::Range(..)) || value.as_pair().is_none() => {
                return value.fmt(f);
            }
            _ => {}
        }
        let (mut rest, mut separator) = (value.clone(), '(');
        while let Some((head, tail)) = rest.as_pair() {
            deeper(|| write!(f, "{separator}{}", Displayed(&head)))?;
            (rest, separator) = (tail, ' ');
        }
        if rest.is_nil() { f.write_str(")") } else { write!(f, " . {})", Displayed(&rest)) }
    }
}

/// A format string and its arguments, as text.
fn formatted(args: &[Value]) -> Result<String> {
    let mut args = args.iter();
    let mut next = || args.next().ok_or_else(|| Error::new("the format needs more arguments"));
    let mut chars = next()?.to_str()?.chars();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        match (c == '~').then(|| chars.next().map(|c| c.to_ascii_lowercase())) {
            None | Some(Some('~')) => text.push(c),
            Some(Some('%' | 'n')) => text.push('\n'),
            Some(Some('a' | 'd')) => text = bounded(text + &Displayed(next()?).to_string())?,
            Some(Some('s' | 'v')) => text = bounded(text + &next()?.to_string())?,
            Some(other) => {
                let other = String::from_iter(other);
                return Err(Error::new(format!("the directive `~{other}` is not supported")));
            }
        }
    }
    if args.len() > 0 { Err(Error::new("the format has too many arguments")) } else { Ok(text) }
}

/// The message of `(error who message irritant ...)`, where `who` is optional.
fn complaint(args: &[Value]) -> String {
    let (who, args) = match args {
        [who, rest @ ..] if who.to_str().is_err() && !rest.is_empty() => {
            (if who.is_true() { Displayed(who).to_string() + ": " } else { String::new() }, rest)
        }
        _ => (String::new(), args),
    };
    let listed = || {
        let irritants = args[1..].iter().map(|irritant| format!(" {irritant}"));
        Displayed(&args[0]).to_string() + &irritants.collect::<String>()
    };
    who + formatted(args).unwrap_or_else(|_| listed()).trim_end()
}

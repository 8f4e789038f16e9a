//! What can go wrong in a script.

use std::{fmt, io};

use kanren_core::StopReason;

use crate::source::Span;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a script did not run to its end.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    help: Option<String>,
}

/// The kinds of [`Error`] that a caller may want to treat differently.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script is wrong.
    Program,
    /// The text ends inside a list, a string or a comment.
    Unfinished,
    /// The script called `error`.
    Raised,
    /// The script called `exit` with this status.
    Exit(u8),
    /// The script uses this name, which is not defined.
    Unbound(String),
    /// The search that the script runs under cannot do what a query needs.
    Unsupported,
    /// A limit was reached.
    Stopped(StopReason),
    /// Reading or writing failed.
    Io(io::ErrorKind),
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self::of_kind(ErrorKind::Program, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, message: message.to_string(), span: None, help: None }))
    }

    /// Gives the error a place, unless it has a more exact one.
    pub(crate) fn at(mut self, span: &Span) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    pub(crate) fn moved_to(mut self, span: &Span) -> Self {
        self.0.span = Some(span.clone());
        self
    }

    /// Leaves the place to the caller, if it is in code that has no text.
    pub(crate) fn unplaced_if_empty(mut self) -> Self {
        self.0.span.take_if(|span| span.source_text().is_empty());
        self
    }

    /// The same error with this advice, in place of any other.
    #[must_use]
    pub fn with_help(mut self, help: impl fmt::Display) -> Self {
        self.0.help = Some(help.to_string());
        self
    }

    /// Advice on how to put it right.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Names the procedure that raised the error, unless it comes from code that this one called.
    pub(crate) fn within(mut self, procedure: impl fmt::Display) -> Self {
        if self.0.span.is_none() && self.0.kind == ErrorKind::Program {
            self.0.message = format!("`{procedure}`: {}", self.0.message);
        }
        self
    }

    /// What kind of error it is.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.span() {
            Some(span) => write!(f, "{span}: {}", self.message()),
            None => f.write_str(self.message()),
        }
    }
}

impl std::error::Error for Error {}

impl From<kanren_core::Error> for Error {
    fn from(error: kanren_core::Error) -> Self {
        match &error {
            kanren_core::Error::Stopped(reason) => (*reason).into(),
            kanren_core::Error::Unsupported(_) => Self::of_kind(ErrorKind::Unsupported, error),
            kanren_core::Error::Unserved { name } => {
                Self::of_kind(ErrorKind::Unbound(name.clone()), &error)
            }
            // The script's own error, which has travelled through the search.
            kanren_core::Error::Host(host) => {
                host.downcast_ref().cloned().unwrap_or_else(|| Self::new(&error))
            }
            _ => Self::new(error),
        }
    }
}

impl From<StopReason> for Error {
    fn from(reason: StopReason) -> Self {
        Self::of_kind(ErrorKind::Stopped(reason), format!("stopped: {reason}"))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::of_kind(ErrorKind::Io(error.kind()), format!("cannot write the output: {error}"))
    }
}

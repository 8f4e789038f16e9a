//! What went wrong in a conversion, and where in the value.

use std::fmt::{self, Display};

/// A failed conversion. `?` turns it into a [`kanren_core::Error`], in `project!` too.
///
/// ```
/// use kanren_core::term;
///
/// let error = kanren_serde::from_term::<Vec<Vec<u8>>>(&term!(((1) (2 #t)))).unwrap_err();
/// assert_eq!(error.path(), "[1][1]");
/// assert_eq!(error.to_string(), "at `[1][1]`: expected u8, found a Boolean");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Located>);

/// Boxed, because every frame of a deep conversion has room for several errors.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    kind: ErrorKind,
    /// Innermost first. Steps are added as the error travels out, so success pays nothing.
    steps: Vec<Step>,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The term has a variable where a value is needed.
    #[error("the term is not ground")]
    NotGround,
    /// The term has the wrong shape, or the type's own code refused the value.
    #[error("{0}")]
    Invalid(String),
    /// The value is nested beyond the [limits](crate#depth).
    #[error("the value is nested more than {0} levels deep")]
    TooDeep(usize),
    /// A field of a pattern cannot hold a variable. See [`pattern!`](crate::pattern!).
    #[error("{0}")]
    Pattern(String),
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Name(&'static str),
    Index(usize),
    Key(String),
}

impl Step {
    /// The step to entry number `index` of a map. A compound key could be too long to print.
    pub(crate) fn entry(index: usize, key: &kanren_core::Term) -> Self {
        let is_compound = key.subterms().nth(16).is_some();
        if is_compound { Self::Index(index) } else { Self::Key(key.to_string()) }
    }
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Where it went wrong, such as `body.args[2]`, or nothing for the value as a whole.
    ///
    /// A variant is named if its fields are not, as in `Add[1]`. A map's entry is `["key"]`. Serde
    /// copies a flattened, internally tagged or untagged value before it checks the shape, so the
    /// path of a wrong shape ends at that value. The path of a variable is always complete.
    pub fn path(&self) -> String {
        let steps = self.0.steps.iter().rev().enumerate().map(|(i, step)| match step {
            Step::Name(name) if i == 0 => (*name).to_owned(),
            Step::Name(name) => format!(".{name}"),
            Step::Index(index) => format!("[{index}]"),
            Step::Key(key) => format!("[{key}]"),
        });
        steps.collect()
    }

    pub(crate) fn invalid(problem: impl Display) -> Self {
        ErrorKind::Invalid(problem.to_string()).into()
    }

    /// The same error, seen from the value that `step` starts at.
    pub(crate) fn at(mut self, step: Step) -> Self {
        // That path would be as long as the limit, and say nothing.
        if !matches!(self.0.kind, ErrorKind::TooDeep(_)) {
            self.0.steps.push(step);
        }
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.steps.is_empty() {
            write!(f, "at `{}`: ", self.path())?;
        }
        self.0.kind.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Located { kind, steps: Vec::new() }))
    }
}

impl From<Error> for kanren_core::Error {
    fn from(error: Error) -> Self {
        Self::host(error)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(problem: T) -> Self {
        Self::invalid(problem)
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(problem: T) -> Self {
        Self::invalid(problem)
    }
}

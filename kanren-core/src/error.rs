//! The ways a search can end other than by running out of answers.

use std::{fmt, sync::Arc};

use crate::term::Cyclic;

/// Why a solver could not be built, or a search could not go on.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A [limit](crate::Limits) was reached. There may be more answers.
    #[error("search stopped: {0}")]
    Stopped(StopReason),
    /// No linked domain serves a constraint or an extension term.
    #[error("no linked domain serves `{}`", name.trim_start_matches('%'))]
    Unserved {
        /// The name of the constraint or the tag of the term.
        name: String,
    },
    /// Two linked domains serve the same name.
    #[error("`{name}` is served by both {first} and {second}; link only one of them")]
    Conflict {
        /// The contested name.
        name: String,
        /// The domain that was linked first.
        first: String,
        /// The domain that was linked second.
        second: String,
    },
    /// A relation, constraint or extension term got the wrong number of arguments.
    #[error("`{name}` takes {expected}, but got {found}")]
    Arity {
        /// What was called.
        name: String,
        /// How many arguments it takes.
        expected: Arity,
        /// How many it got.
        found: usize,
    },
    /// A variable was used outside the `fresh`, relation or query that introduced it.
    #[error("variable {name} is used outside the fresh, relation or query that introduced it")]
    OutOfScope {
        /// The variable, as it prints.
        name: String,
    },
    /// A term that [`eq_unchecked`](crate::eq_unchecked) made infinite had to be written out.
    #[error("a term contains itself, after a unification without the occurs check")]
    CyclicTerm,
    /// A constraint cannot work with what it was given.
    #[error("`{name}`: {problem}")]
    Constraint {
        /// The constraint.
        name: String,
        /// What is wrong.
        problem: String,
    },
    /// The query needs something that the way in which it is being searched does not offer.
    #[error("{0}")]
    Unsupported(String),
    /// A search for a [witness](crate::Domain::witness) gives up on one of its paths. There it
    /// does not end the query: the search goes on, but can no longer refute the constraints.
    #[error("the search for a witness was given up")]
    Undecided,
    /// An error of a host closure or a domain, passed through unchanged.
    #[error("{0}")]
    Host(Arc<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the caller's own error or message.
    pub fn host(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Host(error.into().into())
    }

    /// Reports a misuse of the constraint `name`.
    pub fn constraint(name: impl fmt::Display, problem: impl fmt::Display) -> Self {
        Self::Constraint { name: name.to_string(), problem: problem.to_string() }
    }

    /// `name` is a channel operator.
    pub(crate) fn cannot_wait(who: &str, name: &str) -> Self {
        Self::Unsupported(format!(
            "{who} cannot use `{}`, which waits for answers",
            name.trim_start_matches('%')
        ))
    }

    pub(crate) fn out_of_scope(variable: impl fmt::Display) -> Self {
        Self::OutOfScope { name: variable.to_string() }
    }
}

/// The limit that stopped a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum StopReason {
    /// The allowed steps are used up.
    #[error("the step limit was reached")]
    StepLimit,
    /// The deadline has passed.
    #[error("the time limit was reached")]
    Deadline,
    /// The [`CancelToken`](crate::CancelToken) was triggered.
    #[error("it was cancelled")]
    Cancelled,
    /// Something that a domain keeps has grown past its limit.
    #[error("a domain's limit on size was reached")]
    SizeLimit,
    /// The caller, who watches the memory in use, found it too high.
    #[error("the memory limit was reached")]
    MemoryLimit,
}

/// How many arguments something takes. A plain number converts to [`Arity::Exactly`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arity {
    /// This many.
    Exactly(usize),
    /// This many or more.
    AtLeast(usize),
}

impl Arity {
    /// Checks a call of `name` with `found` arguments.
    ///
    /// # Errors
    /// [`Error::Arity`] if the number does not fit.
    pub fn check(self, name: impl fmt::Display, found: usize) -> Result<(), Error> {
        match self {
            Self::Exactly(count) if found == count => Ok(()),
            Self::AtLeast(count) if found >= count => Ok(()),
            _ => Err(Error::Arity { name: name.to_string(), expected: self, found }),
        }
    }
}

impl From<usize> for Arity {
    fn from(count: usize) -> Self {
        Self::Exactly(count)
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bound, count) = match *self {
            Self::Exactly(count) => ("", count),
            Self::AtLeast(count) => ("at least ", count),
        };
        write!(f, "{bound}{count} argument{}", if count == 1 { "" } else { "s" })
    }
}

/// Why a branch of the search cannot continue. One type carries both, so that `?` passes on either.
#[derive(Debug)]
#[non_exhaustive]
pub enum Halt {
    /// The branch has no solution. The search goes on with the others.
    Fail,
    /// The whole search ends with this error.
    Error(Box<Error>),
}

impl Halt {
    /// Fails the branch unless `condition` is true.
    ///
    /// # Errors
    /// [`Halt::Fail`] if it is false.
    #[inline]
    pub fn unless(condition: bool) -> Outcome {
        if condition { Ok(()) } else { Err(Self::Fail) }
    }
}

#[doc(hidden)]
impl From<Cyclic> for Error {
    fn from(Cyclic: Cyclic) -> Self {
        Self::CyclicTerm
    }
}

#[doc(hidden)]
impl From<Cyclic> for Halt {
    fn from(cyclic: Cyclic) -> Self {
        Error::from(cyclic).into()
    }
}

impl From<Error> for Halt {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Error(Box::new(error))
    }
}

/// What the hooks of a [`Domain`](crate::Domain) return.
pub type Outcome<T = ()> = Result<T, Halt>;

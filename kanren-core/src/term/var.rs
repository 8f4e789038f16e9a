//! Variables as they are written in goals and answers.

use std::{
    fmt,
    sync::atomic::{AtomicU64, Ordering},
};

/// A variable as it is written in a goal or an answer.
///
/// It is only a name, so it is `Copy`. Each time the search enters the `fresh` or the relation
/// that introduces it, it stands for another [`Unknown`](crate::Unknown).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(super) u64);

/// Lower numbers belong to the variables of answers.
const FIRST_GENERATED: u64 = 1 << 40;
/// Numbers stay exact in readers of JSON that know only floats.
const LIMIT: u64 = 1 << 53;

static NEXT: AtomicU64 = AtomicU64::new(FIRST_GENERATED);

impl Var {
    /// A name that differs from every other. Introduce it with [`exist`](crate::exist).
    #[expect(clippy::new_without_default, reason = "no two calls give the same value")]
    pub fn new() -> Self {
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The variable that prints as `_.index`.
    pub(crate) fn reified(index: usize) -> Self {
        Self(index as u64)
    }

    /// Restores a stored variable, and keeps later ones apart from it.
    pub(super) fn restore(number: u64) -> Option<Self> {
        (number < LIMIT).then(|| {
            NEXT.fetch_max(number + 1, Ordering::Relaxed);
            Self(number)
        })
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.checked_sub(FIRST_GENERATED) {
            Some(number) => write!(f, "_v{number}"),
            None => write!(f, "_.{}", self.0),
        }
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! Variables as they are written in goals and answers.

use std::{
    collections::BTreeSet,
    fmt,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

/// A variable as it is written in a goal or an answer.
///
/// It is only a name, so it is `Copy`. Each time the search enters the `fresh` or the relation
/// that introduces it, it stands for another [`Unknown`](crate::Unknown).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u64);

/// Lower numbers belong to the variables of answers.
const FIRST_GENERATED: u64 = 1 << 40;
/// Numbers stay exact in readers of JSON that know only floats.
const LIMIT: u64 = 1 << 53;

/// To restore a variable moves [`NEXT`] past it, but never past this. So half of the numbers are
/// left for new variables, whatever was read, and those can be stored and read back too.
const HORIZON: u64 = LIMIT / 2;

static NEXT: AtomicU64 = AtomicU64::new(FIRST_GENERATED);
/// The restored variables from the horizon on, which new ones skip.
static TAKEN: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());

fn taken<T>(work: impl FnOnce(&mut BTreeSet<u64>) -> T) -> T {
    work(&mut TAKEN.lock().unwrap_or_else(PoisonError::into_inner))
}

impl Var {
    /// A name that differs from every other. Introduce it with `exist`.
    #[expect(clippy::new_without_default, reason = "no two calls give the same value")]
    pub fn new() -> Self {
        loop {
            let number = NEXT.fetch_add(1, Ordering::Relaxed);
            if number < HORIZON || !taken(|taken| taken.contains(&number)) {
                return Self(number);
            }
        }
    }

    /// The variable that prints as `_.index`.
    #[doc(hidden)]
    pub fn reified(index: usize) -> Self {
        Self(index as u64)
    }

    /// Restores a stored variable, and keeps later ones apart from it.
    pub(crate) fn restore(number: u64) -> Option<Self> {
        (number < LIMIT).then(|| {
            if number < HORIZON {
                NEXT.fetch_max(number + 1, Ordering::Relaxed);
            } else {
                taken(|taken| taken.insert(number));
            }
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

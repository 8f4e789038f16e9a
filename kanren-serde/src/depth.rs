//! Recursion that cannot overflow. Serde's traits recurse once for each level of a value.

use crate::{Error, ErrorKind};

/// Ends a cyclic value before its stack takes all memory.
const LIMIT: usize = 250_000;
/// Serde recurses over its copy of an untyped value without calling us. This is serde_json's limit.
const UNTYPED_LIMIT: usize = 128;

/// How many levels enclose a value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Depth {
    all: usize,
    untyped: usize,
}

impl Depth {
    /// Runs `work` one level down, on a new stretch of stack if this one is nearly used up.
    pub(crate) fn descend<T>(
        self,
        work: impl FnOnce(Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.all == LIMIT {
            return Err(ErrorKind::TooDeep(LIMIT).into());
        }
        kanren_core::deeper(|| work(Self { all: self.all + 1, ..self }))
    }

    /// Counts the current level as one that is read without its type.
    pub(crate) fn untyped(self) -> Result<Self, Error> {
        if self.untyped == UNTYPED_LIMIT {
            return Err(ErrorKind::TooDeep(UNTYPED_LIMIT).into());
        }
        Ok(Self { untyped: self.untyped + 1, ..self })
    }
}

//! One of several processes that share a search without talking to each other.

use std::{fmt, str::FromStr};

use crate::deal::deal;

/// Shard `index` of `count`, written `index/count`. Indexes start at 1.
///
/// The shards of a query have no answer in common, and have all its answers between them. They
/// must be run by the same release, with the same domains and strategy.
///
/// ```
/// let shard: kanren_parallel::Shard = "3/64".parse()?;
/// assert_eq!((shard.index(), shard.count()), (3, 64));
/// # Ok::<(), kanren_parallel::ShardError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

/// Some numbers or some text name no [`Shard`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a shard is I/N, with I from 1 to N, such as 3/64")]
#[non_exhaustive]
pub struct ShardError;

impl Shard {
    /// The only shard of a search that is not shared with other processes.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Shard `index` of `count`.
    ///
    /// # Errors
    /// Unless `index` is from 1 to `count`.
    pub fn new(index: u32, count: u32) -> Result<Self, ShardError> {
        (1..=count).contains(&index).then_some(Self { index, count }).ok_or(ShardError)
    }

    /// Which one it is.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// If the part with this ticket is this shard's, a number to share it out further by.
    pub(crate) fn take(self, ticket: u64) -> Option<u64> {
        deal(ticket, u64::from(self.index - 1), self.count.into())
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let (index, count) = text.split_once('/').ok_or(ShardError)?;
        let number = |text: &str| text.trim().parse().map_err(|_| ShardError);
        Self::new(number(index)?, number(count)?)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

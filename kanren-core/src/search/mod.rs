//! Runs code, in the order that a strategy gives.
//!
//! The `machine` runs one branch until it suspends or ends. What remains to be tried is kept by a
//! `control`: a `tree` for interleaving, or a `stack` for depth-first search. The `driver` loops.

mod channels;
mod choose;
mod control;
mod deepen;
mod driver;
mod explore;
mod finish;
mod generate;
mod late;
mod machine;
mod matcher;
mod observe;
mod split;
mod stack;
mod strategy;
mod task;
mod tree;

pub(crate) use driver::{Query, Search};
pub use split::{Claim, Part};
pub use strategy::SearchStrategy;

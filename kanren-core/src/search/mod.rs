//! The standard interleaving search.

mod machine;
mod matcher;
mod reify;
mod task;
mod tree;

pub(crate) use machine::Machine;

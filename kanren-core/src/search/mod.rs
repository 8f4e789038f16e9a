//! The standard interleaving search.

mod channels;
mod finish;
mod generate;
mod late;
mod machine;
mod matcher;
mod observe;
mod reify;
mod task;
mod tree;

pub(crate) use machine::Machine;

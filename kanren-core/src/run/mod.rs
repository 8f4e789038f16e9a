//! A search as its caller sees it.

mod answers;
mod branch;
mod progress;

pub use answers::Answers;
pub use branch::{Branch, Branches};

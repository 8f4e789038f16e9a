//! What operations are made of: terms with their variables resolved, labels and orders.

use crate::term::{Term, Var};

/// A position in the operations of some code.
pub(crate) type Label = usize;

/// How the answers of two streams are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Interleaved,
    Sequential,
}

/// A term with its variables resolved. Its depth is bounded, so it is safe to recurse on.
pub(crate) enum Pattern {
    Constant(Term),
    Frame(usize),
    Register(usize),
    /// The first use of a register. To match it is only to store the value.
    First(usize),
    Pair(Box<(Pattern, Pattern)>),
    /// A large term or an extension term, and the variables to replace in it, sorted.
    Template(Term, Box<[(Var, Pattern)]>),
}

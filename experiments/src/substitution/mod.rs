//! Substitutions on their own, after chapter 4 of Byrd's dissertation.
//!
//! A depth-first search is recorded once. Each representation then makes the same variables and
//! pairs, and does the same unifications, so they differ only in how they walk and bind.

mod classic;
mod record;
mod replay;

use kanren::{Error, SearchStrategy, Term};
pub(crate) use record::record;
pub(crate) use replay::replay;

#[derive(Clone, Copy)]
pub(crate) enum Representation {
    List,
    BirthRecords,
    RhsCheck,
    HashTrie,
    Core(SearchStrategy),
}

#[derive(Default)]
pub(crate) struct Recording {
    events: Vec<Event>,
    pub(crate) unifications: u64,
}

/// Variables and pairs go on a stack, where later events find them.
enum Event {
    Fresh,
    Pair(Operand, Operand),
    /// With whether it succeeded.
    Unify(Operand, Operand, bool),
    Answer(Operand),
    /// So many of the next events are an alternative, whose effects are then undone.
    Branch(usize),
}

#[derive(Clone)]
enum Operand {
    Constant(Term),
    Slot(usize),
}

fn unsupported() -> Error {
    Error::Unsupported("only relations made of ==, fresh and conde can be recorded".into())
}

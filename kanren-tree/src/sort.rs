//! The types that an unknown can be restricted to.

use kanren_core::{Kinds, Residual, Term, Unknown, View};

/// A type of atoms. They are disjoint, and each is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// Integers and floats.
    Number,
    /// Strings.
    String,
    /// Symbols.
    Symbol,
}

impl Sort {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Number, Self::String, Self::Symbol];

    /// The sort of a walked term, if it has one.
    #[inline]
    pub fn of(term: &Term) -> Option<Self> {
        match term.view() {
            View::Int(_) | View::Float(_) => Some(Self::Number),
            View::Str(_) => Some(Self::String),
            View::Symbol(_) => Some(Self::Symbol),
            _ => None,
        }
    }

    /// The kinds of its terms.
    #[inline]
    pub fn kinds(self) -> Kinds {
        match self {
            Self::Number => Kinds::NUMBER,
            Self::String => Kinds::STRING,
            Self::Symbol => Kinds::SYMBOL,
        }
    }

    /// The name of the constraint that asks for it.
    pub fn constraint(self) -> &'static str {
        match self {
            Self::Number => "numbero",
            Self::String => "stringo",
            Self::Symbol => "symbolo",
        }
    }

    /// The groups print after `=/=` and before `absento`.
    pub(crate) fn residual(self, unknown: &Unknown) -> Residual {
        let (group, rank) = match self {
            Self::Number => ("num", 1),
            Self::String => ("str", 2),
            Self::Symbol => ("sym", 3),
        };
        Residual::new(self.constraint(), [unknown]).in_group(group).ranked(rank)
    }
}

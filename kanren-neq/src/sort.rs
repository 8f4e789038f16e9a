//! The types that an unknown can be restricted to. They are disjoint, infinite, and hold no pairs.

use kanren_core::{Residual, Term, Unknown, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    String,
    Symbol,
}

impl Sort {
    pub(crate) const ALL: [Self; 3] = [Self::Number, Self::String, Self::Symbol];

    pub(crate) fn of(term: &Term) -> Option<Self> {
        match term.view() {
            View::Int(_) | View::Float(_) => Some(Self::Number),
            View::Str(_) => Some(Self::String),
            View::Symbol(_) => Some(Self::Symbol),
            _ => None,
        }
    }

    pub(crate) fn constraint(self) -> &'static str {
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

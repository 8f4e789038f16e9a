//! Constraints on trees: [`neq`] (`=/=`), [`absento`], [`symbolo`], [`numbero`] and [`stringo`].
//!
//! ```
//! use kanren_core::{Solver, conj, sym};
//! use kanren_neq::{Neq, absento, neq, numbero};
//!
//! let solver = Solver::new(Neq)?;
//! let mut answers = solver.run_many(|[x, y]| conj([neq(x, 5), numbero(x), absento(sym("a"), y)]));
//! let printed = answers.next().unwrap()?.to_string();
//! assert_eq!(printed, "((_.0 _.1) (=/= ((_.0 5))) (num _.0) (absento (a _.1)))");
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! The goal constructors only post names, so they also work with any other domain that serves them.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `sort` | the three types |
//! | `solve` | posting and waking |
//! | `reify` | the canonical residual constraints |
//! | `subsume` | finding the disequalities that others imply |

#![forbid(unsafe_code)]

mod reify;
mod solve;
mod sort;
mod subsume;

use kanren_core::{Context, Domain, Goal, Names, Outcome, Reifier, Residual, Term, Unknown, post};
use solve::{Constraint, Note};
use sort::Sort;

/// The domain that serves `=/=`, `absento`, `symbolo`, `numbero` and `stringo`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Neq;

/// `=/=`: the two terms never become equal.
pub fn neq(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
    post("=/=", [left.into(), right.into()])
}

/// `absent`, which may be any term, never becomes equal to `term` or to a term inside it.
pub fn absento(absent: impl Into<Term>, term: impl Into<Term>) -> Goal {
    post("absento", [absent.into(), term.into()])
}

/// The term is a symbol.
pub fn symbolo(term: impl Into<Term>) -> Goal {
    post(Sort::Symbol.constraint(), [term])
}

/// The term is an integer or a float.
pub fn numbero(term: impl Into<Term>) -> Goal {
    post(Sort::Number.constraint(), [term])
}

/// The term is a string.
pub fn stringo(term: impl Into<Term>) -> Goal {
    post(Sort::String.constraint(), [term])
}

/// Every constraint lives in a note on one unknown, so there is no store. Nothing is left to
/// enforce either: an unbound unknown of any sort has infinitely many values to choose from.
impl Domain for Neq {
    type Constraint = Constraint;
    type Note = Note;
    type Store = ();

    fn declare(&self, names: &mut Names<Constraint>) {
        names.constraint("=/=", 2, Constraint::Differ);
        names.constraint("absento", 2, Constraint::Absent);
        for sort in Sort::ALL {
            names.constraint(sort.constraint(), 1, Constraint::Sort(sort));
        }
    }

    fn post(&self, cx: &mut Context<Self>, constraint: &Constraint, args: &[Term]) -> Outcome {
        match *constraint {
            Constraint::Differ => solve::differ(cx, &args[0], &args[1], Term::NIL),
            Constraint::Absent => solve::absent(cx, &args[0], &args[1]),
            Constraint::Sort(sort) => solve::sort(cx, sort, &args[0]),
        }
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, note: &Note) -> Outcome {
        let bound = bound.as_term();
        match note {
            Note::Differ { value, others } => solve::differ(cx, bound, value, others.clone()),
            Note::Undecided { left, right } => solve::differ(cx, left, right, Term::NIL),
            Note::Absent(absent) => solve::absent(cx, absent, bound),
            Note::Sort(sort) => solve::sort(cx, *sort, bound),
        }
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        reify::residuals(cx)
    }
}

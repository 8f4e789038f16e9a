//! Nominal logic: noms, binders that unify up to the names of their noms, and freshness.
//!
//! ```
//! use kanren_core::{Solver, eq, fresh};
//! use kanren_nominal::{Nominal, fresh_nom, tie};
//!
//! let solver = Solver::new(Nominal)?;
//! let mut answers = solver.run_many(|[x, y]| fresh_nom!(|a, b| eq(tie(a, x), tie(b, y))));
//! let expected = "((_.0 (susp ((a.0 a.1)) _.0)) (hash (a.1 _.0)))";
//! assert_eq!(answers.next().unwrap()?.to_string(), expected);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! A nom is one of the core's [unique atoms](kanren_core::unique). A delayed swap is a link between
//! two ordinary variables, so every other domain sees through it.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `permutation` | permutations of noms, and their canonical form |
//! | `traverse` | applying one to a term, and finding free noms, without recursion |
//! | `unify` | two binders |
//! | `state` | [`Nominal`], and its notes |
//! | `class` | variables that are permutations of each other |
//! | `witness` | what other domains' constraints imply for those, and guesses |
//! | `domain` | the hooks |

#![forbid(unsafe_code)]

mod class;
mod domain;
mod permutation;
mod state;
mod traverse;
mod unify;
mod witness;

#[doc(hidden)]
pub use kanren_core as __core;
use kanren_core::Term;
pub use state::Nominal;

const TIE: &str = "tie";
const HASH: &str = "hash";
/// The type of noms.
const NOM: &str = "%nom";
/// `(susp left swaps right)`: `left` is `right` with the swaps applied, from the last to the first.
const SUSP: &str = "susp";
/// Like `susp`, for two binders of which one does not have its nom yet.
const TIES: &str = "%ties";

/// The binder of `nom` in `body`. It is an error if `nom` is, or turns out to be, anything but a nom.
pub fn tie(nom: impl Into<Term>, body: impl Into<Term>) -> Term {
    Term::extension(TIE, [nom.into(), body.into()])
}

kanren_core::constraints! {
    /// `nom` is a nom, now or later, that is not free in `term`.
    pub fn hash(nom, term);
}

/// Like [`fresh!`](kanren_core::fresh!), but each name is a new nom.
#[macro_export]
macro_rules! fresh_nom {
    (|$($nom:ident),+ $(,)?| $($goal:expr),* $(,)?) => {
        $crate::__core::fresh!(|$($nom),+| $($crate::__core::unique($nom),)+ $($goal),*)
    };
    ($($other:tt)*) => {
        compile_error!("write this as `fresh_nom!(|a, b| goal, goal)`, with commas between the goals")
    };
}

//! Interpreters for subsets of Scheme that run in any direction. They use `=/=`, `absento`,
//! `symbolo` and `numbero`.
//!
//! A procedure is a list that starts with the symbol `closure`, so programs cannot quote that.
//!
//! ```
//! use kanren_core::{Solver, term};
//! use kanren_neq::Neq;
//! use kanren_relations::interpreters::evalo;
//!
//! let program = |hole| term!(((lambda (xs) (,hole xs)) (quote (1 2))));
//! let mut holes = Solver::new(Neq)?.run(|q| evalo(program(q), [2]));
//! assert_eq!(holes.next().unwrap()?.to_string(), "cdr");
//! # Ok::<(), kanren_core::Error>(())
//! ```

mod large;
mod small;

pub use large::evalo;
pub use small::eval_expo;

use kanren_core::{matche, relation};
use kanren_tree::neq;

relation! {
    /// No entry of `env` is for `name`, so a keyword has its usual meaning.
    fn unboundo(name, env) {
        matche! { env;
            ((,other . _) . ,outer) => [neq(other, name), unboundo(name, outer)],
            () => [],
        }
    }
}

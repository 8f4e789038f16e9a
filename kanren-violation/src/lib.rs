//! Constraint systems from violation predicates, after Hemann and Friedman.
//!
//! A designer names some relations and says, in independent predicates, what it looks like when
//! they are violated. That is a whole domain, and the quickest way to try a new constraint.
//!
//! ```
//! use kanren_core::{Solver, conj, constraints, eq};
//! use kanren_violation::Violation;
//!
//! constraints! { fn zeroless(term); }
//!
//! let system = Violation::new()
//!     .local_relation("zeroless", 1)
//!     .violated_if(|facts| facts.posted("zeroless").any(|[term]| facts.is_inside(&0.into(), term)));
//! let solver = Solver::new(system)?;
//! assert_eq!(solver.run(|q| conj([zeroless([q]), eq(q, 1)])).into_vec()?.len(), 1);
//! assert_eq!(solver.run(|q| conj([zeroless([q]), eq(q, 0)])).into_vec()?.len(), 0);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `system` | describing a system: [`Violation`] |
//! | `facts` | what a predicate sees: [`Store`] |
//! | `domain` | the hooks, and the two [`Mode`]s of checking |
//! | `standard` | the paper's constraints: [`Violation::standard`] |
//! | `check` | testing a system, with the feature `check` |

#![forbid(unsafe_code)]

#[cfg(feature = "check")]
mod check;
mod domain;
mod facts;
mod standard;
mod system;

pub use facts::Store;
pub use kanren_tree::{absento, booleano, listo, neq, not_pairo, numbero, stringo, symbolo};
pub use system::{Mode, Violation};

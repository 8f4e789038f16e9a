//! Relations that many programs need. Each works under any domain that serves its constraints.
//!
//! ```
//! use kanren_core::Solver;
//! use kanren_relations::lists::appendo;
//!
//! let mut answers = Solver::default().run(|q| appendo([1], q, [1, 2, 3]));
//! assert_eq!(answers.next().unwrap()?.to_string(), "(2 3)");
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | [`lists`] | lists, and goals that repeat |
//! | [`arithmetic`] | pure binary arithmetic |
//! | [`interpreters`] | relational interpreters for Scheme |
//! | `catalog` | all of them by name: [`catalog`] |
//! | `nominal` | with that feature: substitution, type inference and theorem proving |

#![forbid(unsafe_code)]

pub mod arithmetic;
mod catalog;
pub mod interpreters;
pub mod lists;
#[cfg(feature = "nominal")]
pub mod nominal;

pub use catalog::{Entry, catalog};

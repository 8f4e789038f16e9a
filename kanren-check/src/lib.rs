//! Property-based soundness tests for constraint domains.
//!
//! Say what each constraint means on ground terms, and the kit compares a solver with a
//! brute-force oracle on random programs. A failure shrinks to a small script for `kanren run`.
//!
//! ```
//! use kanren_check::{Kit, Sort, Theory};
//! use kanren_core::Solver;
//! use kanren_neq::Neq;
//!
//! let theory = Theory::new()
//!     .constraint("=/=", [Sort::term(), Sort::term()], |[left, right]| left != right)
//!     .constraint("symbolo", [Sort::term()], |[term]| term.as_symbol().is_some());
//! let report = Kit::new(Solver::new(Neq)?, theory).canonical().check()?;
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Runs are seeded. `PROPTEST_CASES` sets the number of programs and `PROPTEST_RNG_SEED` the seed.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `theory`, [`theories`] | what constraints mean: yours, and those of kanren's own domains |
//! | `program`, `notation` | programs as data, as goals and as scripts |
//! | `generate`, `shrink` | the `proptest` strategy |
//! | `oracle`, `witness` | brute force |
//! | `ran`, `laws`, `choices` | what is compared: see [`Law`] |
//! | `kit`, `run`, `report` | running it all, and what comes of it |

#![forbid(unsafe_code)]

mod choices;
mod generate;
mod kit;
mod laws;
mod notation;
mod oracle;
mod program;
mod ran;
mod report;
mod run;
mod shrink;
pub mod theories;
mod theory;
mod witness;

pub use kit::Kit;
pub use report::{Counterexample, Failure, Law, Report};
pub use theory::{Sort, Theory};

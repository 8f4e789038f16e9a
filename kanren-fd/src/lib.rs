//! Finite domains: constraints on variables that range over sets of 64-bit integers.
//!
//! ```
//! use kanren_core::{Solver, conj};
//! use kanren_fd::{Fd, eqfd, infd, ltfd};
//!
//! let solver = Solver::new(Fd)?;
//! let answers = solver.run_many(|[x, y]| conj([eqfd(3 * x + 2 * y, 20), ltfd(x, y), infd([x, y], 0..=9)]));
//! assert_eq!(answers.printed()?, ["(2 7)"]);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! Goals may come in any order: a constraint waits until each of its variables has a domain or a
//! value, and it is an error if one never does. Anything but an integer fails.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `set` | sets of integers: [`IntSet`] |
//! | `propagator`, `propagators` | the [`Propagator`] trait, and those that come with the crate |
//! | `constraint` | the names, and how their arguments become propagators |
//! | `labelling`, `settings` | [`Labelling`] and [`Fd`](struct@Fd) |
//! | `store`, `queue` | cells and propagators of one branch, and their fixpoint |
//! | `solve` | keeping the store in step with the core's bindings |
//! | `objective`, `label`, `optimize` | search: [`minimizefd`] |
//! | `witness`, `domain` | the hooks |
//! | `goals`, `expression` | the goal constructors, and their operator expressions |

#![forbid(unsafe_code)]

mod constraint;
mod domain;
mod expression;
mod goals;
mod label;
mod labelling;
mod objective;
mod optimize;
mod propagator;
mod propagators;
mod queue;
mod set;
mod settings;
mod solve;
mod store;
mod witness;

pub use goals::*;
pub use labelling::{Labelling, ValueOrder, VariableOrder};
pub use propagator::{Event, Propagator, Status, Vars};
pub use set::IntSet;
pub use settings::Fd;

//! Or-parallel search: one query on several threads, or in shards on several machines.
//!
//! ```
//! use kanren_core::{Solver, list};
//! use kanren_parallel::Parallel;
//! use kanren_relations::lists::permuteo;
//!
//! // Terms are not `Send`, so each thread builds the query for itself.
//! let query = || Ok(Solver::default().run(|q| permuteo(list(1..=7), q)));
//! let answers = Parallel::new().with_threads(2).run(None, query);
//! assert_eq!(answers.collect::<Result<Vec<_>, _>>()?.len(), 5040);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! Every worker runs the same query. The search is pure, so all make the same choices near the
//! root, and agree on the [parts](kanren_core::Part) below. Each part is searched by one of them.
//! The query's host closures must be pure too: they run in several workers, and more than once.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `shard` | which process a part belongs to |
//! | `probe` | how far from the root to cut |
//! | `board` | what the workers of one search tell each other |
//! | `worker` | one thread's share |
//! | `parallel` | the settings, and the threads |

#![forbid(unsafe_code)]

mod board;
mod deal;
mod parallel;
mod probe;
mod shard;
mod worker;

pub use parallel::{Gathered, Parallel};
pub use shard::{Shard, ShardError};
pub use worker::{SharedAnswers, Worker};

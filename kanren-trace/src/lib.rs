//! Why a search failed, and where its time went: two [`tracing`] layers for the core's events.
//!
//! ```
//! use kanren_core::{Solver, conde, eq, relation};
//! use kanren_trace::{Profile, Trace};
//! use tracing_subscriber::{Registry, layer::SubscriberExt};
//!
//! relation! {
//!     fn teacupo(t) { conde!([eq(t, "tea")], [eq(t, "cup")]) }
//! }
//!
//! let profile = Profile::new();
//! let subscriber = Registry::default().with(Trace::new(std::io::stderr())).with(profile.clone());
//! tracing::subscriber::with_default(subscriber, || Solver::default().run(|_| teacupo("pot")).into_vec().unwrap().len());
//!
//! let busiest = &profile.rows()[0];
//! assert_eq!((busiest.relation.as_deref(), busiest.calls, busiest.failures), (Some("teacupo"), 1, 2));
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `event` | reading the fields of an event |
//! | `trace` | printing calls and failures |
//! | `profile` | counting them for each relation |

#![forbid(unsafe_code)]

mod event;
mod profile;
mod trace;

pub use profile::{Profile, ProfileRow};
pub use trace::Trace;

//! Ferns: lists whose elements race each other, so that those which never finish come last.
//!
//! The order of a [`Fern`] is open until someone looks. From then on it is fixed for all who share
//! it, and no element is computed twice. Futures are the engines: one poll is one tick, and there
//! are no threads. A loop that should let others run awaits [`tick`].
//!
//! ```
//! use kanren_ferns::{Engine, bottom, fern};
//!
//! let numbers = fern![bottom(), async { 1 }, bottom(), async { 2 }];
//! let both = Engine::new(async move { numbers.take(2).await });
//! assert_eq!(both.finish(), [1, 2]);
//! ```
//!
//! [`run`] searches with ferns in place of streams, for any goal of the core or a [`FernGoal`].
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `engine` | computations that advance tick by tick |
//! | `fern` | the pairs, the race and promotion |
//! | `combine` | `map`, `append`, `or`, `mplus` and `bind` |
//! | `state`, `interpret`, `goal` | goals that give ferns, and the core's goals as such |
//! | `run` | their answers |

#![forbid(unsafe_code)]

mod combine;
mod engine;
mod fern;
mod goal;
mod interpret;
mod run;
mod state;

pub use engine::{Engine, bottom, tick};
pub use fern::Fern;
pub use goal::FernGoal;
pub use run::{FernAnswers, run};

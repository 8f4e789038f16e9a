//! The core of kanren: terms, goals, the standard interleaving search, and the hooks through which
//! constraint domains take part in it. It has no domain of its own.
//!
//! ```
//! use kanren_core::{Solver, conde, cons, eq, fresh, relation};
//!
//! relation! {
//!     fn appendo(front, back, whole) {
//!         conde! {
//!             [eq(front, ()), eq(back, whole)],
//!             [fresh!(|x, xs, rest|
//!                 eq(front, cons(x, xs)), eq(whole, cons(x, rest)), appendo(xs, back, rest))],
//!         }
//!     }
//! }
//!
//! let mut splits = Vec::new();
//! for answer in Solver::default().run_many(|[front, back]| appendo(front, back, [1, 2])) {
//!     splits.push(answer?.to_string());
//! }
//! assert_eq!(splits, ["(() (1 2))", "((1) (2))", "((1 2) ())"]);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! # Modules
//!
//! Each uses only those above it. All public items are exported from the root.
//!
//! | module | job | start at |
//! |---|---|---|
//! | `error`, `limits` | how a search ends early | [`Error`], [`Limits`] |
//! | the crate `kanren-term` | data | [`Term`], [`term!`] |
//! | `trie` | persistent arrays | [`SharedVec`] |
//! | `goal` | goals as trees | [`Goal`], [`relation!`] |
//! | `answer` | results as data | [`Answer`] |
//! | `state` | substitution, unification, watch lists | |
//! | `domain` | the hooks, linking, propagation | [`Domain`] |
//! | `compile` | goals to slot-addressed code | |
//! | [`micro`] | the whole search in one short file: **read this first** | |
//! | `search` | the same search made fast, and other orders | [`SearchStrategy`] |
//! | `run` | a search as its caller sees it | [`Answers`], [`Branch`] |
//! | `solver` | queries | [`Solver`] |
//!
//! # Events
//!
//! The search emits [`tracing`] events: answers at level `DEBUG`, the others at `TRACE`. A query
//! looks for a subscriber when it is made.
//!
//! | target | when | fields |
//! |---|---|---|
//! | `kanren::call` | a relation is called | `relation`, `goal`, `place`, `depth` |
//! | `kanren::fail` | a goal ends its branch | the same; `relation` is the one that the goal is in |
//! | `kanren::step` | work was done | `relation`, `steps` |
//! | `kanren::post` | a constraint is posted | `constraint`, `args` |
//! | `kanren::wake` | a domain is woken | `domain`, `unknown` |
//! | `kanren::answer` | an answer is found | `answer` |
//!
//! `relation` is absent in the query itself, and `place` unless [`Goal::written_at`] gave one.

#![forbid(unsafe_code)]

mod answer;
mod compile;
mod domain;
mod error;
mod goal;
mod limits;
mod macros;
pub mod micro;
mod run;
mod search;
mod solver;
mod state;
mod trie;

pub use answer::{Answer, Residual};
pub use domain::{
    Channel, Context, Domain, DomainSet, Domains, Equations, Hypothesis, Mentions, Names, Parts,
    Proof, Reifier, Signature, SignatureKind, Supposition, Survey, Trial, Unifier, Variant,
};
pub use error::{Arity, Error, Halt, Outcome, StopReason};
pub use goal::*;
use kanren_term as term;
pub use kanren_term::{
    Elements, Kinds, Symbol, Term, Unknown, Var, View, cons, deeper, list, list_with_tail, sym,
};
pub use limits::{CancelToken, Limits, Stats};
#[doc(hidden)]
pub use macros::__test;
pub use run::{Answers, Branch, Branches};
pub use search::{Claim, Part, SearchStrategy};
pub use solver::Solver;
pub use trie::SharedVec;

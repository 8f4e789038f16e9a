//! What the domains that serve constraints on trees have in common: the goal constructors, what
//! counts as inside a term, and the canonical form of answers. This crate is not a domain.
//!
//! ```
//! use kanren_core::{GoalView, Var};
//!
//! let goal = kanren_tree::neq(Var::new(), 5);
//! assert!(matches!(goal.view(), GoalView::Post(name, _) if name.as_str() == "=/="));
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `sort` | the three types: [`Sort`] |
//! | `inside` | what `absento` looks at: [`candidates`] |
//! | `verify` | disequalities between extension terms: [`verify_differ`] |
//! | `residuals` | the canonical form: [`TreeResiduals`] |
//! | `subsume` | finding the disequalities that others imply |

#![forbid(unsafe_code)]

mod inside;
mod residuals;
mod sort;
mod subsume;
mod verify;

pub use inside::{Candidate, candidates, is_inside};
pub use residuals::TreeResiduals;
pub use sort::Sort;
pub use verify::{check_differ, verify_differ};

kanren_core::constraints! {
    /// `=/=`: the two terms never become equal.
    pub fn neq(left, right) = "=/=";
    /// `absent`, which may be any term, never becomes equal to `term` or to a term inside it.
    pub fn absento(absent, term);
    /// The term is a symbol.
    pub fn symbolo(term);
    /// The term is an integer or a float.
    pub fn numbero(term);
    /// The term is a string.
    pub fn stringo(term);
    /// The term is `#t` or `#f`.
    pub fn booleano(term);
    /// The term is a proper list.
    pub fn listo(term);
    /// The term is not a pair.
    pub fn not_pairo(term) = "not-pairo";
}

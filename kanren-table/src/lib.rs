//! Tabled relations, which remember their answers, with any constraint domain.
//!
//! ```
//! use kanren_core::{Solver, conde, eq, fresh, relation};
//! use kanren_table::{Table, tabled};
//!
//! relation! {
//!     fn edgeo(from, to) { conde!([eq((from, to), (1, 2))], [eq((from, to), (2, 1))]) }
//! }
//! tabled! {
//!     fn patho(from, to) { conde!([fresh!(|via| patho(from, via), edgeo(via, to))], [edgeo(from, to)]) }
//! }
//!
//! let reached = Solver::new(Table)?.run(|q| patho(1, q));
//! assert_eq!(reached.printed()?, ["2", "1"]);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! Calls that differ only in their variables and noms share a table. It is filled by a search of
//! its own, which knows nothing of the caller's constraints. Each answer is stored with its residual
//! constraints, and posted again for each caller.
//!
//! A query ends if it makes finitely many different calls and each has finitely many different
//! answers, as printed. That is so when all terms are built from a finite set of atoms to a bounded
//! depth, and the constraints are those of `kanren-neq`, or are on finite domains that every
//! variable has. With both kinds, a hidden variable with a finite domain can stay in an answer,
//! and recursion can chain such variables without end.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `domain` | the tables of a run, and the hooks: [`Table`](struct@Table) |

#![forbid(unsafe_code)]

mod domain;

use std::rc::Rc;

pub use domain::{Table, TableStats};
#[doc(hidden)]
pub use kanren_core as __core;
use kanren_core::{Goal, Relation, Term, Var, apply};

const TABLED: &str = "%tabled";

/// Like [`Relation::new`], for a tabled relation. It gives each answer once.
pub fn tabled<const N: usize>(
    name: &str,
    body: impl Fn(&Relation, [Var; N]) -> Goal + 'static,
) -> Relation {
    let body = Rc::new(body);
    Relation::new(name, move |this, params: [Var; N]| {
        let (this, body) = (this.clone(), body.clone());
        let plain = Relation::new(this.name().as_str(), move |_, params| body(&this, params));
        apply(TABLED, [Term::NIL; 0], plain.call(params))
    })
}

/// Like [`relation!`](kanren_core::relation!), for tabled relations.
#[macro_export]
macro_rules! tabled {
    ($($definitions:tt)*) => { $crate::__core::__relation! { [$crate::tabled] $($definitions)* } };
}

//! Constraint logic programming in the miniKanren family.
//!
//! This crate is a facade: it exports the core, and each other crate as a module behind the cargo
//! feature of the same name. `full` is all of those. The default, `cli`, adds the `kanren` command
//! and its dependencies, so a library should set `default-features = false`.
//!
//! ```
//! use kanren::prelude::*;
//!
//! let solver = Solver::new(Neq)?;
//! let answers = solver.run(|q| conj([neq(q, 2), conde!([eq(q, 1)], [eq(q, 2)], [eq(q, 3)])]));
//! let printed = answers.printed()?;
//! assert_eq!(printed, ["1", "3"]);
//! # Ok::<(), kanren::Error>(())
//! ```

#![forbid(unsafe_code)]

#[cfg(feature = "cli")]
pub mod cli;

#[cfg(feature = "check")]
pub use kanren_check as check;
pub use kanren_core::*;
#[cfg(feature = "fd")]
pub use kanren_fd as fd;
#[cfg(feature = "ferns")]
pub use kanren_ferns as ferns;
#[cfg(feature = "goals")]
pub use kanren_goals_as_constraints as goals;
#[cfg(feature = "neq")]
pub use kanren_neq as neq;
#[cfg(feature = "nominal")]
pub use kanren_nominal as nominal;
#[cfg(feature = "parallel")]
pub use kanren_parallel as parallel;
#[cfg(feature = "relations")]
pub use kanren_relations as relations;
#[cfg(feature = "script")]
pub use kanren_script as script;
#[cfg(feature = "serde")]
pub use kanren_serde as serde;
#[cfg(feature = "table")]
pub use kanren_table as table;
#[cfg(feature = "trace")]
pub use kanren_trace as trace;
#[cfg(feature = "violation")]
pub use kanren_violation as violation;

/// What it takes to write and run relations, with the domains whose features are on.
pub mod prelude {
    pub use kanren_core::{
        Answer, Facts, Goal, Limits, Solver, Term, Var, conda, conde, condu, conj, cons,
        copy_termo, disj, eq, fail, fresh, list, matcha, matche, matchu, onceo, project, relation,
        succeed, sym, term,
    };
    #[cfg(feature = "fd")]
    pub use kanren_fd::{
        Fd, distinctfd, domfd, eqfd, gefd, gtfd, infd, lefd, ltfd, minusfd, neqfd, plusfd, timesfd,
    };
    #[cfg(feature = "goals")]
    pub use kanren_goals_as_constraints::{
        Goals, booleano, constraint, listo, matcho, noto, presento,
    };
    #[cfg(feature = "neq")]
    pub use kanren_neq::{Neq, absento, neq, numbero, stringo, symbolo};
    #[cfg(feature = "nominal")]
    pub use kanren_nominal::{Nominal, fresh_nom, hash, tie};
    #[cfg(feature = "table")]
    pub use kanren_table::{Table, tabled};
}

/// The Rust code of the manual, as tests.
#[cfg(all(doctest, feature = "full"))]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../../docs/constraints.md")]
    struct Constraints;
    #[doc = include_str!("../../docs/search.md")]
    struct Search;
}

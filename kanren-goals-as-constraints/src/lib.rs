//! Any goal as a constraint, after Donahue.
//!
//! Inside [`constraint`], a `conde` does not branch. It is stored, simplified as variables are
//! bound, and commits when one clause is left. [`noto`] stores the negation of a goal.
//!
//! ```
//! use kanren_core::{Solver, conde, conj, eq};
//! use kanren_goals_as_constraints::{Goals, constraint, listo, noto};
//!
//! let solver = Solver::new(Goals)?;
//! let mut answers = solver.run_many(|[x, y]| {
//!     conj([constraint(conde!([eq(x, 1)], [listo(y)])), noto(eq(x, 1))])
//! });
//! assert_eq!(answers.next().unwrap()?.to_string(), "((_.0 _.1) (=/= ((_.0 1))) (listo _.1))");
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `formula`, `instantiate` | goals with the values of their variables, as formulas |
//! | `primitive`, `library` | [`pconstraint`], and the constraints that have names |
//! | `interpreter`, `store` | what a solver and a branch keep |
//! | `simplify`, `test`, `conjunction`, `quantifier` | what a formula comes to in a branch |
//! | `lineage`, `unfold`, `turns` | when a recursive call unfolds, waits, fails or pauses |
//! | `assert`, `clause`, `publish` | asserting, keeping and waking formulas |
//! | `plan`, `direct` | running a call that only takes pairs apart, without a formula |
//! | `review`, `quote`, `reify` | formulas as residual constraints |
//! | `witness`, `fill` | choosing among what is pending, and deciding `listo` and `presento` |
//! | `domain` | the hooks: [`Goals`](struct@Goals) and [`GoalsTree`] |

#![forbid(unsafe_code)]

mod assert;
mod clause;
mod conjunction;
mod direct;
mod domain;
mod fill;
mod formula;
mod instantiate;
mod interpreter;
mod library;
mod lineage;
mod plan;
mod primitive;
mod publish;
mod quantifier;
mod quote;
mod reify;
mod review;
mod simplify;
mod store;
mod test;
mod turns;
mod unfold;
mod witness;

pub use domain::{Goals, GoalsTree};
pub use interpreter::Disjunction;
#[doc(hidden)]
pub use kanren_core as __core;
use kanren_core::{Goal, Term, apply};
pub use kanren_tree::{booleano, listo, not_pairo};
pub use primitive::{Primitive, Type, Verdict, pconstraint, typeo};

const CONSTRAINT: &str = "constraint";
const NOTO: &str = "noto";

/// `goal` as a constraint: it succeeds at most once, and keeps its choices for later.
///
/// A recursive relation unfolds as far as bound arguments lead it. An impure operator inside is an
/// error.
pub fn constraint(goal: Goal) -> Goal {
    apply(CONSTRAINT, [Term::NIL; 0], goal)
}

/// The constraint that `goal` does not hold.
///
/// A goal without recursion is decided at the latest when its variables from outside are ground.
/// Until then, what is undecided shows in the answer.
pub fn noto(goal: Goal) -> Goal {
    apply(NOTO, [Term::NIL; 0], goal)
}

kanren_core::constraints! {
    /// `present` is `term`, or a term inside it.
    pub fn presento(present, term);
    /// The term is a pair.
    pub fn pairo(term);
}

/// One pattern and its goals, in the notation of [`matche!`](kanren_core::matche!).
///
/// ```
/// use kanren_core::{Solver, conj, eq};
/// use kanren_goals_as_constraints::{Goals, matcho, noto};
///
/// let not_led_by_1 = |items| noto(matcho!(items; (,head . _) => [eq(head, 1)]));
/// let solver = Solver::new(Goals)?;
/// assert_eq!(solver.run(|q| conj([not_led_by_1(q), eq(q, [1, 2])])).into_vec()?.len(), 0);
/// assert_eq!(solver.run(|q| conj([not_led_by_1(q), eq(q, [2, 1])])).into_vec()?.len(), 1);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! matcho {
    ($subject:expr; $pattern:tt => $goals:tt $(,)?) => { $crate::__core::matche!($subject; $pattern => $goals)
    };
    ($($other:tt)*) => {
        compile_error!("write this as `matcho!(value; pattern => [goal, ...])`")
    };
}

//! Pure binary arithmetic on the natural numbers. It needs no domain.
//!
//! A numeral is the list of a number's bits, lowest first and with no zero at the end: six is
//! `(0 1 1)` and zero is `()`. A variable in an answer stands for any bit, or any further bits.
//!
//! Any arguments may be unknown, and no solution is given twice. One goal whose arguments share no
//! variables fails in finite time if it has no solution. A conjunction need not, since conjunctions
//! can state Diophantine equations.
//!
//! ```
//! use kanren_core::Solver;
//! use kanren_relations::arithmetic::{build_num, mulo, read_num};
//!
//! let mut divisors = Vec::new();
//! for answer in Solver::default().run(|q| kanren_core::fresh!(|m| mulo(q, m, build_num(12)))) {
//!     divisors.extend(read_num(answer?.term()));
//! }
//! divisors.sort();
//! assert_eq!(divisors, [1, 2, 3, 4, 6, 12]);
//! # Ok::<(), kanren_core::Error>(())
//! ```

mod add;
mod compare;
mod divide;
mod multiply;
mod numeral;
mod power;

pub use add::{minuso, pluso};
pub use compare::{leo, lto};
pub use divide::divo;
pub use multiply::mulo;
pub use numeral::{above_oneo, build_num, poso, read_num};
pub use power::{expo, logo};

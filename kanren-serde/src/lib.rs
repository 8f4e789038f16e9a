//! Rust data as terms. Any [`Serialize`](serde::Serialize) value becomes a term, a ground answer
//! becomes any [`Deserialize`](serde::Deserialize) type, and a pattern puts logic variables in the
//! fields of your own structs and enums, which need nothing but serde's derives.
//!
//! ```
//! use kanren_core::{Solver, relation};
//! use kanren_serde::{from_answer, match_data, to_term};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! enum Tree {
//!     Leaf(u8),
//!     Fork { left: Box<Tree>, right: Box<Tree> },
//! }
//!
//! relation! {
//!     fn mirroro(tree, image) {
//!         match_data! { (tree, image);
//!             (Tree::Leaf(n), Tree::Leaf(n)) => [],
//!             (Tree::Fork { left, right }, Tree::Fork { left: a, right: b }) =>
//!                 [mirroro(left, b), mirroro(right, a)],
//!         }
//!     }
//! }
//!
//! let fork = |a, b| Tree::Fork { left: Box::new(Tree::Leaf(a)), right: Box::new(Tree::Leaf(b)) };
//! let image = to_term(&fork(1, 2))?;
//! assert_eq!(image.to_string(), "(Fork left (Leaf 1) right (Leaf 2))");
//!
//! let answer = Solver::default().run(|tree| mirroro(tree, image)).next().unwrap()?;
//! assert_eq!(from_answer::<Tree>(&answer)?, fork(2, 1));
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! # Encoding
//!
//! A symbol is only ever a tag or the name of a field, never a value. So a term can be read without
//! its type, which serde needs for `flatten`, `tag` and `untagged`.
//!
//! | Rust | term |
//! |---|---|
//! | `true`, `-1`, `'c'`, `"text"` | `#t`, `-1`, `#\c`, `"text"` |
//! | an integer outside `i64` | `(bigint "18446744073709551615")` |
//! | `1.5` | `1.5`; `-0.0` is not `0.0`, all NaNs are one, and reading an `f32` rounds |
//! | a sequence, array, tuple or tuple struct | `(1 2 3)` |
//! | bytes, as `serde_bytes` or `CString` write them | `(bytes 1 2 3)` |
//! | `()`, a unit struct | `(unit)` |
//! | `None`, `Some(None)` | `(none)`, `(some (none))` |
//! | a map | `(map ("a" . 1) ("b" . 2))`, in the order of the keys' terms |
//! | `Meters(5)`, `Box::new(5)` | `5` |
//! | `Point { x: 1, y: 2 }` | `(struct x 1 y 2)` |
//! | `E::Dot`, `E::Circle(1)`, `E::Rect(1, 2)` | `(Dot)`, `(Circle 1)`, `(Rect 1 2)` |
//! | `E::Line { from: 1, to: 2 }` | `(Line from 1 to 2)` |
//! | `E::Empty()`, `E::Empty {}` | `(Empty ())`, `(Empty (struct))` |
//! | a variant named like one of this table's own tags | `(variant map 1 2)` |
//!
//! | attribute | effect |
//! |---|---|
//! | `rename`, `rename_all` | the symbol is the new name |
//! | `skip` | the field is left out |
//! | `skip_serializing_if` | the field keeps its place, with the value `(skipped)` |
//! | `flatten` | the struct is a map with strings as keys, and skipped fields are left out |
//! | `tag = "t"` | `(struct t "Line" from 1 to 2)` |
//! | `tag = "t", content = "c"` | `(struct t (Circle) c 1)` |
//! | `untagged` | the variant's content alone |
//!
//! Two values of one type have the same term just when they tell serde the same. So values that
//! differ only in a `skip` field, or in which `untagged` variant holds the same content, unify. And
//! a `HashSet` is to serde a sequence in no fixed order: use a `BTreeSet` if equal sets must unify.
//!
//! # Depth
//!
//! Lists take no stack, and the stack grows as nested values need. Beyond 250,000 levels, which
//! most likely means a cycle, the result is [`ErrorKind::TooDeep`]. So it is beyond 128 levels of a
//! value that is read without its type, because serde then recurses where no stack can be added.
//! Dropping a deep value, or the finished parts of one after an error, is up to its own `Drop`.
//!
//! # Modules
//!
//! | module | job | start at |
//! |---|---|---|
//! | `error` | what went wrong, and where | [`Error`] |
//! | `depth` | recursion that cannot overflow | |
//! | `encoding` | the tags, and reading one layer of a term | |
//! | `ser` | values to terms | [`to_term`] |
//! | `de` | terms to values | [`from_term`], [`from_answer`] |
//! | `pattern` | values with variables in them | [`pattern!`], [`eq_data!`], [`match_data!`] |

#![forbid(unsafe_code)]

mod de;
mod depth;
mod encoding;
mod error;
mod pattern;
mod ser;

pub use de::{from_answer, from_term};
pub use error::{Error, ErrorKind};
pub use ser::to_term;

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use kanren_core::{Term, Var, conde, exist, fresh, list_with_tail};

    pub use crate::{
        pattern::{attempt, equate, fill, sample},
        ser::Hole,
    };
}

//! Runs miniKanren programs in their usual Scheme notation, on any kanren solver.
//!
//! ```
//! use kanren_core::Solver;
//! use kanren_neq::Neq;
//! use kanren_script::Interpreter;
//!
//! let mut interpreter = Interpreter::new(Solver::new(Neq)?, std::io::stdout());
//! let answers = interpreter.eval(
//!     "(defrel (teacupo t) (conde [(== t 'tea)] [(== t 'cup)]))
//!      (run* (q) (=/= q 'tea) (teacupo q))",
//! )?;
//! assert_eq!(answers.to_string(), "(cup)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `source`, `error`, `report` | places in scripts, and what goes wrong there |
//! | `read`, `syntax` | text to data with places |
//! | `program` | core forms, values and environments |
//! | `expand` | that data to core forms, with names resolved |
//! | `runtime`, `eval` | running them, and compiling procedures as relations |
//! | `primitives` | the built-in procedures |
//! | `interpreter`, `search` | the entry point, and what it shows of queries |

#![forbid(unsafe_code)]

mod error;
mod eval;
mod expand;
mod interpreter;
mod primitives;
mod program;
mod read;
mod report;
mod runtime;
mod search;
mod source;
mod syntax;

pub use error::{Error, ErrorKind};
pub use interpreter::Interpreter;
pub use runtime::Tally;
pub use search::{Found, Query};
pub use source::Span;

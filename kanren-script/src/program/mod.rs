//! Programs at run time. The three parts define each other: code holds values in its globals, a
//! value may be code with an environment, and an environment holds values.

mod code;
mod env;
mod value;

pub(crate) use code::*;
pub(crate) use env::Env;
pub(crate) use value::{Action, GoalMaker, Primitive, Value};

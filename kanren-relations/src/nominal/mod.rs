//! Relations on terms with binders. They need the `Nominal` domain.

mod formula;
mod lambda;
mod prover;

pub use formula::negated_normal_form;
pub use lambda::{has_typeo, parse_expression, substo};
pub use prover::proveo;

//! The meanings of the names that kanren's own domains serve, to test yours beside them.

use kanren_core::View;

use crate::{Sort, Theory};

/// `=/=`, `absento`, `symbolo`, `numbero` and `stringo`.
pub fn trees() -> Theory {
    let any = Sort::term;
    Theory::new()
        .constraint("=/=", [any(), any()], |[left, right]| left != right)
        .constraint("absento", [any(), any()], |[absent, term]| {
            term.subterms().all(|part| part != absent)
        })
        .constraint("symbolo", [any()], |[term]| matches!(term.view(), View::Symbol(_)))
        .constraint("numbero", [any()], |[term]| {
            matches!(term.view(), View::Int(_) | View::Float(_))
        })
        .constraint("stringo", [any()], |[term]| matches!(term.view(), View::Str(_)))
}

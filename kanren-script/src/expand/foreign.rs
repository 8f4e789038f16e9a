//! Forms that files have for the sake of other Schemes: some are skipped, the rest refused by name.

use super::{Expander, SpecialForm, Use, form};
use crate::{
    error::Result,
    program::{Expr, Kind},
    syntax::Form,
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("require", "module ...", require),
    form("import", "library ...", require),
    form("include", "file ...", require),
    form("provide", "name ...", |_, _| Ok(Kind::Unspecified)),
    form("use-modules", "module ...", |_, _| Ok(Kind::Unspecified)),
];

const REFUSED: &[&str] = &[
    "call-with-current-continuation",
    "call-with-values",
    "call/cc",
    "case-lambda",
    "define-library",
    "define-macro",
    "define-record",
    "define-record-type",
    "define-struct",
    "define-structure",
    "define-values",
    "delay",
    "dynamic-wind",
    "fluid-let",
    "for",
    "for/list",
    "guard",
    "let*-values",
    "let-values",
    "library",
    "make-engine",
    "make-vector",
    "match",
    "module",
    "module+",
    "parameterize",
    "receive",
    "set-car!",
    "set-cdr!",
    "struct",
    "syntax-case",
    "values",
    "vector",
    "with-handlers",
    "with-syntax",
];

pub(super) const REFUSED_FORMS: &[SpecialForm] = &{
    let mut forms = [const { form("", "", refuse) }; REFUSED.len()];
    let mut index = 0;
    while index < forms.len() {
        forms[index].name = REFUSED[index];
        index += 1;
    }
    forms
};

pub(super) fn is_refused(form: &SpecialForm) -> bool {
    REFUSED.contains(&form.name)
}

fn refuse(_: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    Err(this.whole.error(format!("`{}` is not supported", this.form.name)))
}

/// Loads what is named by a path. Libraries are skipped: a name that one would have given is
/// either built in, or reported where it is used.
fn require(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let load = expander.globals.variable("load".into());
    let loads = this.args.iter().filter_map(|arg| {
        let Form::Literal(path) = arg.form() else { return None };
        let args = vec![this.expr(Kind::Constant(path.clone()))];
        Some(Expr::new(Kind::Call(this.expr(Kind::Global(load.clone())), args), arg.span()))
    });
    Ok(Kind::Sequence(loads.collect(), this.expr(Kind::Unspecified)))
}

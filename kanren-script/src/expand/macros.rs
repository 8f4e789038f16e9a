//! Defining and using macros, within limits.

use std::{cell::RefCell, rc::Rc};

use super::{Binding, Expander, Scope, SpecialForm, Use, binding, form, rules::Macro};
use crate::{
    error::Result,
    program::Kind,
    syntax::{Form, Name, Syntax},
};

/// These hold for one top-level form.
const MAX_USES: usize = 200_000;
const MAX_WORK: usize = 20_000_000;

pub(super) const FORMS: &[SpecialForm] = &[
    form(
        "define-syntax",
        "name (syntax-rules (literal ...) [pattern template] ...)",
        binding::misplaced,
    ),
    form("let-syntax", "([name (syntax-rules ...)] ...) body ...", let_syntax),
    form("letrec-syntax", "([name (syntax-rules ...)] ...) body ...", let_syntax),
    form("syntax-rules", "(literal ...) [pattern template] ...", |_, this| {
        Err(this.whole.error("`syntax-rules` belongs in a `define-syntax`"))
    }),
];

impl Expander<'_> {
    /// `syntax` with its outermost macros expanded.
    pub(super) fn unfold(&self, syntax: &Syntax, scope: &Scope) -> Result<Syntax> {
        let mut syntax = syntax.clone();
        while let Form::List(items, _) = syntax.form()
            && let Some(name) = items.first().and_then(Syntax::as_name)
            && let Binding::Macro(found) = scope.lookup(name, self.globals)
        {
            self.uses.set(self.uses.get() + 1);
            if self.uses.get() > MAX_USES {
                let name = name.symbol();
                return Err(syntax.error(format!(
                    "`{name}` is still expanding after {MAX_USES} macro uses in one form"
                )));
            }
            syntax = found.apply(self, &syntax, scope)?;
            // Parts can be shared, so code may be far larger than the work of making it.
            if syntax.size() > MAX_WORK {
                return Err(syntax.error(format!("this macro makes over {MAX_WORK} parts of code")));
            }
        }
        Ok(syntax)
    }

    pub(super) fn spend(&self, work: usize, place: &Syntax) -> Result<()> {
        self.work.set(self.work.get() + work);
        if self.work.get() > MAX_WORK {
            return Err(
                place.error(format!("macros handle over {MAX_WORK} parts of code in this form"))
            );
        }
        Ok(())
    }

    /// The name and meaning that a `define-syntax` gives.
    pub(super) fn macro_definition(
        &self,
        this: &Use<'_>,
        scope: &Rc<RefCell<Scope>>,
    ) -> Result<(Name, Binding)> {
        let [name, rules] = this.args else { return Err(this.malformed()) };
        Ok((name.expect_name()?.clone(), self.transformer(rules, this.scope, scope)?))
    }

    fn transformer(
        &self,
        syntax: &Syntax,
        here: &Scope,
        scope: &Rc<RefCell<Scope>>,
    ) -> Result<Binding> {
        let syntax = self.unfold(syntax, here)?;
        match self.special_use(&syntax, here) {
            Some(this) if this.form.name == "syntax-rules" => {
                Ok(Binding::Macro(Rc::new(Macro::new(&syntax, this.args, scope)?)))
            }
            _ => Err(syntax.error("only `syntax-rules` macros are supported")),
        }
    }
}

fn let_syntax(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (pairs, body) = binding::pairs_and_body(this, this.args)?;
    let shared = Rc::new(RefCell::new(this.scope.clone()));
    let mut inner = this.scope.clone();
    for [name, rules] in pairs {
        inner.insert(name.expect_name()?, expander.transformer(rules, this.scope, &shared)?);
    }
    if this.form.name == "letrec-syntax" {
        shared.replace(inner.clone());
    }
    Ok(Kind::Sequence(Vec::new(), expander.body(this.whole, body, &inner)?))
}

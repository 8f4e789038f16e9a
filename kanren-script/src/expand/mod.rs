//! The expander: [`Syntax`] to [`Expr`].

mod binding;
mod control;
mod foreign;
mod globals;
mod logic;
mod macros;
mod pattern;
mod quote;
mod rules;
mod scope;

use std::{cell::Cell, rc::Rc};

pub(crate) use globals::Globals;
use kanren_core::{Solver, Symbol, deeper};
use scope::Binding;
use scope::Scope;

use crate::{
    error::{Error, Result},
    program::{Expr, Kind, Local},
    syntax::{Form, Syntax},
};

pub(crate) struct SpecialForm {
    name: &'static str,
    /// What follows the name, for error messages.
    usage: &'static str,
    expand: fn(&mut Expander<'_>, &Use<'_>) -> Result<Kind>,
}

const fn form(
    name: &'static str,
    usage: &'static str,
    expand: fn(&mut Expander<'_>, &Use<'_>) -> Result<Kind>,
) -> SpecialForm {
    SpecialForm { name, usage, expand }
}

/// One use of a special form.
struct Use<'a> {
    form: &'static SpecialForm,
    whole: &'a Syntax,
    args: &'a [Syntax],
    scope: &'a Scope,
}

impl Use<'_> {
    fn malformed(&self) -> Error {
        self.whole.error(format!("expected ({} {})", self.form.name, self.form.usage))
    }

    fn expr(&self, kind: Kind) -> Expr {
        Expr::new(kind, self.whole.span())
    }
}

impl Globals {
    pub(crate) fn with_special_forms() -> Self {
        let globals = Self::default();
        for form in [
            binding::FORMS,
            control::FORMS,
            foreign::FORMS,
            foreign::REFUSED_FORMS,
            logic::FORMS,
            macros::FORMS,
            pattern::FORMS,
            quote::FORMS,
        ]
        .into_iter()
        .flatten()
        {
            globals.set(Symbol::new(form.name), Binding::Special(form));
        }
        globals
    }
}

/// A form at the top level.
pub(crate) enum TopLevel {
    /// Forms to expand and run one after the other.
    Forms(Vec<Syntax>),
    Expr(Expr),
}

pub(crate) struct Expander<'a> {
    globals: &'a Globals,
    solver: Solver,
    /// The locals that the code of the innermost `lambda` has named so far.
    named: Vec<Rc<Local>>,
    /// How many macros were used, and how many parts of code they handled.
    uses: Cell<usize>,
    work: Cell<usize>,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(globals: &'a Globals, solver: Solver) -> Self {
        Self { globals, solver, named: Vec::new(), uses: Cell::new(0), work: Cell::new(0) }
    }

    pub(crate) fn top_level(&mut self, syntax: &Syntax) -> Result<TopLevel> {
        let scope = Scope::default();
        let syntax = &self.unfold(syntax, &scope)?;
        let Some(this) = self.special_use(syntax, &scope) else {
            return self.expand(syntax, &scope).map(TopLevel::Expr);
        };
        if this.form.name == "begin" {
            return Ok(TopLevel::Forms(this.args.to_vec()));
        } else if this.form.name == "define-syntax" {
            let (name, binding) = self.macro_definition(&this, &Rc::default())?;
            self.globals.set(name.symbol(), binding);
            return Ok(TopLevel::Forms(Vec::new()));
        }
        let kind = match binding::Definition::parse(&this)? {
            Some(definition) => {
                let global = self.globals.variable(definition.name.symbol());
                Kind::Define(global, definition.value(self, &scope)?)
            }
            None => (this.form.expand)(self, &this)?,
        };
        Ok(TopLevel::Expr(this.expr(kind)))
    }

    fn special_use<'s>(&self, whole: &'s Syntax, scope: &'s Scope) -> Option<Use<'s>> {
        let (head, args) = whole.as_list()?.split_first()?;
        let Binding::Special(form) = scope.lookup(head.as_name()?, self.globals) else {
            return None;
        };
        Some(Use { form, whole, args, scope })
    }

    fn expand(&mut self, syntax: &Syntax, scope: &Scope) -> Result<Expr> {
        deeper(|| {
            let syntax = &self.unfold(syntax, scope)?;
            let kind = match (self.special_use(syntax, scope), syntax.form()) {
                (Some(this), _) => (this.form.expand)(self, &this)?,
                (None, Form::Literal(term)) => Kind::Constant(term.clone()),
                (None, Form::Name(_)) => self.variable(syntax, scope)?,
                (None, Form::List(_, Some(_))) => {
                    return Err(syntax.error("a call cannot have a dot"));
                }
                (None, Form::List(items, None)) => match items.split_first() {
                    Some((head, args)) => {
                        Kind::Call(self.expand(head, scope)?, self.expand_all(args, scope)?)
                    }
                    None => return Err(syntax.error("`()` calls nothing; the empty list is '()")),
                },
            };
            Ok(Expr::new(kind, syntax.span()))
        })
    }

    fn expand_all(&mut self, forms: &[Syntax], scope: &Scope) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expand(form, scope)).collect()
    }

    fn variable(&mut self, syntax: &Syntax, scope: &Scope) -> Result<Kind> {
        match scope.lookup(syntax.expect_name()?, self.globals) {
            Binding::Local(local) => {
                self.named.push(local.clone());
                Ok(Kind::Local(local))
            }
            Binding::Global(global) => {
                if global.value.borrow().is_none() {
                    global.similar_local.get_or_init(|| scope.similar_to(global.name));
                }
                Ok(Kind::Global(global))
            }
            Binding::Special(form) if foreign::is_refused(form) => {
                Err(syntax.error(format!("`{}` is not supported", form.name)))
            }
            Binding::Macro(_) => {
                Err(syntax.error(format!("`{}` is a macro, not a value", syntax.to_term())))
            }
            Binding::Special(form) => {
                Err(syntax.error(format!("`{}` is syntax, not a value", form.name)))
            }
        }
    }
}

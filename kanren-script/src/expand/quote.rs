//! `quote` and `quasiquote`.

use kanren_core::{Term, deeper, list_with_tail};

use super::{Expander, Scope, SpecialForm, Use, form};
use crate::{
    error::Result,
    program::{Element, Expr, Kind},
    syntax::{Form, Syntax},
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("quote", "datum", quote),
    form("quasiquote", "datum", quasiquote),
    form("unquote", "expression", stray),
    form("unquote-splicing", "expression", stray),
];

fn quote(_: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let [datum] = this.args else { return Err(this.malformed()) };
    Ok(Kind::Constant(datum.to_term()))
}

fn quasiquote(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let [template] = this.args else { return Err(this.malformed()) };
    Ok(Kind::Sequence(Vec::new(), expander.template(template, 0, this.scope)?))
}

fn stray(_: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    Err(this.whole.error("a comma has a meaning only inside a backquote"))
}

impl Expander<'_> {
    /// `nesting` counts the quasiquotes around `syntax`, besides the one being expanded.
    fn template(&mut self, syntax: &Syntax, nesting: usize, scope: &Scope) -> Result<Expr> {
        let Form::List(items, tail) = syntax.form() else {
            return Ok(Expr::new(Kind::Constant(syntax.to_term()), syntax.span()));
        };
        let mut elements = Vec::new();
        let mut nesting = nesting;
        // The reader has flattened `(a . ,b)` to `(a unquote b)`, so any suffix may be an unquote.
        for (position, item) in items.iter().enumerate() {
            if let ([mark, inner], None) = (&items[position..], tail) {
                match nesting {
                    0 if mark.is("unquote") => {
                        return Ok(list(elements, self.expand(inner, scope)?, syntax));
                    }
                    0 if mark.is("unquote-splicing") => {
                        return Err(mark.error("`,@` must be an element of a list"));
                    }
                    _ if mark.is("unquote") || mark.is("unquote-splicing") => nesting -= 1,
                    _ if mark.is("quasiquote") => nesting += 1,
                    _ => {}
                }
            }
            elements.push(match item.as_list() {
                Some([mark, inner]) if nesting == 0 && mark.is("unquote-splicing") => {
                    Element::Splice(self.expand(inner, scope)?)
                }
                _ => Element::One(deeper(|| self.template(item, nesting, scope))?),
            });
        }
        let tail = Kind::Constant(tail.as_ref().map_or(Term::NIL, Syntax::to_term));
        Ok(list(elements, Expr::new(tail, syntax.span()), syntax))
    }
}

/// A constant if all its parts are.
fn list(elements: Vec<Element>, tail: Expr, syntax: &Syntax) -> Expr {
    let constant = |expr: &Expr| {
        if let Kind::Constant(term) = expr.kind() { Some(term.clone()) } else { None }
    };
    let constants = elements.iter().map(|element| match element {
        Element::One(expr) => constant(expr),
        Element::Splice(_) => None,
    });
    let kind = match constants.collect::<Option<Vec<_>>>().zip(constant(&tail)) {
        Some((items, tail)) => Kind::Constant(list_with_tail(items, tail)),
        None if elements.is_empty() => return tail,
        None => Kind::List(elements, tail),
    };
    Expr::new(kind, syntax.span())
}

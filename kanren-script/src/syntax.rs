//! Code as it was read: data with places.

use std::{mem, rc::Rc};

use kanren_core::{Symbol, Term, list_with_tail};

use crate::{
    error::{Error, Result},
    source::Span,
    stack::deeper,
};

#[derive(Clone)]
pub(crate) struct Syntax(Rc<Node>);

struct Node {
    form: Form,
    span: Span,
}

pub(crate) enum Form {
    /// Any atom but a symbol or the empty list.
    Literal(Term),
    Name(Name),
    /// Elements, and the tail if the list is dotted. The tail is never a list.
    List(Vec<Syntax>, Option<Syntax>),
}

/// An identifier.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Name(Symbol);

impl Name {
    pub(crate) fn new(symbol: Symbol) -> Self {
        Self(symbol)
    }

    pub(crate) fn symbol(&self) -> Symbol {
        self.0
    }
}

impl Syntax {
    pub(crate) fn new(form: Form, span: Span) -> Self {
        Self(Rc::new(Node { form, span }))
    }

    pub(crate) fn list(mut items: Vec<Self>, tail: Option<Self>, span: Span) -> Self {
        let Some(tail) = tail else { return Self::new(Form::List(items, None), span) };
        match tail.form() {
            _ if items.is_empty() => tail,
            Form::List(more, end) => {
                items.extend_from_slice(more);
                Self::new(Form::List(items, end.clone()), span)
            }
            _ => Self::new(Form::List(items, Some(tail)), span),
        }
    }

    pub(crate) fn form(&self) -> &Form {
        &self.0.form
    }

    pub(crate) fn span(&self) -> &Span {
        &self.0.span
    }

    pub(crate) fn as_name(&self) -> Option<&Name> {
        if let Form::Name(name) = self.form() { Some(name) } else { None }
    }

    pub(crate) fn as_list(&self) -> Option<&[Self]> {
        if let Form::List(items, None) = self.form() { Some(items) } else { None }
    }

    /// Whether this is the identifier `word`.
    pub(crate) fn is(&self, word: &str) -> bool {
        self.as_name().is_some_and(|name| name.symbol().as_str() == word)
    }

    pub(crate) fn expect_name(&self) -> Result<&Name> {
        self.as_name().ok_or_else(|| self.error("expected a name here"))
    }

    pub(crate) fn expect_list(&self, what: &str) -> Result<&[Self]> {
        self.as_list().ok_or_else(|| self.error(format!("expected {what} here, in brackets")))
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(message).at(self.span())
    }

    /// The data that `quote` makes of it.
    pub(crate) fn to_term(&self) -> Term {
        match self.form() {
            Form::Literal(term) => term.clone(),
            Form::Name(name) => name.symbol().into(),
            Form::List(items, tail) => deeper(|| {
                list_with_tail(
                    items.iter().map(Self::to_term),
                    tail.as_ref().map_or(Term::NIL, Self::to_term),
                )
            }),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Form::List(items, _) = &mut self.form {
            deeper(|| drop(mem::take(items)));
        }
    }
}

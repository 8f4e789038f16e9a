//! Code as it was read: data with places.

use std::{
    any::Any,
    hash::{Hash, Hasher},
    mem,
    rc::Rc,
};

use kanren_core::{Symbol, Term, deeper, list_with_tail};

use crate::{
    error::{Error, Result},
    source::Span,
};

#[derive(Clone)]
pub(crate) struct Syntax(Rc<Node>);

struct Node {
    form: Form,
    span: Span,
    /// How many parts it has, with shared ones counted each time.
    size: usize,
}

pub(crate) enum Form {
    /// Any atom but a symbol or the empty list.
    Literal(Term),
    Name(Name),
    /// Elements, and the tail if the list is dotted. The tail is never a list.
    List(Vec<Syntax>, Option<Syntax>),
}

/// An identifier.
#[derive(Clone)]
pub(crate) struct Name(Symbol, Option<Rc<Alias>>);

/// What a name that one use of a macro introduced stands for.
pub(crate) struct Alias {
    pub(crate) name: Name,
    /// Where the macro was defined. Only the expander knows its type.
    pub(crate) scope: Rc<dyn Any>,
}

impl Name {
    pub(crate) fn new(symbol: Symbol) -> Self {
        Self(symbol, None)
    }

    pub(crate) fn symbol(&self) -> Symbol {
        self.0
    }

    /// A new name that means what this one does in `scope`, until something binds it.
    pub(crate) fn alias(&self, scope: Rc<dyn Any>) -> Self {
        Self(self.0, Some(Rc::new(Alias { name: self.clone(), scope })))
    }

    pub(crate) fn as_alias(&self) -> Option<&Alias> {
        self.1.as_deref()
    }

    fn identity(&self) -> (Symbol, Option<*const Alias>) {
        (self.0, self.1.as_ref().map(Rc::as_ptr))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Drop for Alias {
    fn drop(&mut self) {
        deeper(|| drop(self.name.1.take()));
    }
}

impl Syntax {
    pub(crate) fn new(form: Form, span: Span) -> Self {
        let size = match &form {
            Form::List(items, tail) => {
                items.iter().chain(tail).map(Self::size).fold(1, usize::saturating_add)
            }
            _ => 1,
        };
        Self(Rc::new(Node { form, span, size }))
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

    /// Data as code.
    pub(crate) fn from_term(term: &Term, span: &Span) -> Self {
        let mut elements = term.elements();
        let items: Vec<_> =
            elements.by_ref().map(|item| deeper(|| Self::from_term(item, span))).collect();
        let rest = elements.rest();
        let tail = rest
            .as_symbol()
            .map_or_else(|| Form::Literal(rest.clone()), |name| Form::Name(Name::new(name)));
        Self::list(items, (!rest.is_nil()).then(|| Self::new(tail, span.clone())), span.clone())
    }

    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// All of a list but its first element.
    pub(crate) fn rest(&self) -> Option<Self> {
        let Form::List(items, tail) = self.form() else { return None };
        Some(Self::list(items.get(1..)?.to_vec(), tail.clone(), self.span().clone()))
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

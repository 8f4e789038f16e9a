//! The terms of kanren: the data that goals talk about. `kanren-core` exports all of this too.
//!
//! ```
//! use kanren_term::{Term, Var, cons, sym};
//!
//! let x = Var::new();
//! let open = cons(sym("f"), x);
//! assert_eq!(open.instantiate(|_| Some(Term::from([1, 2]))).to_string(), "(f 1 2)");
//! ```
//!
//! The crate is apart so that the workspace's only unsafe code is in one small place, `repr`.
//! Its hidden items are for the core's engine, and are not promised.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `repr` | the memory layout: [`Term`], [`Unknown`] |
//! | `symbol`, `var`, `kinds` | [`Symbol`], [`Var`], [`Kinds`] |
//! | `traverse`, `compare` | visiting, rewriting, ordering and hashing, without recursion |
//! | `convert`, `operators`, `display`, `serial` | to and from Rust values, text and serde |
//! | `stack` | [`deeper`], for code that does recurse on a term |

mod compare;
mod convert;
mod display;
mod kinds;
mod operators;
mod repr;
mod serial;
mod stack;
mod symbol;
mod traverse;
mod var;

pub use kinds::Kinds;
#[doc(hidden)]
pub use repr::Mark;
pub use repr::{Term, Unknown};
pub use stack::deeper;
pub use symbol::Symbol;
#[doc(hidden)]
pub use traverse::{Cyclic, Revisits, Walk};
pub use var::Var;

/// The outermost layer of a [`Term`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// The empty list.
    Nil,
    /// `#t` or `#f`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A float. It equals only a float with the same bits, so `1.0` is not `1`.
    Float(f64),
    /// A character.
    Char(char),
    /// A string.
    Str(&'a str),
    /// A symbol.
    Symbol(Symbol),
    /// An atom that equals only itself, with its number. See `unique`.
    Unique(u64),
    /// A head and a tail.
    Pair(&'a Term, &'a Term),
    /// A tag and a list of arguments. The domain that serves the tag says how such terms unify.
    Extension(Symbol, &'a Term),
    /// A variable of a goal or an answer.
    Var(Var),
    /// A variable of a running search. Only domains meet these.
    Unknown(&'a Unknown),
}

/// The pair of `head` and `tail`.
pub fn cons(head: impl Into<Term>, tail: impl Into<Term>) -> Term {
    Term::pair(head.into(), tail.into())
}

/// The proper list of `items`.
pub fn list(items: impl IntoIterator<Item: Into<Term>>) -> Term {
    list_with_tail(items, Term::NIL)
}

/// The list of `items` that ends in `tail` instead of the empty list.
pub fn list_with_tail(items: impl IntoIterator<Item: Into<Term>>, tail: impl Into<Term>) -> Term {
    let items: smallvec::SmallVec<[Term; 8]> = items.into_iter().map(Into::into).collect();
    items.into_iter().rfold(tail.into(), |tail, head| Term::pair(head, tail))
}

/// The symbol `name`. A plain `&str` converts to a string instead.
pub fn sym(name: &str) -> Term {
    Symbol::new(name).into()
}

impl Term {
    /// An extension term. See `Domain::unify`.
    pub fn extension(tag: impl Into<Symbol>, args: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::tagged(tag.into(), list(args))
    }

    /// The unique atom that prints as `a.number`. No search makes one with such a low number.
    pub fn unique(number: u32) -> Self {
        Self::unique_numbered(number.into())
    }

    /// The number, if this is a unique atom.
    #[inline]
    pub fn as_unique(&self) -> Option<u64> {
        if let View::Unique(number) = self.view() { Some(number) } else { None }
    }

    /// Whether the term, as written, has no variables. Takes constant time.
    pub fn is_ground(&self) -> bool {
        !self.has_vars() && !self.has_unknowns()
    }

    /// Whether this is the empty list.
    pub fn is_nil(&self) -> bool {
        self.is(&Self::NIL)
    }

    /// The integer, if this is one.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        if let View::Int(value) = self.view() { Some(value) } else { None }
    }

    /// The symbol, if this is one.
    pub fn as_symbol(&self) -> Option<Symbol> {
        if let View::Symbol(symbol) = self.view() { Some(symbol) } else { None }
    }

    /// The variable, if this is one.
    pub fn as_var(&self) -> Option<Var> {
        if let View::Var(var) = self.view() { Some(var) } else { None }
    }

    /// The heads of a chain of pairs. [`Elements::rest`] tells how the chain ends.
    pub fn elements(&self) -> Elements<'_> {
        Elements(self)
    }

    /// The elements, if this is a proper list.
    pub fn to_vec(&self) -> Option<Vec<Self>> {
        let mut elements = self.elements();
        let items = elements.by_ref().cloned().collect();
        elements.rest().is_nil().then_some(items)
    }
}

/// The iterator of [`Term::elements`].
#[derive(Clone, Debug)]
pub struct Elements<'a>(&'a Term);

impl<'a> Elements<'a> {
    /// The part of the list that has not been visited.
    pub fn rest(&self) -> &'a Term {
        self.0
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = &'a Term;

    fn next(&mut self) -> Option<&'a Term> {
        let (head, tail) = self.0.as_pair()?;
        self.0 = tail;
        Some(head)
    }
}

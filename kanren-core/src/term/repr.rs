//! The memory layout of terms. No other module depends on it.

use std::{
    cell::{Cell, OnceCell},
    mem,
    rc::Rc,
};

use super::{Symbol, Var, View};

/// An immutable tree of data that may hold variables. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Term(Repr);

#[derive(Clone, Default)]
enum Repr {
    #[default]
    Nil,
    Bool(u64),
    Int(i64),
    Char(u64),
    Float(u64),
    Symbol(Symbol),
    Var(Var),
    Str(Rc<String>),
    Pair(Rc<Node>),
    Extension(Rc<Node>),
    Unknown(Unknown),
}

struct Node {
    head: Term,
    tail: Term,
    contents: u8,
}

const HAS_VAR: u8 = 1;
const HAS_UNKNOWN: u8 = 2;

/// A variable of a running search.
#[derive(Clone)]
pub struct Unknown(Rc<Slot>);

struct Slot {
    index: u64,
    marks: Cell<u8>,
    value: OnceCell<Term>,
}

/// What some branch has done with an unknown. A mark is never removed, so its absence is a proof.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    /// It is bound in a substitution's trie.
    Mapped = 1,
    /// A domain watches it.
    Watched = 2,
    /// It is part of a pair, or the value of another unknown.
    Embedded = 4,
}

impl Term {
    /// The empty list.
    pub const NIL: Self = Self(Repr::Nil);

    pub(super) fn bool(value: bool) -> Self {
        Self(Repr::Bool(value.into()))
    }
    pub(super) fn char(value: char) -> Self {
        Self(Repr::Char(value.into()))
    }
    pub(super) fn int(value: i64) -> Self {
        Self(Repr::Int(value))
    }
    pub(super) fn float(value: f64) -> Self {
        Self(Repr::Float(value.to_bits()))
    }
    pub(super) fn symbol(value: Symbol) -> Self {
        Self(Repr::Symbol(value))
    }
    pub(super) fn var(value: Var) -> Self {
        Self(Repr::Var(value))
    }
    pub(super) fn string(value: String) -> Self {
        Self(Repr::Str(Rc::new(value)))
    }
    pub(super) fn unknown(value: Unknown) -> Self {
        Self(Repr::Unknown(value))
    }

    #[inline]
    pub(crate) fn pair(head: Self, tail: Self) -> Self {
        Self(Repr::Pair(Self::node(head, tail)))
    }

    pub(super) fn tagged(tag: Symbol, args: Self) -> Self {
        Self(Repr::Extension(Self::node(Self::symbol(tag), args)))
    }

    #[inline]
    fn node(head: Self, tail: Self) -> Rc<Node> {
        for part in [&head, &tail] {
            if let Some(unknown) = part.as_unknown() {
                unknown.mark(Mark::Embedded);
            }
        }
        Rc::new(Node { contents: head.contents() | tail.contents(), head, tail })
    }

    /// The outermost layer of the term, to match on.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Repr::Nil => View::Nil,
            Repr::Bool(value) => View::Bool(*value != 0),
            Repr::Char(c) => View::Char(char::from_u32(*c as u32).unwrap()),
            Repr::Int(value) => View::Int(*value),
            Repr::Float(bits) => View::Float(f64::from_bits(*bits)),
            Repr::Symbol(symbol) => View::Symbol(*symbol),
            Repr::Var(var) => View::Var(*var),
            Repr::Str(text) => View::Str(text),
            Repr::Pair(node) => View::Pair(&node.head, &node.tail),
            Repr::Extension(node) => match node.head.0 {
                Repr::Symbol(tag) => View::Extension(tag, &node.tail),
                _ => unreachable!(),
            },
            Repr::Unknown(unknown) => View::Unknown(unknown),
        }
    }

    /// The head and the tail, if this is a pair.
    #[inline]
    pub fn as_pair(&self) -> Option<(&Self, &Self)> {
        match &self.0 {
            Repr::Pair(node) => Some((&node.head, &node.tail)),
            _ => None,
        }
    }

    /// The unknown, if this is one.
    #[inline]
    pub fn as_unknown(&self) -> Option<&Unknown> {
        match &self.0 {
            Repr::Unknown(unknown) => Some(unknown),
            _ => None,
        }
    }

    /// The halves of a pair, or the tag and the arguments of an extension term.
    #[inline]
    pub(crate) fn parts(&self) -> Option<(&Self, &Self)> {
        match &self.0 {
            Repr::Pair(node) | Repr::Extension(node) => Some((&node.head, &node.tail)),
            _ => None,
        }
    }

    #[inline]
    fn contents(&self) -> u8 {
        match &self.0 {
            Repr::Pair(node) | Repr::Extension(node) => node.contents,
            Repr::Var(_) => HAS_VAR,
            Repr::Unknown(_) => HAS_UNKNOWN,
            _ => 0,
        }
    }

    #[inline]
    pub(crate) fn has_vars(&self) -> bool {
        self.contents() & HAS_VAR != 0
    }
    #[inline]
    pub(crate) fn has_unknowns(&self) -> bool {
        self.contents() & HAS_UNKNOWN != 0
    }

    /// Tells apart the compound terms that are alive at one time.
    pub(crate) fn address(&self) -> usize {
        match &self.0 {
            Repr::Pair(node) | Repr::Extension(node) => Rc::as_ptr(node).addr(),
            _ => 0,
        }
    }

    /// Whether these are equal atoms, or one and the same variable or compound term.
    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Nil, Repr::Nil) => true,
            (Repr::Bool(a), Repr::Bool(b))
            | (Repr::Char(a), Repr::Char(b))
            | (Repr::Float(a), Repr::Float(b)) => a == b,
            (Repr::Int(a), Repr::Int(b)) => a == b,
            (Repr::Symbol(a), Repr::Symbol(b)) => a == b,
            (Repr::Var(a), Repr::Var(b)) => a == b,
            (Repr::Str(a), Repr::Str(b)) => a == b,
            (Repr::Pair(a), Repr::Pair(b)) | (Repr::Extension(a), Repr::Extension(b)) => {
                Rc::ptr_eq(a, b)
            }
            (Repr::Unknown(a), Repr::Unknown(b)) => Rc::ptr_eq(&a.0, &b.0),
            _ => false,
        }
    }

    #[inline]
    fn is_last_owner(&self) -> bool {
        match &self.0 {
            Repr::Pair(node) | Repr::Extension(node) => Rc::strong_count(node) == 1,
            Repr::Unknown(unknown) => {
                Rc::strong_count(&unknown.0) == 1 && unknown.value().is_some()
            }
            _ => false,
        }
    }
}

fn dismantle(first: Term, second: Term) {
    let mut pending = smallvec::SmallVec::<[Term; 8]>::new();
    pending.push(first);
    let mut term = second;
    loop {
        term = match term.0 {
            Repr::Pair(node) | Repr::Extension(node) => match Rc::into_inner(node) {
                Some(mut node) => {
                    let head = mem::take(&mut node.head);
                    if head.is_last_owner() {
                        pending.push(head);
                    }
                    mem::take(&mut node.tail)
                }
                None => Term::NIL,
            },
            Repr::Unknown(unknown) => Rc::into_inner(unknown.0)
                .and_then(|slot| slot.value.into_inner())
                .unwrap_or_default(),
            _ => match pending.pop() {
                Some(next) => next,
                None => return,
            },
        };
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.head.is_last_owner() || self.tail.is_last_owner() {
            dismantle(mem::take(&mut self.head), mem::take(&mut self.tail));
        }
    }
}

impl Unknown {
    #[inline]
    pub(crate) fn new(index: u64) -> Self {
        Self(Rc::new(Slot { index, marks: Cell::new(0), value: OnceCell::new() }))
    }
    /// Its place in the order of birth, unique within a branch.
    #[inline]
    pub(crate) fn index(&self) -> u64 {
        self.0.index
    }
    /// The value in its own cell, which holds in every branch that can reach it.
    #[inline]
    pub(crate) fn value(&self) -> Option<&Term> {
        self.0.value.get()
    }
    #[inline]
    pub(crate) fn set_value(&self, value: Term) {
        let _ = self.0.value.set(value);
    }
    #[inline]
    pub(crate) fn mark(&self, mark: Mark) {
        self.0.marks.set(self.0.marks.get() | mark as u8);
    }
    #[inline]
    pub(crate) fn is_marked(&self, mark: Mark) -> bool {
        self.0.marks.get() & mark as u8 != 0
    }
}

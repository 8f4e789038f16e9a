//! The memory layout of terms. This is the workspace's only unsafe code.
//!
//! A term is one word, and its low three bits are a tag. An odd tag means that the word is the
//! whole term. An even tag means that the rest points to a block that starts with a [`Header`].
//!
//! Invariant: each such word owns one count of a live block, whose type the tag gives.
#![allow(unsafe_code)]

use std::{
    cell::{Cell, OnceCell},
    marker::PhantomData,
    mem::ManuallyDrop,
    num::NonZeroU64,
    ptr,
    rc::Rc,
};

use super::{Symbol, Var, View, symbol::Name};

const TAG_BITS: u32 = 3;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;

const PAIR: u64 = 0; // Node
const EXTENSION: u64 = 4; // Node, whose head is a symbol
const UNKNOWN: u64 = 2; // Slot
const BOXED: u64 = 6; // Boxed
const SMALL_INT: u64 = 1;
const SYMBOL: u64 = 3;
const VAR: u64 = 5;
/// Characters, then the three constants, then unique atoms.
const SCALAR: u64 = 7;

const FALSE: u64 = 1 << 32;
const TRUE: u64 = FALSE + 1;
const EMPTY: u64 = FALSE + 2;
const FIRST_UNIQUE: u64 = FALSE + 3;

/// An immutable tree of data that may hold variables. It is one word, and cloning is cheap.
///
/// ```
/// use kanren_core::{Term, View, sym, term};
///
/// let call = Term::from((sym("f"), 1, "two"));
/// assert_eq!(call, term!((f 1 "two")));
/// assert!(matches!(call.elements().nth(1).map(Term::view), Some(View::Int(1))));
/// ```
#[repr(transparent)]
pub struct Term(NonZeroU64, PhantomData<Rc<()>>);

/// A variable of a running search.
#[derive(Clone)]
#[repr(transparent)]
pub struct Unknown(Term);

/// A reference count above eight bits of flags. No process lives to make 2^56 references.
#[repr(align(8))]
struct Header(Cell<u64>);

const ONE_REFERENCE: u64 = 1 << 8;
const HAS_VAR: u64 = 1;
const HAS_UNKNOWN: u64 = 2;
/// A unique atom or an extension term.
const HAS_SPECIAL: u64 = 64;

/// What some branch has done with an unknown. A mark is never removed, so its absence is a proof.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    /// It is bound in a substitution's trie.
    Mapped = 4,
    /// A domain watches it.
    Watched = 8,
    /// It is part of a pair, or the value of another unknown.
    Embedded = 16,
}

#[repr(C)]
struct Block<T>(Header, T);

type Node = (Term, Term);
/// The index and the value of an unknown.
type Slot = (u64, OnceCell<Term>);

/// An atom that does not fit in a word.
#[derive(PartialEq)]
enum Boxed {
    Int(i64),
    Float(u64),
    Str(Box<str>),
}

impl Term {
    /// The empty list.
    pub const NIL: Self = Self::immediate(EMPTY, SCALAR);

    #[inline]
    const fn immediate(payload: u64, odd_tag: u64) -> Self {
        Self(NonZeroU64::new(payload << TAG_BITS | odd_tag).unwrap(), PhantomData)
    }

    /// `tag` must be the one for `T`, so each caller is next to the list of tags.
    #[inline]
    fn allocate<T>(tag: u64, flags: u64, contents: T) -> Self {
        let block =
            Box::into_raw(Box::new(Block(Header(Cell::new(ONE_REFERENCE | flags)), contents)));
        Self(NonZeroU64::new(block.expose_provenance() as u64 | tag).unwrap(), PhantomData)
    }

    #[inline]
    pub(super) fn int(value: i64) -> Self {
        if value << TAG_BITS >> TAG_BITS == value {
            Self::immediate(value.cast_unsigned(), SMALL_INT)
        } else {
            Self::allocate(BOXED, 0, Boxed::Int(value))
        }
    }

    pub(super) fn float(value: f64) -> Self {
        Self::allocate(BOXED, 0, Boxed::Float(value.to_bits()))
    }

    pub(super) fn string(text: String) -> Self {
        Self::allocate(BOXED, 0, Boxed::Str(text.into()))
    }

    pub(super) fn bool(value: bool) -> Self {
        Self::immediate(if value { TRUE } else { FALSE }, SCALAR)
    }

    pub(super) fn char(value: char) -> Self {
        Self::immediate(value.into(), SCALAR)
    }

    /// `number` is below 2^60.
    pub(crate) fn unique_numbered(number: u64) -> Self {
        Self::immediate(FIRST_UNIQUE + number, SCALAR)
    }

    pub(super) fn symbol(symbol: Symbol) -> Self {
        Self::immediate(ptr::from_ref(symbol.0).expose_provenance() as u64 >> TAG_BITS, SYMBOL)
    }

    pub(super) fn var(var: Var) -> Self {
        Self::immediate(var.0, VAR)
    }

    #[inline]
    pub(super) fn unknown(unknown: Unknown) -> Self {
        unknown.0
    }

    #[inline]
    pub(crate) fn pair(head: Self, tail: Self) -> Self {
        Self::allocate::<Node>(PAIR, head.embed() | tail.embed(), (head, tail))
    }

    pub(super) fn tagged(tag: Symbol, args: Self) -> Self {
        Self::allocate::<Node>(EXTENSION, args.embed() | HAS_SPECIAL, (Self::symbol(tag), args))
    }

    /// Notes that the term is going into a node, and returns the flags that the node inherits.
    #[inline]
    fn embed(&self) -> u64 {
        if let Some(unknown) = self.as_unknown() {
            unknown.mark(Mark::Embedded);
            return HAS_UNKNOWN;
        }
        self.flags() & (HAS_VAR | HAS_UNKNOWN | HAS_SPECIAL)
    }

    #[inline]
    fn tag(&self) -> u64 {
        self.0.get() & TAG_MASK
    }

    #[inline]
    pub(crate) fn is_word(&self) -> bool {
        self.tag() & 1 == 1
    }

    /// The word, if it is the whole term.
    #[inline]
    pub(super) fn as_word(&self) -> Option<u64> {
        self.is_word().then(|| self.0.get())
    }

    /// Tells apart the compound terms that are alive at one time.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "an address fits")]
    pub(crate) fn address(&self) -> usize {
        (self.0.get() & !TAG_MASK) as usize
    }

    /// # Safety
    /// The tag must be one for `T`.
    #[inline]
    unsafe fn contents<T>(&self) -> &T {
        // SAFETY: by the invariant the block is a live `Block<T>` for as long as `self` is.
        unsafe { &(*ptr::with_exposed_provenance::<Block<T>>(self.address())).1 }
    }

    /// # Safety
    /// The tag must be one for `T`, and this must be the last reference.
    #[inline]
    unsafe fn into_contents<T>(self) -> T {
        let block = ptr::with_exposed_provenance_mut(ManuallyDrop::new(self).address());
        // SAFETY: the block came from `Box::into_raw`, and nothing else refers to it.
        unsafe { Box::<Block<T>>::from_raw(block) }.1
    }

    #[inline]
    fn header(&self) -> Option<&Cell<u64>> {
        // SAFETY: every block is `repr(C)` and starts with a header.
        (self.tag() & 1 == 0)
            .then(|| unsafe { &(*ptr::with_exposed_provenance::<Header>(self.address())).0 })
    }

    #[inline]
    fn flags(&self) -> u64 {
        match (self.header(), self.tag()) {
            (Some(header), _) => header.get(),
            (None, VAR) => HAS_VAR,
            (None, SCALAR) if self.0.get() >> TAG_BITS >= FIRST_UNIQUE => HAS_SPECIAL,
            _ => 0,
        }
    }

    #[inline]
    pub(crate) fn has_vars(&self) -> bool {
        self.flags() & HAS_VAR != 0
    }

    #[inline]
    pub(crate) fn has_unknowns(&self) -> bool {
        self.flags() & HAS_UNKNOWN != 0
    }

    /// Whether the term, as written, has no unique atom and no extension term. Takes constant time.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.flags() & HAS_SPECIAL == 0
    }

    /// The halves of a pair, or the tag and the arguments of an extension term.
    #[inline]
    pub(crate) fn parts(&self) -> Option<(&Self, &Self)> {
        // SAFETY: the tag is checked.
        let node =
            matches!(self.tag(), PAIR | EXTENSION).then(|| unsafe { self.contents::<Node>() })?;
        Some((&node.0, &node.1))
    }

    /// The head and the tail, if this is a pair.
    #[inline]
    pub fn as_pair(&self) -> Option<(&Self, &Self)> {
        if self.tag() == PAIR { self.parts() } else { None }
    }

    /// The unknown, if this is one.
    #[inline]
    pub fn as_unknown(&self) -> Option<&Unknown> {
        // SAFETY: `Unknown` is a transparent wrapper of a term with this tag.
        (self.tag() == UNKNOWN).then(|| unsafe { &*ptr::from_ref(self).cast() })
    }

    #[inline]
    fn as_boxed(&self) -> Option<&Boxed> {
        // SAFETY: the tag is checked.
        (self.tag() == BOXED).then(|| unsafe { self.contents() })
    }

    /// The outermost layer of the term, to match on.
    #[inline]
    pub fn view(&self) -> View<'_> {
        // SAFETY: called only on words made by `symbol`, from an aligned `&'static Name`.
        let symbol =
            |term: &Self| Symbol(unsafe { &*ptr::with_exposed_provenance::<Name>(term.address()) });
        if let Some((head, tail)) = self.parts() {
            return if self.tag() == PAIR {
                View::Pair(head, tail)
            } else {
                View::Extension(symbol(head), tail)
            };
        } else if let Some(unknown) = self.as_unknown() {
            return View::Unknown(unknown);
        }
        match (self.as_boxed(), self.tag(), self.0.get() >> TAG_BITS) {
            (Some(Boxed::Int(value)), ..) => View::Int(*value),
            (Some(Boxed::Float(bits)), ..) => View::Float(f64::from_bits(*bits)),
            (Some(Boxed::Str(text)), ..) => View::Str(text),
            (_, SMALL_INT, _) => View::Int(self.0.get().cast_signed() >> TAG_BITS),
            (_, SYMBOL, _) => View::Symbol(symbol(self)),
            (_, VAR, number) => View::Var(Var(number)),
            (_, _, value @ (FALSE | TRUE)) => View::Bool(value == TRUE),
            (_, _, number @ FIRST_UNIQUE..) => View::Unique(number - FIRST_UNIQUE),
            (_, _, code) => {
                u32::try_from(code).ok().and_then(char::from_u32).map_or(View::Nil, View::Char)
            }
        }
    }

    /// Whether these are equal atoms, or one and the same variable or compound term: `eqv?`.
    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        self.0 == other.0 || (self.tag() == BOXED && self.is_boxed_as(other))
    }

    #[inline(never)]
    fn is_boxed_as(&self, other: &Self) -> bool {
        self.as_boxed() == other.as_boxed()
    }

    /// Gives up this reference, unless it is the last.
    #[inline]
    fn release_if_shared(self) -> Option<ManuallyDrop<Self>> {
        let this = ManuallyDrop::new(self);
        let header = this.header()?;
        if header.get() < 2 * ONE_REFERENCE {
            return Some(this);
        }
        header.set(header.get() - ONE_REFERENCE);
        None
    }

    /// Frees a block and all that only it refers to, without recursion.
    ///
    /// # Safety
    /// `last` must be the last reference to a block.
    unsafe fn free(mut last: ManuallyDrop<Self>) {
        let mut pending = smallvec::SmallVec::<[_; 8]>::new();
        loop {
            let term = ManuallyDrop::into_inner(last);
            // SAFETY: the tags are matched, and only last references get here or into `pending`.
            let (first, second) = unsafe {
                match term.tag() {
                    UNKNOWN => {
                        (term.into_contents::<Slot>().1.into_inner().unwrap_or_default(), Self::NIL)
                    }
                    BOXED => {
                        term.into_contents::<Boxed>();
                        (Self::NIL, Self::NIL)
                    }
                    _ => term.into_contents::<Node>(),
                }
            };
            last = match (first.release_if_shared(), second.release_if_shared()) {
                (Some(first), Some(second)) => {
                    pending.push(second);
                    first
                }
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => match pending.pop() {
                    Some(next) => next,
                    None => return,
                },
            };
        }
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::NIL
    }
}

impl Clone for Term {
    #[inline]
    fn clone(&self) -> Self {
        if let Some(header) = self.header() {
            header.set(header.get() + ONE_REFERENCE);
        }
        Self(self.0, PhantomData)
    }
}

impl Drop for Term {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = Self(self.0, PhantomData).release_if_shared() {
            // SAFETY: it is the last reference, and `self` is not used again.
            unsafe { Self::free(last) }
        }
    }
}

impl Unknown {
    #[inline]
    pub(crate) fn new(index: u64) -> Self {
        Self(Term::allocate::<Slot>(UNKNOWN, HAS_UNKNOWN, (index, OnceCell::new())))
    }

    /// The unknown as a term.
    #[inline]
    pub fn as_term(&self) -> &Term {
        &self.0
    }

    #[inline]
    fn block(&self) -> &Block<Slot> {
        // SAFETY: an `Unknown` always has the tag for a `Slot`.
        unsafe { &*ptr::with_exposed_provenance(self.0.address()) }
    }

    /// Its place in the order of birth, unique within a branch.
    #[inline]
    pub(crate) fn index(&self) -> u64 {
        self.block().1.0
    }

    /// Its own cell. A value there holds in every branch that can reach the unknown.
    #[inline]
    pub(crate) fn cell(&self) -> &OnceCell<Term> {
        &self.block().1.1
    }

    #[inline]
    pub(crate) fn mark(&self, mark: Mark) {
        self.block().0.0.update(|header| header | mark as u64);
    }

    #[inline]
    pub(crate) fn is_marked(&self, mark: Mark) -> bool {
        self.block().0.0.get() & mark as u64 != 0
    }
}

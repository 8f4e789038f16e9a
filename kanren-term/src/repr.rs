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
    process, ptr,
    rc::Rc,
};

use crate::{Symbol, Var, View, symbol::Name};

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
/// use kanren_term::{Term, View, cons, sym};
///
/// let call = Term::from((sym("f"), 1, "two"));
/// assert_eq!(call, cons(sym("f"), (1, "two")));
/// assert!(matches!(call.elements().nth(1).map(Term::view), Some(View::Int(1))));
/// ```
///
/// Its counts of references are not atomic, so it can be neither sent to another thread nor shared.
///
/// ```compile_fail,E0277
/// fn send(_: impl Send) {}
/// send(kanren_term::Term::NIL);
/// ```
///
/// ```compile_fail,E0277
/// fn share(_: impl Sync) {}
/// share(kanren_term::Term::NIL);
/// ```
#[repr(transparent)]
pub struct Term(NonZeroU64, PhantomData<Rc<()>>);

/// A variable of a running search.
#[derive(Clone)]
#[repr(transparent)]
pub struct Unknown(Term);

/// A reference count above eight bits of flags.
#[repr(align(8))]
struct Header(Cell<u64>);

const ONE_REFERENCE: u64 = 1 << 8;
const HAS_VAR: u64 = 1;
const HAS_UNKNOWN: u64 = 2;
/// A unique atom or an extension term.
const HAS_SPECIAL: u64 = 64;

/// What some branch has done with an unknown. A mark is never removed, so its absence is a proof.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Mark {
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
    pub const NIL: Self = Self::immediate::<SCALAR>(EMPTY);

    /// Any payload is safe with these tags. That of a symbol is not among them: it is an address.
    #[inline]
    const fn immediate<const TAG: u64>(payload: u64) -> Self {
        const { assert!(matches!(TAG, SMALL_INT | VAR | SCALAR)) };
        Self(NonZeroU64::new(payload << TAG_BITS | TAG).unwrap(), PhantomData)
    }

    /// # Safety
    /// `tag` must be one for `T`.
    #[inline]
    unsafe fn allocate<T>(tag: u64, flags: u64, contents: T) -> Self {
        let block =
            Box::into_raw(Box::new(Block(Header(Cell::new(ONE_REFERENCE | flags)), contents)));
        Self(NonZeroU64::new(block.expose_provenance() as u64 | tag).unwrap(), PhantomData)
    }

    #[inline]
    pub(crate) fn int(value: i64) -> Self {
        if value << TAG_BITS >> TAG_BITS == value {
            Self::immediate::<SMALL_INT>(value.cast_unsigned())
        } else {
            // SAFETY: the tag is one for what the block holds.
            unsafe { Self::allocate(BOXED, 0, Boxed::Int(value)) }
        }
    }

    pub(crate) fn float(value: f64) -> Self {
        // SAFETY: the tag is one for what the block holds.
        unsafe { Self::allocate(BOXED, 0, Boxed::Float(value.to_bits())) }
    }

    pub(crate) fn string(text: String) -> Self {
        // SAFETY: the tag is one for what the block holds.
        unsafe { Self::allocate(BOXED, 0, Boxed::Str(text.into())) }
    }

    pub(crate) fn bool(value: bool) -> Self {
        Self::immediate::<SCALAR>(if value { TRUE } else { FALSE })
    }

    pub(crate) fn char(value: char) -> Self {
        Self::immediate::<SCALAR>(value.into())
    }

    /// `number` is below 2^60.
    #[doc(hidden)]
    pub fn unique_numbered(number: u64) -> Self {
        Self::immediate::<SCALAR>(FIRST_UNIQUE + number)
    }

    pub(crate) fn symbol(symbol: Symbol) -> Self {
        let address = ptr::from_ref(symbol.0).expose_provenance() as u64;
        Self(NonZeroU64::new(address | SYMBOL).unwrap(), PhantomData)
    }

    pub(crate) fn var(var: Var) -> Self {
        Self::immediate::<VAR>(var.0)
    }

    #[inline]
    pub(crate) fn unknown(unknown: Unknown) -> Self {
        unknown.0
    }

    #[inline]
    #[doc(hidden)]
    pub fn pair(head: Self, tail: Self) -> Self {
        // SAFETY: the tag is one for what the block holds.
        unsafe { Self::allocate::<Node>(PAIR, head.embed() | tail.embed(), (head, tail)) }
    }

    pub(crate) fn tagged(tag: Symbol, args: Self) -> Self {
        // SAFETY: the tag is one for what the block holds.
        unsafe {
            Self::allocate::<Node>(EXTENSION, args.embed() | HAS_SPECIAL, (Self::symbol(tag), args))
        }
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
    #[doc(hidden)]
    pub fn is_word(&self) -> bool {
        self.tag() & 1 == 1
    }

    /// The word, if it is the whole term.
    #[inline]
    pub(crate) fn as_word(&self) -> Option<u64> {
        self.is_word().then(|| self.0.get())
    }

    /// Tells apart the compound terms that are alive at one time.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "an address fits")]
    #[doc(hidden)]
    pub fn address(&self) -> usize {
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
    #[doc(hidden)]
    pub fn has_vars(&self) -> bool {
        self.flags() & HAS_VAR != 0
    }

    #[inline]
    #[doc(hidden)]
    pub fn has_unknowns(&self) -> bool {
        self.flags() & HAS_UNKNOWN != 0
    }

    /// Whether the term, as written, has no unique atom and no extension term. Takes constant time.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.flags() & HAS_SPECIAL == 0
    }

    /// The halves of a pair, or the tag and the arguments of an extension term.
    #[inline]
    #[doc(hidden)]
    pub fn parts(&self) -> Option<(&Self, &Self)> {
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

    /// # Safety
    /// The tag must be that of a symbol.
    #[inline]
    unsafe fn name(&self) -> Symbol {
        debug_assert_eq!(self.tag(), SYMBOL);
        // SAFETY: `symbol` makes every such word, from an aligned `&'static Name`.
        Symbol(unsafe { &*ptr::with_exposed_provenance::<Name>(self.address()) })
    }

    /// The outermost layer of the term, to match on.
    #[inline]
    pub fn view(&self) -> View<'_> {
        if let Some((head, tail)) = self.parts() {
            return if self.tag() == PAIR {
                View::Pair(head, tail)
            } else {
                // SAFETY: `tagged` makes every extension term, with a symbol as its head.
                View::Extension(unsafe { head.name() }, tail)
            };
        } else if let Some(unknown) = self.as_unknown() {
            return View::Unknown(unknown);
        }
        match (self.as_boxed(), self.tag(), self.0.get() >> TAG_BITS) {
            (Some(Boxed::Int(value)), ..) => View::Int(*value),
            (Some(Boxed::Float(bits)), ..) => View::Float(f64::from_bits(*bits)),
            (Some(Boxed::Str(text)), ..) => View::Str(text),
            (_, SMALL_INT, _) => View::Int(self.0.get().cast_signed() >> TAG_BITS),
            // SAFETY: the tag is checked.
            (_, SYMBOL, _) => View::Symbol(unsafe { self.name() }),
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
            // The optimiser can fold a loop that forgets 2^56 clones. A count that wrapped would
            // free a live block, so this ends the process, as `Rc` does.
            header.set(header.get().checked_add(ONE_REFERENCE).unwrap_or_else(|| process::abort()));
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
    #[doc(hidden)]
    pub fn new(index: u64) -> Self {
        // SAFETY: the tag is the one for a `Slot`.
        Self(unsafe { Term::allocate::<Slot>(UNKNOWN, HAS_UNKNOWN, (index, OnceCell::new())) })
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
    #[doc(hidden)]
    pub fn index(&self) -> u64 {
        self.block().1.0
    }

    /// Its own cell. A value there holds in every branch that can reach the unknown.
    #[inline]
    #[doc(hidden)]
    pub fn cell(&self) -> &OnceCell<Term> {
        &self.block().1.1
    }

    #[inline]
    #[doc(hidden)]
    pub fn mark(&self, mark: Mark) {
        self.block().0.0.update(|header| header | mark as u64);
    }

    #[inline]
    #[doc(hidden)]
    pub fn is_marked(&self, mark: Mark) -> bool {
        self.block().0.0.get() & mark as u64 != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{cons, sym};

    #[test]
    fn every_kind_of_block_is_freed_once() {
        let unknown = Unknown::new(0);
        let shared = cons(Term::from(i64::MAX), (1.5, "text", sym("name")));
        unknown.cell().set(Term::extension("tag", [&shared, &shared])).unwrap();
        let holder = cons(&unknown, &shared);
        drop(unknown);
        assert_eq!(shared.header().unwrap().get() / ONE_REFERENCE, 4);
        drop(holder);
        assert_eq!(shared.header().unwrap().get() / ONE_REFERENCE, 1);
        assert_eq!(shared.to_string(), r#"(9223372036854775807 1.5 "text" name)"#);
    }

    #[test]
    fn a_count_that_would_wrap_ends_the_process() {
        const CHILD: &str = "KANREN_WRAP_THE_COUNT";
        if std::env::var_os(CHILD).is_some() {
            let term = cons(1, 2);
            term.header().unwrap().update(|header| header | !(ONE_REFERENCE - 1));
            return std::mem::forget((term.clone(), term));
        }
        let mut child = process::Command::new(std::env::current_exe().unwrap());
        let ran = child.args(["a_count_that_would_wrap"]).env(CHILD, "1").output().unwrap();
        assert!(!ran.status.success());
        assert!(
            !String::from_utf8_lossy(&ran.stdout).contains("test result"),
            "it must not unwind"
        );
    }
}

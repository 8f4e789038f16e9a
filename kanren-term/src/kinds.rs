//! Sets of the kinds of term.

use std::{
    fmt,
    ops::{BitAnd, BitOr, Not},
};

use crate::{Term, View};

/// A set of kinds of term, such as "a pair or the empty list". Every ground term has one kind.
///
/// Domains tell each other through these what an unknown can still be:
/// see `Context::restrict`.
///
/// ```
/// use kanren_term::Kinds;
///
/// let list = Kinds::NIL | Kinds::PAIR;
/// assert_eq!(list & !Kinds::PAIR, Kinds::NIL);
/// assert!((list & Kinds::NUMBER).is_empty());
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kinds(u32);

/// In the order of their bits. Each later bit is the tag of some extension terms.
const NAMES: [&str; 9] =
    ["nil", "bool", "int", "float", "char", "string", "symbol", "unique", "pair"];

impl Kinds {
    /// No kind: no term is in it.
    pub const NONE: Self = Self(0);
    /// The empty list.
    pub const NIL: Self = Self(1);
    /// `#t` and `#f`.
    pub const BOOL: Self = Self(1 << 1);
    /// Integers.
    pub const INT: Self = Self(1 << 2);
    /// Floats.
    pub const FLOAT: Self = Self(1 << 3);
    /// Characters.
    pub const CHAR: Self = Self(1 << 4);
    /// Strings.
    pub const STRING: Self = Self(1 << 5);
    /// Symbols.
    pub const SYMBOL: Self = Self(1 << 6);
    /// Atoms that equal only themselves, such as noms.
    pub const UNIQUE: Self = Self(1 << 7);
    /// Pairs.
    pub const PAIR: Self = Self(1 << 8);
    /// Extension terms with any tag. See `Context::kind_of_tag`.
    pub const EXTENSION: Self = Self(u32::MAX << NAMES.len());
    /// Integers and floats.
    pub const NUMBER: Self = Self::INT.union(Self::FLOAT);
    /// The terms that have other terms inside.
    pub const COMPOUND: Self = Self::PAIR.union(Self::EXTENSION);
    /// Every kind.
    pub const ANY: Self = Self(u32::MAX);

    /// How many tags have a kind to themselves. All later ones share the last bit.
    #[doc(hidden)]
    pub const OWN_TAGS: usize = u32::BITS as usize - NAMES.len() - 1;

    /// The kind of a solver's extension terms with its tag at `position`.
    #[doc(hidden)]
    pub fn tag(position: usize) -> Self {
        Self(1 << (NAMES.len() + position.min(Self::OWN_TAGS)))
    }

    /// What the outermost layer of `term` shows: any kind for a variable, and
    /// [`EXTENSION`](Self::EXTENSION) whatever the tag.
    #[inline]
    pub fn of(term: &Term) -> Self {
        match term.view() {
            View::Nil => Self::NIL,
            View::Bool(_) => Self::BOOL,
            View::Int(_) => Self::INT,
            View::Float(_) => Self::FLOAT,
            View::Char(_) => Self::CHAR,
            View::Str(_) => Self::STRING,
            View::Symbol(_) => Self::SYMBOL,
            View::Unique(_) => Self::UNIQUE,
            View::Pair(..) => Self::PAIR,
            View::Extension(..) => Self::EXTENSION,
            View::Var(_) | View::Unknown(_) => Self::ANY,
        }
    }

    /// `|`, for constants.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether there is no kind in it.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether each of its kinds is in `other`.
    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// Whether some kind is in both.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl Not for Kinds {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl fmt::Debug for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = NAMES.into_iter().enumerate().filter(|(bit, _)| self.0 >> bit & 1 == 1);
        let extension = self.meets(Self::EXTENSION).then_some("extension");
        f.debug_set().entries(plain.map(|(_, name)| name).chain(extension)).finish()
    }
}

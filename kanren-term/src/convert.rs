//! Rust values as terms. Tuples, arrays, slices and vectors become lists.

use std::num::TryFromIntError;

use crate::{Symbol, Term, Unknown, Var, list};

macro_rules! from {
    ($($($source:ty),+ => |$value:pat_param| $term:expr;)*) => {$($(
        impl From<$source> for Term {
            #[inline]
            fn from($value: $source) -> Self {
                $term
            }
        }
    )+)*};
}

from! {
    () => |()| Self::NIL;
    bool => |value| Self::bool(value);
    char => |value| Self::char(value);
    i64 => |value| Self::int(value);
    i8, i16, i32, u8, u16, u32 => |value| Self::int(value.into());
    // Floats are compared by their bits, so all NaNs become one.
    f64 => |value| Self::float(if value.is_nan() { f64::NAN } else { value });
    f32 => |value| f64::from(value).into();
    String => |text| Self::string(text);
    &str => |text| Self::string(text.to_owned());
    Symbol => |symbol| Self::symbol(symbol);
    Var => |var| Self::var(var);
    Unknown => |unknown| Self::unknown(unknown);
}

impl<T: Clone + Into<Self>> From<&T> for Term {
    #[inline]
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

impl<T: Into<Self>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Self {
        list(items)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Self {
        list(items)
    }
}

impl<T: Clone + Into<Self>> From<&[T]> for Term {
    fn from(items: &[T]) -> Self {
        list(items.iter().cloned())
    }
}

impl<T: Into<Self>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        list(items)
    }
}

macro_rules! try_from_wide {
    ($($source:ty),*) => {$(
        impl TryFrom<$source> for Term {
            type Error = TryFromIntError;

            fn try_from(value: $source) -> Result<Self, TryFromIntError> {
                i64::try_from(value).map(Self::int)
            }
        }
    )*};
}

try_from_wide!(u64, usize, isize, i128, u128);

macro_rules! from_tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Into<Self>, $($rest: Into<Self>),*> From<($first, $($rest,)*)> for Term {
            #[allow(non_snake_case)]
            fn from(($first, $($rest,)*): ($first, $($rest,)*)) -> Self {
                list([Into::<Self>::into($first), $($rest.into()),*])
            }
        }
        from_tuples!($($rest)*);
    };
}

from_tuples!(A B C D E F G H I J K L);

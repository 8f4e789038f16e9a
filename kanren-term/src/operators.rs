//! `+`, `-` and `*` on variables and terms. They compute nothing: `2 * x` is the list `(* 2 x)`,
//! for the goal constructors of an arithmetic domain to read. Rust allows them only in this crate.

use std::ops::{Add, Mul, Neg, Sub};

use crate::{Term, Var, sym};

macro_rules! operators {
    (@binary $operand:ty, $trait:ident $method:ident $name:literal) => {
        #[doc = concat!("The list `(", $name, " self other)`.")]
        impl<T: Into<Term>> $trait<T> for $operand {
            type Output = Term;

            fn $method(self, other: T) -> Term {
                (sym($name), self, other).into()
            }
        }

        #[doc = concat!("The list `(", $name, " self other)`.")]
        impl $trait<$operand> for i64 {
            type Output = Term;

            fn $method(self, other: $operand) -> Term {
                (sym($name), self, other).into()
            }
        }
    };
    ($($operand:ty),*) => {$(
        operators!(@binary $operand, Add add "+");
        operators!(@binary $operand, Sub sub "-");
        operators!(@binary $operand, Mul mul "*");

        /// The list `(- self)`.
        impl Neg for $operand {
            type Output = Term;

            fn neg(self) -> Term {
                (sym("-"), self).into()
            }
        }
    )*};
}

operators!(Var, Term);

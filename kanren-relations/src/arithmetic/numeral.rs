//! Numerals, and bounds on their lengths. The bounds are what makes searches end.

use kanren_core::{Term, conde, cons, eq, fresh, list, matche, relation, term};

/// The numeral for `number`: `build-num` in scripts.
pub fn build_num(number: u64) -> Term {
    let bits = u64::BITS - number.leading_zeros();
    list((0..bits).map(|place| u8::from(number >> place & 1 == 1)))
}

/// The number for `numeral`, if that is ground, well formed and fits.
pub fn read_num(numeral: &Term) -> Option<u64> {
    let number = numeral
        .to_vec()?
        .iter()
        .try_rfold(0_u64, |high, bit| high.checked_mul(2)?.checked_add_signed(bit.as_int()?))?;
    (build_num(number) == *numeral).then_some(number)
}

relation! {
    /// `n > 0`.
    pub fn poso(n) { fresh!(|bit, rest| eq(n, cons(bit, rest))) }

    /// `n > 1`: `>1o` in scripts.
    pub fn above_oneo(n) { fresh!(|low, next, rest| eq(n, term!((,low ,next . ,rest)))) }

    /// `n = 2 * half + bit`.
    pub(super) fn halveo(n, half, bit) {
        conde! {
            [eq(bit, 0), eq(n, ()), eq(half, ())],
            [eq(bit, 0), eq(n, cons(0, half)), poso(half)],
            [eq(bit, 1), eq(n, cons(1, half))],
        }
    }

    /// The numerals are equally long.
    pub(super) fn as_longo(n, m) {
        matche! { (n, m);
            (() ()) => [],
            ((1) (1)) => [],
            ((_ . ,x) (_ . ,y)) => [poso(x), poso(y), as_longo(x, y)],
        }
    }

    pub(super) fn shortero(n, m) {
        matche! { (n, m);
            (() (_ . _)) => [],
            ((1) (_ _ . _)) => [],
            ((_ . ,x) (_ . ,y)) => [poso(x), poso(y), shortero(x, y)],
        }
    }

    pub(super) fn no_longero(n, m) { conde!([as_longo(n, m)], [shortero(n, m)]) }

    /// `rest` is `items` without as many elements as `count` has. One answer if that is known.
    pub(super) fn dropo(count, items, rest) {
        matche! { (count, items);
            (() ,{rest}) => [],
            ((_ . ,fewer) (_ . ,later)) => [dropo(fewer, later, rest)],
        }
    }
}

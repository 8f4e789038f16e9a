//! Logarithms and powers.

use kanren_core::{conde, cons, eq, fresh, matche, relation};

use super::{
    add::pluso,
    compare::belowo,
    multiply::mulo,
    numeral::{above_oneo, dropo, no_longero, poso},
};
use crate::lists::appendo;

relation! {
    /// `n = base ^ exponent + remainder`.
    ///
    /// If `base > 1`, the exponent is the largest that fits. The bases 0 and 1 take any positive
    /// exponent, and `1 ^ 0` takes no remainder. `0 ^ 0` has no value.
    pub fn logo(n, base, exponent, remainder) {
        matche! { (base, exponent);
            (() (_ . _)) => [eq(remainder, n)],
            ((1) ()) => [eq(n, [1]), eq(remainder, ())],
            ((1) (_ . _)) => [pluso(remainder, [1], n)],
            ((_ _ . _) ()) => [poso(n), first_powero(n, base, remainder)],
            ((_ _ . _) (_ . _)) => [fresh!(|tally, power, longest, next|
                no_longero(base, n),
                tallyo([1], exponent, n, tally),
                powero(base, tally, n, base, power),
                appendo(power, base, longest),
                no_longero(n, longest),
                pluso(power, remainder, n),
                mulo(power, base, next),
                belowo(n, next))],
        }
    }

    /// `base ^ exponent = n`.
    pub fn expo(base, exponent, n) { logo(n, base, exponent, ()) }

    /// `n = 1 + remainder` and `n < base`. The comparison of lengths goes in step over all three,
    /// so that any of them bounds the addition.
    fn first_powero(n, base, remainder) {
        fresh!(|| in_stepo(remainder, n, base), pluso([1], remainder, n), belowo(n, base))
    }

    /// `n` is as long as `less` or one longer, and `base` is at least as long as `n`.
    fn in_stepo(less, n, base) {
        matche! { (less, n, base);
            (() (1) (_ . _)) => [],
            ((1) (1) (_ . _)) => [],
            ((_ . ,x) (_ . ,y) (_ . ,z)) => [poso(y), in_stepo(x, y, z)],
        }
    }

    /// `tally` has `exponent - count` elements, and `room` has more. Counting up from a known
    /// `count` ends if either `exponent` or `room` is known.
    fn tallyo(count, exponent, room, tally) {
        conde! {
            [eq(exponent, count), eq(tally, ())],
            [fresh!(|bit, less_room, more, next, unused|
                above_oneo(room),
                eq(room, cons(bit, less_room)),
                eq(tally, cons(1, more)),
                pluso([1], count, next),
                dropo(next, exponent, unused),
                tallyo(next, exponent, less_room, more))],
        }
    }

    /// `power` is `so_far` times `base`, once for each element of `tally`. It stops early at a
    /// product that must be longer than `room`.
    fn powero(base, tally, room, so_far, power) {
        matche! { (tally, base);
            (() _) => [eq(power, so_far)],
            ((_ . ,more) (_ . ,high)) => [fresh!(|left, unused, next|
                dropo(so_far, room, left),
                dropo(high, left, unused),
                mulo(base, so_far, next),
                powero(base, more, room, next, power))],
        }
    }
}

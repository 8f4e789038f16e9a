//! Multiplication, by shifting and adding.

use kanren_core::{conde, cons, eq, fresh, matche, relation};

use super::{
    add::pluso,
    numeral::{as_longo, dropo, halveo, poso},
};

relation! {
    /// `n * m = product`: `*o` in scripts.
    pub fn mulo(n, m, product) {
        matche! { (n, m, product);
            (() _ ()) => [],
            ((_ . _) () ()) => [],
            ((1) (_ . _) ,{m}) => [],
            ((_ _ . _) (1) ,{n}) => [],
            ((_ _ . _) (_ _ . _) _) => [lengthso(n, m, product), accumulateo(n, m, (), product)],
        }
    }

    /// `product` is as long as `n` and `m` together, or one shorter. This fixes all three lengths,
    /// in finitely many ways if that of `product` is known or both others are.
    fn lengthso(n, m, product) {
        fresh!(|low, high, rest, extra, top|
            eq(n, cons(low, high)),
            dropo(high, product, rest),
            conde!([eq(rest, top)], [eq(rest, cons(extra, top))]),
            as_longo(m, top))
    }

    /// `n * m + carried = total`, from the lowest bit up, so that each bit of `total` prunes.
    fn accumulateo(n, m, carried, total) {
        matche! { (n, total);
            ((1) _) => [pluso(carried, m, total)],
            ((,bit . ,high) (,low . ,rest)) => [poso(high), fresh!(|half|
                conde! {
                    [eq(bit, 0), halveo(carried, half, low)],
                    [eq(bit, 1), pluso(carried, m, cons(low, half))],
                },
                accumulateo(high, m, half, rest))],
        }
    }
}

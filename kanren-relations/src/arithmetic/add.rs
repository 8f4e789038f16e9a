//! A ripple-carry adder. It takes all three numerals apart in step, so any of them bounds it.

use kanren_core::{conde, eq, fresh, matche, relation};

use super::numeral::{above_oneo, poso};

relation! {
    /// `n + m = sum`.
    pub fn pluso(n, m, sum) { addo(0, n, m, sum) }

    /// `n - m = difference`.
    pub fn minuso(n, m, difference) { pluso(m, difference, n) }

    /// `carry + n + m = sum`. The clauses differ in whether each summand is 0, 1 or more.
    fn addo(carry, n, m, sum) {
        matche! { (carry, n, m, sum);
            (0 ,same () ,same) => [],
            (0 () ,same ,same) => [poso(m)],
            (1 _ () _) => [addo(0, n, [1], sum)],
            (1 () (_ . _) _) => [addo(0, [1], m, sum)],
            (_ (1) (1) (,{carry} 1)) => [conde!([eq(carry, 0)], [eq(carry, 1)])],
            (_ (1) _ _) => [add_columno(carry, n, m, sum)],
            (_ (_ _ . _) (1) _) => [add_columno(carry, m, n, sum)],
            _ => [above_oneo(n), add_columno(carry, n, m, sum)],
        }
    }

    /// The same for `n > 0` and `m > 1`.
    fn add_columno(carry, n, m, sum) {
        matche! { (n, m, sum);
            ((,a . ,x) (,b . ,y) (,c . ,z)) => [
                poso(y),
                poso(z),
                fresh!(|next| full_addero(carry, a, b, c, next), addo(next, x, y, z)),
            ],
        }
    }

    /// `carry + a + b = low + 2 * high`, for bits.
    fn full_addero(carry, a, b, low, high) {
        conde((0..8_u8).map(|bits| {
            let total = bits.count_ones();
            [eq((carry, a, b, low, high), (bits & 1, bits >> 1 & 1, bits >> 2, total & 1, total >> 1))]
        }))
    }
}

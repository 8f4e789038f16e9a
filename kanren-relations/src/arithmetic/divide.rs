//! Long division, one bit of the quotient at a time.

use kanren_core::{conde, cons, eq, fresh, relation};

use super::{
    add::pluso,
    compare::{belowo, lto},
    numeral::{halveo, no_longero, poso},
};

relation! {
    /// `n = m * quotient + remainder`, and `remainder < m`: `/o` in scripts.
    pub fn divo(n, m, quotient, remainder) {
        conde! {
            [eq(quotient, ()), eq(remainder, n), lto(n, m)],
            // Without these two bounds, the division could try ever longer numerals in vain.
            [poso(quotient), no_longero(m, n), belowo(remainder, m), long_divo(n, m, quotient, remainder)],
        }
    }

    /// Ends if the length of `m` is known, and that of `n` or of `quotient`.
    fn long_divo(n, m, quotient, remainder) {
        conde! {
            [eq(quotient, ()), eq(remainder, n), belowo(n, m)],
            [fresh!(|high, bit, high_quotient, digit, left_over, brought_down|
                eq(n, cons(bit, high)),
                eq(quotient, cons(digit, high_quotient)),
                // Nothing may branch before this, or each branch would divide anew.
                long_divo(high, m, high_quotient, left_over),
                halveo(n, high, bit),
                halveo(quotient, high_quotient, digit),
                halveo(brought_down, left_over, bit),
                conde! {
                    [eq(digit, 0), eq(remainder, brought_down), belowo(remainder, m)],
                    [eq(digit, 1), pluso(remainder, m, brought_down)],
                })],
        }
    }
}

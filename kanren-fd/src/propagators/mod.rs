//! The propagators that come with the crate.

pub(crate) mod global;
pub(crate) mod linear;
pub(crate) mod nonlinear;

/// `dividend / divisor`, rounded down. A 128-bit division is slow, and most coefficients are 1.
#[inline]
fn divide_down(dividend: i128, divisor: i128) -> i128 {
    match divisor {
        1 => dividend,
        2.. => dividend.div_euclid(divisor),
        _ => divide_down(-dividend, -divisor),
    }
}

#[inline]
fn divide_up(dividend: i128, divisor: i128) -> i128 {
    -divide_down(-dividend, divisor)
}

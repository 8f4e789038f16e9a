//! The order of numbers.

use kanren_core::{conde, eq, fresh, matche, relation};

use super::{
    add::pluso,
    numeral::{as_longo, poso, shortero},
};

relation! {
    /// `n < m`: `<o` in scripts.
    pub fn lto(n, m) {
        conde!([shortero(n, m)], [as_longo(n, m), fresh!(|gap| poso(gap), pluso(n, gap, m))])
    }

    /// `n <= m`: `<=o` in scripts.
    pub fn leo(n, m) { conde!([eq(n, m)], [lto(n, m)]) }

    /// `n < m`, leaving open the bits below the highest one that differs. So if `m` is known, its
    /// answers grow with the length of `m` and not with its value.
    pub(super) fn belowo(n, m) {
        matche! { (n, m);
            (() (_ . _)) => [],
            ((1) (_ _ . _)) => [],
            ((0 . ,high) (1 . ,high)) => [poso(high)],
            ((_ . ,x) (_ . ,y)) => [poso(x), belowo(x, y)],
        }
    }
}

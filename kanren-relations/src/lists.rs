//! Lists, and goals that repeat.

use kanren_core::{Goal, conde, cons, defer, disj, eq, fresh, matche, relation, succeed};
use kanren_tree::neq;

relation! {
    /// `pair` is `(head . tail)`.
    pub fn conso(head, tail, pair) { eq(pair, cons(head, tail)) }

    /// `head` is the head of `pair`.
    pub fn caro(pair, head) { fresh!(|tail| eq(pair, cons(head, tail))) }

    /// `tail` is the tail of `pair`.
    pub fn cdro(pair, tail) { fresh!(|head| eq(pair, cons(head, tail))) }

    /// `term` is the empty list.
    pub fn nullo(term) { eq(term, ()) }

    /// `whole` is the list `front` followed by `back`.
    pub fn appendo(front, back, whole) {
        conde! {
            [eq(front, ()), eq(back, whole)],
            [fresh!(|x, xs, rest| eq(front, cons(x, xs)), eq(whole, cons(x, rest)), appendo(xs, back, rest))],
        }
    }

    /// `item` is an element of `items`. Succeeds once for each place where it is.
    pub fn membero(item, items) {
        fresh!(|head, tail| eq(items, cons(head, tail)), conde!([eq(head, item)], [membero(item, tail)]))
    }

    /// `rest` is `items` without the first `item`, if it has one. Uses `=/=`.
    pub fn rembero(item, items, rest) {
        conde! {
            [eq(items, ()), eq(rest, ())],
            [eq(items, cons(item, rest))],
            [fresh!(|head, tail, others|
                eq(items, cons(head, tail)), neq(head, item), eq(rest, cons(head, others)), rembero(item, tail, others))],
        }
    }

    /// `reversed` is `items` backwards. Ends if either has a known length.
    pub fn reverseo(items, reversed) {
        fresh!(|| same_lengtho(items, reversed), reverse_ontoo(items, (), reversed))
    }

    fn reverse_ontoo(items, done, reversed) {
        matche! { items;
            () => [eq(done, reversed)],
            (,head . ,tail) => [reverse_ontoo(tail, cons(head, done), reversed)],
        }
    }

    fn same_lengtho(left, right) {
        matche! { (left, right);
            (() ()) => [],
            ((_ . ,lefts) (_ . ,rights)) => [same_lengtho(lefts, rights)],
        }
    }

    /// `shuffled` is `items` in some order. Succeeds once for each permutation of the places.
    /// Ends if either has a known length.
    pub fn permuteo(items, shuffled) {
        fresh!(|| same_lengtho(items, shuffled), draw_allo(items, shuffled))
    }

    fn draw_allo(items, drawn) {
        matche! { drawn;
            () => [eq(items, ())],
            (,first . ,later) => [fresh!(|left| drawo(first, items, left), draw_allo(left, later))],
        }
    }

    fn drawo(item, items, left) {
        matche! { (items, left);
            ((,{item} . ,tail) ,tail) => [],
            ((,head . ,tail) (,head . ,others)) => [drawo(item, tail, others)],
        }
    }

    /// The elements of the list `items` all differ. Uses `=/=`.
    pub fn all_diffo(items) {
        matche! { items;
            () => [],
            (,head . ,tail) => [differs_from_allo(head, tail), all_diffo(tail)],
        }
    }

    fn differs_from_allo(item, items) {
        matche! { items;
            () => [],
            (,head . ,tail) => [neq(item, head), differs_from_allo(item, tail)],
        }
    }

    /// Succeeds again and again.
    pub fn alwayso() { conde!([succeed()], [alwayso()]) }

    /// Neither succeeds nor fails.
    pub fn nevero() { fresh!(|| nevero()) }
}

/// The answers of `goal`, again and again.
pub fn anyo(goal: Goal) -> Goal {
    defer(move || disj([goal.clone(), anyo(goal.clone())]))
}

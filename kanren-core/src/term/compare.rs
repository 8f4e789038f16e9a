//! Equality, order and hashing of terms as written, without looking at any bindings.

use std::{
    cmp::Ordering,
    hash::{Hash, Hasher},
};

use smallvec::{SmallVec, smallvec};

use super::{Term, Unknown, View};

/// The order of kinds is the one in which faster-miniKanren sorts residual constraints.
fn rank(view: View<'_>) -> u8 {
    match view {
        View::Int(_) | View::Float(_) => 0,
        View::Str(_) => 1,
        View::Var(_) => 2,
        View::Unknown(_) => 3,
        View::Symbol(_) => 4,
        View::Bool(_) => 5,
        View::Char(_) => 6,
        View::Nil => 7,
        View::Pair(..) => 8,
        View::Extension(..) => 9,
        View::Unique(_) => 10,
    }
}

/// Orders by the nearest float, and puts an integer before the float that it rounds to.
fn compare_mixed(int: i64, float: f64) -> Ordering {
    (int as f64).total_cmp(&float).then(Ordering::Less)
}

fn compare_layer(left: View<'_>, right: View<'_>) -> Ordering {
    match (left, right) {
        (View::Int(a), View::Int(b)) => a.cmp(&b),
        (View::Float(a), View::Float(b)) => a.total_cmp(&b),
        (View::Int(a), View::Float(b)) => compare_mixed(a, b),
        (View::Float(a), View::Int(b)) => compare_mixed(b, a).reverse(),
        (View::Str(a), View::Str(b)) => a.cmp(b),
        (View::Var(a), View::Var(b)) => a.cmp(&b),
        (View::Unknown(a), View::Unknown(b)) => a.cmp(b),
        (View::Symbol(a), View::Symbol(b)) => a.cmp(&b),
        (View::Bool(a), View::Bool(b)) => a.cmp(&b),
        (View::Char(a), View::Char(b)) => a.cmp(&b),
        (View::Unique(a), View::Unique(b)) => a.cmp(&b),
        _ => rank(left).cmp(&rank(right)),
    }
}

/// Numbers, strings, variables, symbols, Booleans, characters, `()`, pairs, extension terms,
/// unique atoms.
impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut pending: SmallVec<[_; 8]> = smallvec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            if left.is(right) {
                continue;
            }
            let order = compare_layer(left.view(), right.view());
            if order.is_ne() {
                return order;
            }
            if let (Some(left), Some(right)) = (left.parts(), right.parts()) {
                pending.extend([(left.1, right.1), (left.0, right.0)]);
            }
        }
        Ordering::Equal
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.as_unknown(), other.as_unknown()) {
            (Some(left), Some(right)) => left == right,
            _ => self.is(other) || (self.parts().is_some() && self.cmp(other).is_eq()),
        }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending = SmallVec::<[_; 8]>::new();
        let mut next = Some(self);
        while let Some(term) = next.or_else(|| pending.pop()) {
            next = None;
            if let Some(word) = term.as_word() {
                state.write_u64(word);
            } else if let Some((head, tail)) = term.parts() {
                state.write_u64(0);
                next = Some(head);
                pending.push(tail);
            } else {
                match term.view() {
                    View::Int(value) => value.hash(state),
                    View::Float(value) => value.to_bits().hash(state),
                    View::Str(text) => text.hash(state),
                    _ => term.as_unknown().hash(state),
                }
            }
        }
    }
}

/// Older unknowns come first. Only unknowns of one branch can be compared.
impl Ord for Unknown {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.index().cmp(&other.index())
    }
}

impl PartialOrd for Unknown {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Unknown {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index() == other.index()
    }
}

impl Eq for Unknown {}

impl Hash for Unknown {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index().hash(state);
    }
}

//! Equality, order and hashing of terms as written, without looking at any bindings.

use std::{
    cmp::Ordering,
    hash::{DefaultHasher, Hash, Hasher},
};

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::{Revisits, Term, Unknown, View, traverse::PATIENCE};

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
        // Two subterms that were compared before were equal, or the comparison would have ended.
        let mut revisits = Revisits::new();
        while let Some((left, right)) = pending.pop() {
            if left.is(right) {
                continue;
            }
            let order = compare_layer(left.view(), right.view());
            if order.is_ne() {
                return order;
            }
            if let (Some(a), Some(b)) = (left.parts(), right.parts())
                && !revisits.is_repeat((left.address(), right.address()))
            {
                pending.extend([(a.1, b.1), (a.0, b.0)]);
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

/// A term is hashed node by node while that is quick. The size at which it stops is that of the term
/// as a tree, so it is the same for equal terms, however they share their subterms.
impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending = SmallVec::<[_; 8]>::new();
        let (mut next, mut pairs) = (Some(self), 0);
        while let Some(term) = next.take().or_else(|| pending.pop()) {
            let Some((head, tail)) = term.parts() else {
                hash_leaf(term, state);
                continue;
            };
            pairs += 1;
            if pairs > PATIENCE {
                return state.write_u64(digest(self));
            }
            state.write_u64(0);
            next = Some(head);
            pending.push(tail);
        }
    }
}

#[inline]
fn hash_leaf(leaf: &Term, state: &mut impl Hasher) {
    if let Some(word) = leaf.as_word() {
        return state.write_u64(word);
    }
    match leaf.view() {
        View::Int(value) => value.hash(state),
        View::Float(value) => value.to_bits().hash(state),
        View::Str(text) => text.hash(state),
        _ => leaf.as_unknown().hash(state),
    }
}

/// A hash that is made of the hashes of the halves, so that a shared subterm is hashed once.
#[cold]
fn digest(term: &Term) -> u64 {
    let mut known = HashMap::<usize, u64>::new();
    // A compound term comes twice: to be opened, and then when the hashes of its halves are done.
    let (mut pending, mut done) = (vec![(term, false)], Vec::<u64>::new());
    while let Some((term, is_open)) = pending.pop() {
        let mut hasher = DefaultHasher::new();
        match term.parts() {
            None => hash_leaf(term, &mut hasher),
            Some(_) if is_open => (done.pop(), done.pop()).hash(&mut hasher),
            Some((head, tail)) => {
                match known.get(&term.address()) {
                    Some(&hash) => done.push(hash),
                    None => pending.extend([(term, true), (tail, false), (head, false)]),
                }
                continue;
            }
        }
        done.push(hasher.finish());
        if is_open {
            known.insert(term.address(), hasher.finish());
        }
    }
    done.pop().unwrap_or_default()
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

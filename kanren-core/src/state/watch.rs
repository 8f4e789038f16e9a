//! Watch lists: which domain wants to hear of which unknown, and what kinds it can still be.
//!
//! An unknown's list is linked, newest first, and branches share its tail. The head says which
//! kinds the unknown can be, so that a type costs no lookup of its own.
//!
//! Most watches wake whenever the unknown is bound. The few that do not are in an *annex*, a node
//! that stays at the head. After `(=/= q 1) ... (=/= q 100)` the list of `q` is an annex that files
//! 84 notes under their numbers, and then the first 16 notes. To bind `q` to 50 wakes 17 of them.

use std::{any::Any, rc::Rc};

use rpds::RedBlackTreeMap;

use super::Trie;
use crate::term::{Kinds, Mark, Term, Unknown};

/// A list is faster than an annex until it is this long.
const SHORT: u8 = 16;

/// One node of a list.
pub(crate) struct Watch<Note: ?Sized = dyn Any> {
    pub(crate) unknown: Unknown,
    /// Shared by a group of watches of which only the first to wake counts. That one binds it.
    pub(crate) spent: Option<Unknown>,
    /// Within those of every older node.
    kinds: Kinds,
    domain: u16,
    role: Role,
    /// Of the list from here on, up to 255.
    length: u8,
    older: WatchList,
    pub(crate) note: Note,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It holds a domain's note.
    Note,
    /// It only narrows the kinds, because the node before it is shared with another branch.
    Kinds,
    /// It holds an [`Annex`], and is the head.
    Annex,
}

/// The watches that do not simply wake at every binding.
#[derive(Clone, Default)]
pub(crate) struct Annex {
    /// Each list wakes only for a value that may hold its key.
    pub(crate) keyed: RedBlackTreeMap<Term, WatchList>,
    /// These sleep through a probe.
    pub(crate) quiet: WatchList,
    /// These also wake when the unknown gets a new constraint.
    pub(crate) close: WatchList,
}

impl Watch {
    #[inline]
    pub(crate) fn domain(&self) -> usize {
        self.domain.into()
    }
}

#[derive(Clone, Default)]
pub(crate) struct WatchList(Option<Rc<Watch>>);

impl WatchList {
    /// Adds a domain's note.
    #[inline]
    pub(crate) fn push(
        &mut self,
        unknown: &Unknown,
        domain: usize,
        spent: Option<Unknown>,
        note: impl Any,
    ) {
        let domain = u16::try_from(domain).expect("linking limits the number of domains");
        self.ordinary_mut().push_node(unknown, (Role::Note, domain), spent, note);
    }

    #[inline]
    fn push_node(
        &mut self,
        unknown: &Unknown,
        (role, domain): (Role, u16),
        spent: Option<Unknown>,
        note: impl Any,
    ) {
        debug_assert!(self.annex().is_none(), "an annex stays at the head");
        let (kinds, length) = (self.kinds(), self.length().saturating_add(1));
        let (unknown, older) = (unknown.clone(), Self(self.0.take()));
        self.0 = Some(Rc::new(Watch { unknown, spent, kinds, domain, role, length, older, note }));
    }

    /// The list after the annex, or all of it if there is none.
    #[inline]
    fn ordinary(&self) -> &Self {
        self.0.as_deref().filter(|head| head.role == Role::Annex).map_or(self, |head| &head.older)
    }

    #[inline]
    fn ordinary_mut(&mut self) -> &mut Self {
        if self.annex().is_some() { &mut self.own_annex_node().older } else { self }
    }

    /// The head, which is an annex, as one that no other branch shares.
    fn own_annex_node(&mut self) -> &mut Watch {
        if let Some((head, annex)) = self.0.as_ref().zip(self.annex())
            && Rc::strong_count(head) > 1
        {
            let mut copy = head.older.clone();
            copy.push_node(&head.unknown, (Role::Annex, 0), None, annex.clone());
            *self = copy;
        }
        self.0.as_mut().and_then(Rc::get_mut).expect("a shared annex was just copied")
    }

    #[inline]
    pub(crate) fn annex(&self) -> Option<&Annex> {
        self.0.as_deref().filter(|head| head.role == Role::Annex)?.note.downcast_ref()
    }

    pub(crate) fn annex_mut(&mut self, unknown: &Unknown) -> &mut Annex {
        if self.annex().is_none() {
            self.push_node(unknown, (Role::Annex, 0), None, Annex::default());
        }
        self.own_annex_node().note.downcast_mut().expect("the node of an annex holds one")
    }

    #[inline]
    pub(crate) fn kinds(&self) -> Kinds {
        self.ordinary().0.as_ref().map_or(Kinds::ANY, |head| head.kinds)
    }

    /// Sets the kinds to some of the present ones.
    #[inline]
    pub(crate) fn narrow(&mut self, unknown: &Unknown, kinds: Kinds) {
        debug_assert!(!kinds.is_empty() && kinds.is_within(self.kinds()));
        let list = self.ordinary_mut();
        if list.0.as_mut().and_then(Rc::get_mut).is_none() {
            list.push_node(unknown, (Role::Kinds, 0), None, ());
        }
        list.0.as_mut().and_then(Rc::get_mut).expect("the head is not shared").kinds = kinds;
    }

    #[inline]
    fn length(&self) -> u8 {
        self.ordinary().0.as_ref().map_or(0, |head| head.length)
    }

    #[inline]
    pub(crate) fn is_short(&self) -> bool {
        self.length() < SHORT
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The unknown whose list this is.
    #[inline]
    pub(crate) fn unknown(&self) -> Option<&Unknown> {
        Some(&self.0.as_ref()?.unknown)
    }

    /// The watches that wake at every binding, newest first.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Watch> {
        std::iter::successors(self.0.as_deref(), |watch| watch.older.0.as_deref())
            .filter(|watch| watch.role == Role::Note)
    }

    /// Those, and then the watches of the annex.
    #[inline]
    pub(crate) fn iter_all(&self) -> impl Iterator<Item = &Watch> {
        let mut ordinary = self.iter();
        let mut annex = self.annex();
        // Boxed, because few lists have an annex, and its iterator is large.
        let mut others: Option<Box<dyn Iterator<Item = &Watch>>> = None;
        std::iter::from_fn(move || {
            ordinary.next().or_else(|| {
                if let Some(Annex { keyed, quiet, close }) = annex.take() {
                    let lists = [close, quiet].into_iter().chain(keyed.values());
                    others = Some(Box::new(lists.flat_map(Self::iter)));
                }
                others.as_mut()?.next()
            })
        })
    }
}

impl Drop for WatchList {
    #[inline]
    fn drop(&mut self) {
        while let Some(older) = self.0.as_mut().and_then(Rc::get_mut).map(|w| w.older.0.take()) {
            self.0 = older;
        }
    }
}

/// The list of a bound unknown is left in place, because to remove it would copy a path.
#[derive(Clone, Default)]
pub(crate) struct Watches(pub(super) Trie<WatchList>);

impl Watches {
    #[inline]
    pub(crate) fn get(&self, unknown: &Unknown) -> Option<&WatchList> {
        unknown
            .is_marked(Mark::Watched)
            .then(|| self.0.get(unknown.index()))?
            .filter(|list| !list.is_empty())
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, unknown: &Unknown) -> &mut WatchList {
        unknown.mark(Mark::Watched);
        self.0.entry(unknown.index())
    }

    /// The lists of the unknowns from this index on, oldest first.
    pub(crate) fn lists_from(&self, index: u64) -> impl Iterator<Item = &WatchList> {
        self.0.values_from(index).filter(|list| !list.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes<'a>(watches: impl Iterator<Item = &'a Watch>) -> Vec<i32> {
        watches.map(|watch| *watch.note.downcast_ref().unwrap()).collect()
    }

    #[test]
    fn a_change_does_not_reach_a_branch_that_shares_the_list() {
        let (x, mut list) = (Unknown::new(0), WatchList::default());
        list.push(&x, 0, None, 1);
        let plain = list.clone();
        list.narrow(&x, Kinds::NUMBER);
        list.annex_mut(&x).quiet.push(&x, 0, None, 2);
        let annexed = list.clone();
        list.push(&x, 0, None, 3);
        list.narrow(&x, Kinds::INT);
        list.annex_mut(&x).quiet.push(&x, 0, None, 4);

        assert_eq!((plain.kinds(), notes(plain.iter_all())), (Kinds::ANY, vec![1]));
        assert_eq!((annexed.kinds(), notes(annexed.iter_all())), (Kinds::NUMBER, vec![1, 2]));
        assert_eq!((list.kinds(), notes(list.iter_all())), (Kinds::INT, vec![3, 1, 4, 2]));
        assert_eq!(notes(list.iter()), [3, 1]);
    }
}

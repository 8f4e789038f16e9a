//! Watch lists: which domain wants to hear of which unknown, and why.

use std::{any::Any, rc::Rc};

use super::Trie;
use crate::term::{Mark, Unknown};

/// One entry of a list that branches share the tail of.
pub(crate) struct Watch<Note: ?Sized = dyn Any> {
    pub(crate) unknown: Unknown,
    domain: u32,
    /// Shared by a group of watches of which only the first to wake counts. That one binds it.
    pub(crate) spent: Option<Unknown>,
    /// It also wakes when the unknown gets a watch that is not close. It always has a `spent`.
    pub(crate) is_close: bool,
    older: WatchList,
    pub(crate) note: Note,
}

impl Watch {
    #[inline]
    pub(crate) fn domain(&self) -> usize {
        self.domain as usize
    }
}

#[derive(Clone, Default)]
pub(crate) struct WatchList(Option<Rc<Watch>>);

impl WatchList {
    #[inline]
    pub(crate) fn push(
        &mut self,
        unknown: &Unknown,
        domain: usize,
        (spent, is_close): (Option<Unknown>, bool),
        note: impl Any,
    ) {
        let older = Self(self.0.take());
        let domain = u32::try_from(domain).unwrap_or(u32::MAX);
        self.0 =
            Some(Rc::new(Watch { unknown: unknown.clone(), domain, spent, is_close, older, note }));
    }

    /// Newest first.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Watch> {
        std::iter::successors(self.0.as_deref(), |watch| watch.older.0.as_deref())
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
            .filter(|list| list.0.is_some())
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, unknown: &Unknown) -> &mut WatchList {
        unknown.mark(Mark::Watched);
        self.0.entry(unknown.index())
    }

    pub(crate) fn lists(&self) -> impl Iterator<Item = &WatchList> {
        self.0.values()
    }
}

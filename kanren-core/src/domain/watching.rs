//! How a domain asks to hear of an unknown, and reads what it has asked.

use super::{Context, Domain, Engine};
use crate::{
    state::{Watch, WatchList},
    term::{Term, Unknown},
};

/// Terms with more nodes than this take too long to compare to file watches under them.
const MAX_KEY_SIZE: usize = 32;

/// Whether the term is small, and equal only to terms that are written in the same way.
fn is_key(term: &Term) -> bool {
    term.is_ground()
        && (term.is_word() || (term.is_plain() && term.subterms().nth(MAX_KEY_SIZE).is_none()))
}

impl Engine<'_> {
    /// The list of an unbound unknown that is getting a new constraint. Its close watches wake.
    #[inline]
    pub(super) fn constrain(&mut self, unknown: &Unknown) -> &mut WatchList {
        let list = self.state.watches.get_mut(unknown);
        if list.annex().is_some_and(|annex| !annex.close.is_empty()) && !self.work.mode.is_probing {
            self.work.agenda.due.push(std::mem::take(&mut list.annex_mut(unknown).close));
        }
        list
    }
}

impl<D: Domain> Context<'_, D> {
    /// Asks for one call of [`Domain::process_prefix`] with `note`, once `unknown` is bound.
    ///
    /// Of two unknowns that are unified, the younger is bound and the older is not.
    #[inline]
    pub fn watch(&mut self, unknown: &Unknown, note: D::Note) {
        self.add_watch(unknown, None, note, |engine| engine.constrain(unknown));
    }

    /// Like [`watch`](Self::watch), with a single call for the first of `unknowns` to be bound.
    pub fn watch_any(&mut self, unknowns: &[Unknown], note: D::Note)
    where
        D::Note: Clone,
    {
        self.add_group(unknowns, &note, |engine, unknown| engine.constrain(unknown));
    }

    /// Like [`watch_any`](Self::watch_any), but the call also comes, with the unknown still
    /// unbound, at a sign of a new constraint on one of them: some domain watches it in an
    /// ordinary way, or [restricts](Self::restrict) it.
    pub fn watch_closely(&mut self, unknowns: &[Unknown], note: D::Note)
    where
        D::Note: Clone,
    {
        self.add_group(unknowns, &note, |engine, unknown| {
            &mut engine.state.watches.get_mut(unknown).annex_mut(unknown).close
        });
    }

    /// Adds watches of which only the first to wake counts.
    fn add_group(
        &mut self,
        unknowns: &[Unknown],
        note: &D::Note,
        list: impl for<'e> Fn(&'e mut Engine<'_>, &Unknown) -> &'e mut WatchList,
    ) where
        D::Note: Clone,
    {
        let spent = (unknowns.len() > 1).then(|| self.fresh());
        for unknown in unknowns {
            self.add_watch(unknown, spent.clone(), note.clone(), |engine| list(engine, unknown));
        }
    }

    /// Like [`watch`](Self::watch), for a constraint that any ground value without `value` in it
    /// satisfies, such as a disequality. The call may be left out for such a value, so that
    /// thousands of these on one unknown cost a binding no more than a few do.
    #[inline]
    pub fn watch_for(&mut self, unknown: &Unknown, value: &Term, note: D::Note) {
        self.add_watch(unknown, None, note, |engine| {
            let list = engine.constrain(unknown);
            if list.is_short() || !is_key(value) {
                return list;
            }
            let keyed = &mut list.annex_mut(unknown).keyed;
            if !keyed.contains_key(value) {
                keyed.insert_mut(value.clone(), WatchList::default());
            }
            keyed.get_mut(value).expect("the key was just added")
        });
    }

    /// Like [`watch`](Self::watch), for a constraint that is costly to wake. It sleeps through a
    /// [`probe`](Self::probe), and wakes no [close](Self::watch_closely) watch by being added.
    pub fn watch_quietly(&mut self, unknown: &Unknown, note: D::Note) {
        self.add_watch(unknown, None, note, |engine| {
            &mut engine.state.watches.get_mut(unknown).annex_mut(unknown).quiet
        });
    }

    #[inline]
    fn add_watch(
        &mut self,
        unknown: &Unknown,
        spent: Option<Unknown>,
        note: D::Note,
        list: impl for<'e> FnOnce(&'e mut Engine<'_>) -> &'e mut WatchList,
    ) {
        if self.engine.state.substitution.get(unknown).is_none() {
            list(&mut self.engine).push(unknown, self.id, spent, note);
        } else {
            self.engine
                .work
                .agenda
                .due
                .push_mut(WatchList::default())
                .push(unknown, self.id, spent, note);
        }
    }

    #[inline]
    fn watches_of(&self, unknown: &Unknown) -> impl Iterator<Item = &Watch> {
        self.engine.state.watches.get(unknown).unwrap_or(&self.engine.work.no_watches).iter_all()
    }

    /// This domain's notes on an unbound unknown. Those of ordinary watches come newest first.
    #[inline]
    pub fn notes(&self, unknown: &Unknown) -> impl Iterator<Item = &D::Note> {
        self.watches_of(unknown).filter_map(|watch| self.own_note(watch))
    }

    /// Whether binding `unknown` would wake another domain.
    ///
    /// A domain can mention an unknown without watching it. To learn whether a hidden unknown can
    /// be dropped, ask [`Reifier::is_private`](crate::Reifier::is_private).
    pub fn is_watched_elsewhere(&self, unknown: &Unknown) -> bool {
        let mut watches = self.watches_of(unknown);
        watches.any(|watch| watch.domain() != self.id && !self.engine.state.is_spent(watch))
    }

    /// All of this domain's watches that have yet to wake, oldest unknown first.
    ///
    /// In [`witness`](Domain::witness), [`verify`](Domain::verify) and
    /// [`mentions`](Domain::mentions) it may be only those of one connected part of the branch.
    pub fn watches(&self) -> impl Iterator<Item = (&Unknown, &D::Note)> {
        let watches = self.engine.open_lists(self.is_focused).flat_map(WatchList::iter_all);
        watches.filter_map(|watch| Some((&watch.unknown, self.own_note(watch)?)))
    }

    #[inline]
    fn own_note<'w>(&self, watch: &'w Watch) -> Option<&'w D::Note> {
        (watch.domain() == self.id && !self.engine.state.is_spent(watch))
            .then(|| watch.note.downcast_ref())?
    }
}

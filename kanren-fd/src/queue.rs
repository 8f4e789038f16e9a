//! Runs propagators, first come first served, until none has more to do.

use std::{cell::Cell, collections::VecDeque};

use kanren_core::Outcome;

use crate::{
    propagator::{CellId, Event, Status, Vars},
    store::{PostId, Store},
};

#[derive(Default)]
pub(crate) struct Queue {
    order: VecDeque<PostId>,
    is_queued: Vec<bool>,
    changes: Vec<(CellId, Event)>,
    /// The cells that have come down to one value.
    pub(crate) fixed: Vec<CellId>,
}

impl Queue {
    /// Lends out an empty queue. Its buffers are kept, because labelling needs one at each step.
    pub(crate) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SPARE: Cell<Option<Box<Queue>>> = const { Cell::new(None) });
        let mut queue = SPARE.take().unwrap_or_default();
        let result = work(&mut queue);
        queue.order.drain(..).for_each(|post| queue.is_queued[post] = false);
        queue.changes.clear();
        queue.fixed.clear();
        SPARE.set(Some(queue));
        result
    }

    #[inline]
    pub(crate) fn schedule(&mut self, post: PostId) {
        if post >= self.is_queued.len() {
            self.is_queued.resize(post + 1, false);
        }
        if !std::mem::replace(&mut self.is_queued[post], true) {
            self.order.push_back(post);
        }
    }

    /// Narrows one cell from outside any propagator.
    pub(crate) fn narrow(
        &mut self,
        store: &mut Store,
        cell: CellId,
        narrow: impl FnOnce(&mut Vars<'_>) -> Outcome,
    ) -> Outcome {
        narrow(&mut Vars {
            cells: &[cell],
            domains: &mut store.domains,
            changes: &mut self.changes,
        })?;
        self.notify(store);
        Ok(())
    }

    /// Runs up to `budget` propagators. Returns whether that reached the fixpoint.
    pub(crate) fn run(&mut self, store: &mut Store, budget: usize) -> Outcome<bool> {
        for _ in 0..budget {
            let Some(id) = self.order.pop_front() else { break };
            self.is_queued[id] = false;
            let post = &store.posts[id];
            let Some(propagator) = &post.propagator else { continue };
            let mut vars = Vars {
                cells: &post.cells,
                domains: &mut store.domains,
                changes: &mut self.changes,
            };
            let status = propagator.propagate(&mut vars)?;
            let has_accepted = || {
                vars.changes.is_empty()
                    && (0..vars.count()).all(|position| vars.value(position).is_some())
            };
            if status == Status::Entailed || has_accepted() {
                store.retired.insert(id);
            }
            self.notify(store);
        }
        Ok(self.order.is_empty())
    }

    #[inline]
    fn notify(&mut self, store: &Store) {
        while let Some((cell, event)) = self.changes.pop() {
            if event == Event::Fixed {
                self.fixed.push(cell);
            }
            for posts in &store.cells[cell].subscribers[event as usize..] {
                for &post in posts.iter().filter(|&&post| !store.retired.contains(post)) {
                    self.schedule(post);
                }
            }
        }
    }
}

//! Where a goal was written, for events to quote.

use std::rc::Rc;

use super::{Goal, GoalView};
use crate::term::Symbol;

#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    pub(crate) place: Option<Symbol>,
    pub(crate) procedure: Option<Symbol>,
}

impl Origin {
    pub(crate) fn or(self, outer: Self) -> Self {
        Self { place: self.place.or(outer.place), procedure: self.procedure.or(outer.procedure) }
    }
}

impl Goal {
    /// The same goal, whose [events](crate#events) give `place` as where it was written.
    /// A place that it or a part of it has already is kept.
    pub fn written_at(self, place: impl Into<Symbol>) -> Self {
        self.with_origin(Origin { place: Some(place.into()), procedure: None })
    }

    /// The same goal, whose host closures count as calls of `procedure` in [events](crate#events).
    pub fn made_by(self, procedure: impl Into<Symbol>) -> Self {
        self.with_origin(Origin { place: None, procedure: Some(procedure.into()) })
    }

    pub(crate) fn origin(&self) -> Option<Origin> {
        self.0.1.as_deref().copied()
    }

    fn with_origin(mut self, origin: Origin) -> Self {
        let origin = self.origin().unwrap_or_default().or(origin);
        match Rc::get_mut(&mut self.0) {
            Some(node) => node.1 = Some(Box::new(origin)),
            None => return Self::new(GoalView::Conj(vec![self])).with_origin(origin),
        }
        self
    }
}

//! The relations that a solver has met, each built and compiled when first needed.

use std::{cell::RefCell, rc::Rc};

use hashbrown::{DefaultHashBuilder, HashSet};
use indexmap::IndexMap;

use super::Code;
use crate::{
    domain::Links,
    error::Error,
    goal::{Goal, GoalView, Relation},
};

/// Code refers to relations by position, so recursive ones form no reference cycle.
#[derive(Default)]
pub(super) struct Library(RefCell<IndexMap<Relation, Entry, DefaultHashBuilder>>);

#[derive(Default)]
struct Entry {
    body: Option<Goal>,
    spins: Option<bool>,
    code: Option<Rc<Code>>,
}

impl Library {
    pub(super) fn position(&self, relation: &Relation) -> usize {
        let mut entries = self.0.borrow_mut();
        let entry = entries.entry(relation.clone());
        let position = entry.index();
        entry.or_default();
        position
    }

    #[inline]
    pub(super) fn code(&self, position: usize) -> Option<Rc<Code>> {
        self.0.borrow()[position].code.clone()
    }

    pub(super) fn set_code(&self, position: usize, code: Rc<Code>) {
        self.0.borrow_mut()[position].code = Some(code);
    }

    pub(super) fn relation(&self, position: usize) -> Relation {
        self.0.borrow().get_index(position).expect("positions stay valid").0.clone()
    }

    pub(super) fn body(&self, position: usize) -> Result<Goal, Error> {
        if let Some(body) = &self.0.borrow()[position].body {
            return Ok(body.clone());
        }
        // Nothing is borrowed here, because the body is the user's code and may use the solver.
        let body = self.relation(position).body()?;
        self.0.borrow_mut()[position].body = Some(body.clone());
        Ok(body)
    }

    /// Whether the relation can come to call itself without suspending.
    pub(super) fn spins(&self, position: usize, links: &Links) -> Result<bool, Error> {
        let known = self.0.borrow()[position].spins;
        let spins = known.map_or_else(|| self.reaches_itself(position, links), Ok)?;
        Ok(*self.0.borrow_mut()[position].spins.insert(spins))
    }

    fn reaches_itself(&self, position: usize, links: &Links) -> Result<bool, Error> {
        let mut called = HashSet::new();
        let mut pending = vec![self.body(position)?];
        while let Some(goal) = pending.pop() {
            match goal.view() {
                GoalView::Suspend(_) => {}
                GoalView::Apply(name, ..) if links.is_hooked(*name) || links.is_channel(*name) => {}
                GoalView::Call(relation, _) => {
                    let callee = self.position(relation);
                    if callee == position {
                        return Ok(true);
                    } else if called.insert(callee) {
                        pending.push(self.body(callee)?);
                    }
                }
                _ => pending.extend(goal.parts().1.into_iter().cloned()),
            }
        }
        Ok(false)
    }
}

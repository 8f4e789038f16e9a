//! Committed choices that rest on constraints which were not proven satisfiable.
//!
//! `conda` drops its other clauses once a test has an answer. If that answer is unproven, the choice
//! is an *assumption*. It needs no mark on the answers that follow: they still hold the test's
//! constraints, so one that is proven *confirms* the assumption. But if none follows, the dropped
//! clauses may have had answers, and the search must say so.

use std::{cell::Cell, rc::Rc};

use rpds::List;

use super::{Context, Domain, Engine};
use crate::error::Error;

pub(crate) struct Assumption {
    is_confirmed: Cell<bool>,
    /// Some test around it may fail because of it, and so give answers that do not confirm it.
    is_nested: bool,
    /// What the search ends with if it is never confirmed.
    error: Option<Error>,
}

/// Those of one branch, newest first. They are kept in the store after the last domain's.
type Assumptions = List<Rc<Assumption>>;

/// Those of a whole search.
#[derive(Default)]
pub(crate) struct Ledger {
    with_errors: Vec<Rc<Assumption>>,
    unconfirmed_nested: usize,
    /// Whether the running branch feeds a channel, whose answers any test may be waiting for.
    pub(crate) is_feeding: bool,
}

impl Ledger {
    /// Whether an answer that is found now may be wrong, whatever its own constraints are.
    pub(crate) fn casts_doubt(&self) -> bool {
        self.unconfirmed_nested > 0
    }

    /// The error for a search that has run out of answers.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let mut unconfirmed = self.with_errors.iter().filter(|it| !it.is_confirmed.get());
        unconfirmed.find_map(|assumption| assumption.error.clone()).map_or(Ok(()), Err)
    }
}

impl Engine<'_> {
    pub(crate) fn assume(&mut self, error: Option<Error>) {
        let ledger = &mut self.work.assumptions;
        let is_nested = self.state.tests.open > 0 || ledger.is_feeding;
        let assumption = Rc::new(Assumption { is_confirmed: Cell::new(false), is_nested, error });
        ledger.unconfirmed_nested += usize::from(is_nested);
        ledger.with_errors.extend(assumption.error.is_some().then(|| assumption.clone()));
        self.work.stats.assumptions += 1;
        let own: &mut Assumptions = self.state.stores.get_mut(self.links.domains.len());
        own.push_front_mut(assumption);
    }

    /// The branch has given an answer that shows how its assumptions have fared.
    pub(crate) fn confirm_assumptions(&mut self) {
        let own = self.state.stores.get::<Assumptions>(self.links.domains.len());
        // Those older than a confirmed one were confirmed along with it.
        for assumption in own.into_iter().flatten().take_while(|it| !it.is_confirmed.replace(true))
        {
            self.work.stats.assumptions -= 1;
            self.work.assumptions.unconfirmed_nested -= usize::from(assumption.is_nested);
        }
    }
}

impl<D: Domain> Context<'_, D> {
    /// Says that the branch has dropped others on the strength of a solution that is not
    /// [proven](Self::is_proven). If no answer comes of it, the search ends with `error`.
    pub fn assume(&mut self, error: Error) {
        self.engine.assume(Some(error));
    }

    /// How many tests of `conda`, `condu` or `onceo` the branch is inside. To prune a branch inside
    /// a test changes what the test commits to, so a bound from outside must not.
    pub fn open_tests(&self) -> usize {
        self.engine.state.tests.open as usize
    }
}

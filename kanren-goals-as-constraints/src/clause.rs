//! Keeps a disjunction up to date, one case at a time.
//!
//! A binding wakes the cases that mention its unknown. A new constraint is tried only against the
//! first two cases: while those are open there is nothing to commit to, whatever the others are.
//! A lazy clause does not even look at the others until they come to the front.

use kanren_core::{Halt, Outcome};

use crate::{
    assert::PATIENCE,
    formula::{Formula, Kind},
    simplify::{Position, Simplifier},
    store::{Clause, Id, Note, Slot, take},
};

impl Simplifier<'_, '_> {
    /// Stores a disjunction whose cases are simplified: if it is lazy, the first two.
    pub(crate) fn keep_clause(&mut self, formula: &Formula) -> Outcome {
        let cases = formula.disjuncts().unwrap_or_default();
        let name = match formula.kind() {
            Kind::Unfolded(call, _) => Some(call.clone()),
            _ => None,
        };
        let demands = self.common_demands(&cases);
        self.publish(&demands)?;
        let clause = Clause { name, first: None, len: 0, patience: PATIENCE, listener: 0 };
        let clause = self.cx.store_mut().add(Slot::Clause(clause));
        self.insert_cases(clause, None, cases)?;
        self.listen(clause)
    }

    fn insert_cases(
        &mut self,
        clause: Id,
        mut previous: Option<Id>,
        cases: Vec<Formula>,
    ) -> Outcome {
        // Each case that is ruled out may take a new constraint of its own.
        let patience = 2 * cases.len().saturating_sub(1);
        self.cx.store_mut().clause_mut(clause).into_iter().for_each(|it| it.patience += patience);
        for (position, formula) in cases.into_iter().enumerate() {
            let is_dormant = position >= 2 && self.is_lazy();
            let id = self.cx.store_mut().insert_case(clause, previous, formula.clone(), is_dormant);
            if !is_dormant {
                self.watch(id, &formula)?;
            }
            previous = Some(id);
        }
        Ok(())
    }

    fn front(&self, clause: Id) -> Vec<(Id, Formula, bool)> {
        let cases = self.cx.store().into_iter().flat_map(|store| store.cases(clause)).take(2);
        cases.map(|(id, case)| (id, case.formula.clone(), case.is_dormant)).collect()
    }

    /// Asks to hear of the next constraint on an unknown of the first two cases.
    fn listen(&mut self, clause: Id) -> Outcome {
        let mut unknowns = Vec::new();
        for (_, formula, _) in self.front(clause) {
            unknowns.extend(self.awaited(&formula)?);
        }
        unknowns.sort_unstable();
        unknowns.dedup();
        if let Some(stored) = self.cx.store_mut().clause_mut(clause).filter(|it| it.patience > 0) {
            stored.listener += 1;
            let note = Note::ClauseNews { clause, listener: stored.listener };
            self.cx.watch_closely(&unknowns, note);
        }
        Ok(())
    }

    /// Replaces a case by what it comes to.
    pub(crate) fn simplify_case(&mut self, id: Id) -> Outcome {
        let Some(case) = self.cx.store_mut().remove_case(id) else { return Ok(()) };
        // While the case is out, a probe that woke the clause would take the others for all of it.
        let clause = std::mem::take(&mut self.cx.store_mut().slots[case.clause]);
        let matches = self.matches;
        let simpler = self.simplify(&case.formula, Position::CASE)?;
        let (has_matched, store) = (self.matches != matches, self.cx.store_mut());
        store.slots[case.clause] = clause;
        store
            .clause_mut(case.clause)
            .filter(|_| has_matched)
            .into_iter()
            .for_each(|it| it.name = None);
        match (simpler.as_truth(), simpler.kind()) {
            (Some(false), _) => {}
            (Some(true), _) => store.remove(case.clause),
            (None, Kind::All(_)) if let Some(cases) = simpler.disjuncts() => {
                self.insert_cases(case.clause, case.previous, cases)?;
            }
            (None, _) => self.insert_cases(case.clause, case.previous, vec![simpler])?,
        }
        Ok(())
    }

    /// Follows up a change to some case. One that comes to the front has missed the news so far.
    pub(crate) fn change_clause(
        &mut self,
        clause: Id,
        change: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let slots = |this: &Self| Vec::from_iter(this.front(clause).into_iter().map(|it| it.0));
        let (before, fresh) = (slots(self), self.cx.store().map_or(0, |store| store.slots.len()));
        change(self)?;
        let after = slots(self);
        if after == before {
            return Ok(());
        }
        self.refresh_front(clause, |id| id < fresh && !before.contains(&id))
    }

    /// Tries the first two cases against the other constraints, after a new one.
    pub(crate) fn probe_clause(&mut self, clause: Id, listener: usize) -> Outcome {
        let stored = self.cx.store().and_then(|store| store.clause(clause));
        if stored.is_none_or(|stored| stored.listener != listener) {
            return Ok(());
        }
        self.cx.store_mut().clause_mut(clause).into_iter().for_each(|it| it.patience -= 1);
        // Cases with later slots are made by this very probe, and need no second look.
        let fresh = self.cx.store_mut().slots.len();
        self.refresh_front(clause, |id| id < fresh)
    }

    /// Commits to the last case, or else simplifies cases until the first two are open and not old.
    fn refresh_front(&mut self, clause: Id, is_old: impl Fn(Id) -> bool) -> Outcome {
        loop {
            match self.cx.store().and_then(|store| store.clause(clause)).map(|it| it.len) {
                None => return Ok(()),
                Some(0) => return Err(Halt::Fail),
                Some(1) => {
                    let last = take(self.cx, clause).ok_or(Halt::Fail)?;
                    return self.assert(last, Position::TOP);
                }
                Some(_) => {}
            }
            let is_stale = |&(id, _, is_dormant): &_| is_dormant || is_old(id);
            match self.front(clause).into_iter().find(is_stale) {
                Some((id, ..)) => self.simplify_case(id)?,
                None => return self.listen(clause),
            }
        }
    }
}

//! Asserts formulas: commits to what is certain, and keeps the rest until it may have changed.

use kanren_core::{Error, Halt, Outcome, Trial, Unknown, list};

use crate::{
    formula::{Formula, Kind, deeper},
    instantiate::Instantiator,
    simplify::{Place, Simplifier, check},
    state::{Cx, Disjunction, peers, take},
};

impl Simplifier<'_, '_> {
    /// `place` says whether equations are tried against the other constraints even outside disjunctions.
    pub(crate) fn assert(&mut self, formula: Formula, place: Place) -> Outcome {
        let mut pending = vec![(formula, false)];
        while let Some((formula, is_simplified)) = pending.pop() {
            match (formula.kind(), formula.is_positive) {
                (Kind::All(items), false) if items.is_empty() => return Err(Halt::Fail),
                (Kind::All(items), true) => {
                    // The equations go first, because they decide the rest.
                    let (equations, others): (Vec<_>, Vec<_>) = items
                        .iter()
                        .partition(|item| matches!(item.positive_kind(), Some(Kind::Eq(..))));
                    pending.extend(
                        equations.into_iter().chain(others).rev().map(|item| (item.clone(), false)),
                    );
                }
                (Kind::Unfolded(_, body), false) if !body.is_recursive() => {
                    pending.push((body.clone().negated(), false))
                }
                (Kind::Exists(_, body), true) => pending.push((body.clone(), false)),
                (Kind::Eq(left, right), true) => self.commit(|cx| cx.unify(left, right))?,
                (Kind::Post(name, args), true) => self.commit(|cx| cx.post(*name, args))?,
                (Kind::Eq(left, right), false) if self.cx.can_post(self.goals.differ) => {
                    let name = self.goals.differ;
                    self.commit(|cx| cx.post(name, &[left.clone(), right.clone()]))?;
                }
                _ if is_simplified => self.keep(formula)?,
                _ => pending.push((self.simplify(&formula, place)?, true)),
            }
        }
        Ok(())
    }

    fn commit(&mut self, change: impl FnOnce(&mut Cx<'_>) -> Outcome) -> Outcome {
        self.cx.store_mut().is_reviewed = false;
        change(self.cx)
    }

    fn keep(&mut self, formula: Formula) -> Outcome {
        if let Some(Kind::Primitive(new)) = formula.positive_kind() {
            for peer in peers(self.cx, new) {
                let verdict = check(self.cx, &peer, std::slice::from_ref(new))?;
                Halt::unless(verdict.is_none_or(|verdict| verdict.as_truth() != Some(false)))?;
            }
        }
        let unknowns = self.awaited(&formula)?;
        // What another constraint can settle is watched closely. The rest must not be, or it
        // would not count as a new constraint for those.
        let body = formula.anonymous();
        let is_close = matches!(
            (body.kind(), body.is_positive),
            (Kind::All(_) | Kind::Post(..), _) | (Kind::Primitive(_), false)
        );
        let id = self.cx.store_mut().add(formula);
        if is_close {
            self.cx.watch_closely(&unknowns, id)
        } else {
            self.cx.watch_any(&unknowns, id)
        }
        Ok(())
    }

    /// The unknowns, one of which must be bound before a simplified formula can change.
    fn awaited(&self, formula: &Formula) -> Outcome<Vec<Unknown>> {
        let mut awaited = Vec::new();
        let mut pending = vec![(formula, true)];
        while let Some((formula, outer)) = pending.pop() {
            let is_positive = formula.is_positive == outer;
            match formula.kind() {
                Kind::All(items) => {
                    let is_lazy = !is_positive && self.disjunction == Disjunction::Lazy;
                    let watched = items.iter().take(if is_lazy { 2 } else { usize::MAX });
                    pending.extend(watched.map(|item| (item, is_positive)));
                }
                Kind::Exists(_, body) => {
                    // Its items are all simplified, so none is left out as in a lazy disjunction.
                    match body.positive_kind() {
                        Some(Kind::All(items)) => {
                            pending.extend(items.iter().map(|item| (item, is_positive)))
                        }
                        _ => pending.push((body, is_positive)),
                    }
                }
                Kind::Unfolded(_, body) => pending.push((body, is_positive)),
                Kind::Eq(left, right) => match self.cx.trial(left, right)? {
                    Trial::Binds(bindings) => {
                        let both = bindings
                            .iter()
                            .flat_map(|(unknown, value)| [Some(unknown), value.as_unknown()]);
                        awaited.extend(both.flatten().cloned());
                    }
                    _ => awaited.extend(self.cx.unknowns(&list([left, right])).cloned()),
                },
                _ => awaited.extend(
                    formula.terms().into_iter().flat_map(|term| self.cx.unknowns(term)).cloned(),
                ),
            }
        }
        awaited.sort();
        awaited.dedup();
        Ok(awaited)
    }

    /// The formula with the goals of its host closures in their places, so that it can be printed.
    fn forced(&mut self, formula: &Formula) -> Result<Formula, Error> {
        if !formula.parts().any(|part| matches!(part.kind(), Kind::Deferred(..))) {
            return Ok(formula.clone());
        }
        let forced = deeper(|| match formula.kind() {
            Kind::All(items) => items
                .iter()
                .map(|item| self.forced(item))
                .collect::<Result<Vec<_>, _>>()
                .map(Formula::all),
            Kind::Exists(locals, body) => Ok(Formula::exists(locals.clone(), self.forced(body)?)),
            Kind::Deferred(host, env, lineage) if let Some(lineage) = lineage.defer() => {
                let body =
                    Instantiator::new(self.cx, env.clone(), lineage).formula(&host.call(&[])?)?;
                self.cx.tick()?;
                self.forced(&body)
            }
            Kind::Deferred(..) => Err(crate::quote::unprintable()),
            _ => Ok(formula.clone().signed(formula.is_positive)),
        })?;
        Ok(forced.signed(formula.is_positive))
    }

    /// Simplifies everything eagerly and against the other constraints, so that what an answer
    /// shows does not depend on what happened to wake.
    pub(crate) fn review(&mut self) -> Outcome {
        self.disjunction = Disjunction::Eager;
        self.cx.store_mut().is_reviewed = true;
        for id in 0..self.cx.store_mut().pending.len() {
            if let Some(formula) = take(self.cx, id) {
                let formula = self.forced(&formula)?;
                self.assert(formula, Place { probes: true, ..Place::TOP })?;
            }
        }
        Ok(())
    }
}

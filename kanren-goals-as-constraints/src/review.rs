//! Makes the stored formulas ready for an answer, so that what it shows does not depend on what
//! happened to wake.

use kanren_core::{Error, Outcome, Supposition, deeper};

use crate::{
    formula::{Env, Formula, Kind},
    library::SORTS,
    simplify::{Position, Simplifier},
    store::take,
    unfold::{Manner, Unfolding, is_anonymous},
};

pub(crate) const REVIEW: &str = "%goals-review";

impl Simplifier<'_, '_> {
    /// Simplifies everything eagerly, and against the other constraints.
    pub(crate) fn review(&mut self) -> Outcome {
        self.rouse()?;
        self.is_reviewing = true;
        self.cx.store_mut().is_reviewed = true;
        for id in 0..self.cx.store_mut().slots.len() {
            if let Some(formula) = take(self.cx, id)
                && !self.is_implied_by_a_sort(&formula)?
            {
                let formula = self.printable(&formula, Position::TOP)?;
                self.assert(formula, Position::CASE)?;
            }
        }
        Ok(())
    }

    /// A review renews watches, which is news to other formulas. That must not undo the review.
    pub(crate) fn as_last_reviewed(&mut self) -> &mut Self {
        self.is_reviewing = self.cx.store().is_some_and(|store| store.is_reviewed);
        self
    }

    /// Whether the formula denies a type of another domain, which holds a different one itself.
    fn is_implied_by_a_sort(&mut self, formula: &Formula) -> Result<bool, Error> {
        let (Kind::Post(name, args), false) = (formula.kind(), formula.is_positive) else {
            return Ok(false);
        };
        let Some(denied) = self.cx.kinds_of_type(*name) else { return Ok(false) };
        for (sort, wanted) in SORTS {
            if !wanted.kinds().meets(denied)
                && self.cx.kinds(&args[0]).is_within(wanted.kinds())
                && self.cx.can_post(sort)
                && self.cx.suppose(|cx| cx.post(sort, args))? == Supposition::Entailed
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The formula with the bodies of the calls that have no name to print, or are decided.
    fn printable(&mut self, formula: &Formula, outer: Position) -> Result<Formula, Error> {
        if !formula.is_recursive() {
            return Ok(formula.clone());
        }
        let position = outer.within(formula.is_positive);
        let printable = deeper(|| match formula.kind() {
            Kind::All(items) => {
                let items = items.iter().map(|item| self.printable(item, position));
                items.collect::<Result<Vec<_>, _>>().map(Formula::all)
            }
            Kind::Exists(locals, body) => {
                Ok(Formula::exists(locals.clone(), self.printable(body, position)?))
            }
            Kind::Deferred(host, env, lineage) if let Some(lineage) = lineage.defer() => {
                self.cx.tick()?;
                let mut inside = self.instantiator(lineage).with_env(Env::clone(env));
                let body = inside.formula(&host.call(&[])?)?;
                self.printable(&body, position)
            }
            Kind::Deferred(..) => Err(crate::quote::unprintable()),
            Kind::Call(call) => {
                match self.unfold(&formula.unsigned(), position, Manner::Anonymous, |_, _| true)? {
                    Unfolding::Body(body) if body.as_truth().is_some() => Ok(body),
                    Unfolding::Body(body) if is_anonymous(&call.relation) => {
                        self.printable(&body, position)
                    }
                    _ => Ok(formula.unsigned()),
                }
            }
            _ => Ok(formula.unsigned()),
        })?;
        Ok(printable.signed(formula.is_positive))
    }
}

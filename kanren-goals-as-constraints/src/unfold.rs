//! Replaces a call by its body, unless that gets nowhere or the branch has used up its turn.

use std::rc::Rc;

use kanren_core::{Error, Relation};

use crate::{
    formula::{Call, Env, Formula, Kind},
    lineage::{Descent, Identity, Lineage, Novelty},
    simplify::{Position, Simplifier},
    store::epoch,
};

/// What came of trying to unfold a call.
pub(crate) enum Unfolding {
    Waits,
    /// The body, simplified without unfolding further.
    Body(Formula),
}

/// How a call is to be unfolded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    /// A body that waits keeps the name of the call.
    Named,
    Anonymous,
    /// Even if it is as unknown as an ancestor.
    Forced,
}

/// A procedure of a script that has no name. An answer must show its body.
pub(crate) fn is_anonymous(relation: &Relation) -> bool {
    relation.name().as_str() == "lambda"
}

impl Simplifier<'_, '_> {
    /// `is_new` is asked about a call that can be part of a cycle. If it says no, the call is false.
    pub(crate) fn unfold(
        &mut self,
        formula: &Formula,
        position: Position,
        manner: Manner,
        is_new: impl FnOnce(Identity, usize) -> bool,
    ) -> Result<Unfolding, Error> {
        let is_forced = manner == Manner::Forced;
        let no_proof = || Ok(Unfolding::Body(Formula::truth(!formula.is_positive)));
        let (body, has_matched, novelty) = match formula.kind() {
            Kind::Call(call) => {
                let Descent { lineage, novelty, identity } = self.descend(call)?;
                match novelty {
                    Novelty::Loop => return no_proof(),
                    Novelty::LoopThroughNegation => {
                        return self.meet_negative_loop(&call.relation).map(|()| Unfolding::Waits);
                    }
                    Novelty::Repeat if !is_forced => return Ok(Unfolding::Waits),
                    _ if !self.burn_fuel(novelty == Novelty::Consuming) => {
                        return Ok(Unfolding::Waits);
                    }
                    _ if identity.is_some_and(|it| !is_new(it, lineage.negations)) => {
                        return no_proof();
                    }
                    _ => {}
                }
                let goal = self.goals.body(&call.relation)?;
                let mut inside =
                    self.instantiator(lineage).with_params(call.relation.params(), &call.args);
                (inside.formula(&goal)?, inside.has_matched, novelty)
            }
            Kind::Deferred(host, env, lineage) => {
                let lineage = lineage.defer().or_else(|| is_forced.then(Lineage::default));
                let Some(lineage) = lineage.filter(|_| self.burn_fuel(false)) else {
                    return Ok(Unfolding::Waits);
                };
                let mut inside = self.instantiator(lineage).with_env(Env::clone(env));
                (inside.formula(&host.call(&[])?)?, inside.has_matched, Novelty::New)
            }
            _ => return Ok(Unfolding::Waits),
        };
        let matches = self.matches;
        self.matches += usize::from(has_matched);
        let body = self.simplify(&body, position.within(formula.is_positive).shallow())?;
        if novelty == Novelty::Stale && !is_forced && self.builds_on(&body, matches) {
            return Ok(Unfolding::Waits);
        }
        let body = match formula.kind() {
            Kind::Call(call) if manner == Manner::Named => self.named(call, body, matches),
            _ => body,
        };
        Ok(Unfolding::Body(body.signed(formula.is_positive)))
    }

    fn descend(&self, call: &Call) -> Result<Descent, Error> {
        call.lineage.enter(self.cx, &call.relation, &call.args, epoch(self.cx))
    }

    /// Simplifies the body of a call that was unfolded before, and folds it up again if it should
    /// have waited.
    pub(crate) fn refold(
        &mut self,
        call: &Rc<Call>,
        body: &Formula,
        position: Position,
    ) -> Result<Formula, Error> {
        let matches = self.matches;
        let body = self.simplify(body, position)?;
        if self.builds_on(&body, matches)
            && matches!(self.descend(call)?.novelty, Novelty::Stale | Novelty::Repeat)
        {
            return Ok(Formula::new(Kind::Call(call.clone())));
        }
        Ok(self.named(call, body, matches))
    }

    /// Whether a body would bind variables and recur, having got nowhere since `matches`.
    fn builds_on(&self, body: &Formula, matches: usize) -> bool {
        self.matches == matches && body.has_equation() && body.is_recursive()
    }

    /// Keeps the name of a call whose body is waiting, and has got nowhere since `matches`.
    fn named(&self, call: &Rc<Call>, body: Formula, matches: usize) -> Formula {
        let is_waiting = !body.is_positive
            && body.as_truth().is_none()
            && matches!(body.kind(), Kind::All(_) | Kind::Exists(..));
        if is_waiting && self.matches == matches && !is_anonymous(&call.relation) {
            Formula::new(Kind::Unfolded(call.clone(), body))
        } else {
            body
        }
    }
}

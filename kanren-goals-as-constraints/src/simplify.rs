//! What a formula comes to in the current branch.
//!
//! The result is equivalent to the formula, and must replace it: local unknowns may have been bound.

use kanren_core::{Error, GoalView, Supposition, Symbol, Term, Trial, Unknown, cons, list};

use crate::{
    formula::{Call, Formula, Kind, Pending, deeper},
    instantiate::Instantiator,
    lineage::{Lineage, Novelty},
    primitive::{TYPEO, WAIT},
    state::{Cx, Disjunction, Interpreter, epoch, peers},
};

/// Where a formula is in the constraint that it is part of.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Whether it is under an even number of negations.
    pub(crate) is_positive: bool,
    /// Whether its equations should be tried against the other constraints.
    pub(crate) probes: bool,
    /// Whether calls unfold.
    pub(crate) unfolds: bool,
}

impl Place {
    pub(crate) const TOP: Self = Self { is_positive: true, probes: false, unfolds: true };

    pub(crate) fn shallow(self) -> Self {
        Self { unfolds: false, ..self }
    }

    /// Inside a formula with this sign.
    pub(crate) fn within(self, is_positive: bool) -> Self {
        Self { is_positive: self.is_positive == is_positive, ..self }
    }
}

pub(crate) struct Simplifier<'a, 'cx> {
    pub(crate) cx: &'a mut Cx<'cx>,
    pub(crate) goals: &'a Interpreter,
    pub(crate) disjunction: Disjunction,
    /// How many times a pattern has taken a pair apart.
    pub(crate) matches: usize,
}

impl<'a, 'cx> Simplifier<'a, 'cx> {
    pub(crate) fn new(cx: &'a mut Cx<'cx>, goals: &'a Interpreter) -> Self {
        Self { cx, goals, disjunction: goals.disjunction, matches: 0 }
    }

    pub(crate) fn simplify(&mut self, formula: &Formula, place: Place) -> Result<Formula, Error> {
        let place = place.within(formula.is_positive);
        let itself = || formula.clone().signed(formula.is_positive);
        let decided = |truth: Option<bool>| truth.map_or_else(itself, Formula::truth);
        let result = deeper(|| match formula.kind() {
            Kind::Eq(left, right) => self.equation(left, right, place).map(decided),
            Kind::Post(name, args) => Ok(self.post(*name, args, place)?.unwrap_or_else(itself)),
            Kind::Primitive(pending) => Ok(self.primitive(pending, place)?.unwrap_or_else(itself)),
            Kind::All(items) => self.conjunction(items.clone(), None, place),
            Kind::Exists(locals, body) => self.conjunction(
                rpds::List::new().push_front(body.clone()),
                Some(locals.clone()),
                place,
            ),
            Kind::Call(_) | Kind::Deferred(..) if place.unfolds => {
                self.conjunction(rpds::List::new().push_front(itself()), None, place)
            }
            Kind::Call(_) | Kind::Deferred(..) => Ok(itself()),
            Kind::Unfolded(call, body) => {
                let matches = self.matches;
                let body = self.simplify(body, place)?;
                let is_old = || {
                    call.lineage.enter(self.cx, &call.relation, &call.args, epoch(self.cx)).1
                        != Novelty::New
                };
                if self.builds_on(&body, matches) && is_old() {
                    return Ok(Formula::new(Kind::Call(call.clone())));
                }
                Ok(self.named(call, body, matches))
            }
        })?;
        Ok(result.signed(formula.is_positive))
    }

    /// Whether a body would bind variables and recur, having got nowhere since `matches`.
    fn builds_on(&self, body: &Formula, matches: usize) -> bool {
        self.matches == matches && body.has_equation() && body.is_recursive()
    }

    /// Keeps the name of a call whose body is waiting, and has got nowhere since `matches`.
    fn named(&self, call: &Call, body: Formula, matches: usize) -> Formula {
        let is_waiting = !body.is_positive
            && body.as_truth().is_none()
            && matches!(body.kind(), Kind::All(_) | Kind::Exists(..));
        if is_waiting && self.matches == matches {
            Formula::new(Kind::Unfolded(call.clone(), body))
        } else {
            body
        }
    }

    /// The body of a call, simplified without unfolding further. `None` if it must wait.
    pub(crate) fn unfold(
        &mut self,
        formula: &Formula,
        place: Place,
        is_forced: bool,
    ) -> Result<Option<Formula>, Error> {
        let (goal, mut instantiator, novelty) = match formula.kind() {
            Kind::Call(Call { relation, args, lineage }) => {
                let (lineage, novelty) = lineage.enter(self.cx, relation, args, epoch(self.cx));
                if novelty == Novelty::Repeat && !is_forced {
                    return Ok(None);
                }
                let instantiator = Instantiator::new(self.cx, Default::default(), lineage);
                (
                    self.goals.body(relation)?,
                    instantiator.with_params(relation.params(), args),
                    novelty,
                )
            }
            Kind::Deferred(host, env, lineage) => {
                let Some(lineage) = lineage.defer().or_else(|| is_forced.then(Lineage::default))
                else {
                    return Ok(None);
                };
                (host.call(&[])?, Instantiator::new(self.cx, env.clone(), lineage), Novelty::New)
            }
            _ => return Ok(None),
        };
        let body = instantiator.formula(&goal)?;
        let matches = self.matches;
        self.matches += usize::from(instantiator.has_matched);
        self.cx.tick()?;
        let body = self.simplify(&body, place.within(formula.is_positive).shallow())?;
        if novelty == Novelty::Stale && !is_forced && self.builds_on(&body, matches) {
            return Ok(None);
        }
        let body = if let Kind::Call(call) = formula.kind() {
            self.named(call, body, matches)
        } else {
            body
        };
        Ok(Some(body.signed(formula.is_positive)))
    }

    /// A supposition runs all domains, this one too. It starts no further ones, or it would not end.
    fn may_probe(&self, place: Place) -> bool {
        place.probes && !self.cx.is_supposing()
    }

    fn equation(&mut self, left: &Term, right: &Term, place: Place) -> Result<Option<bool>, Error> {
        let is_watched =
            |x: &Unknown| self.cx.is_watched_elsewhere(x) || self.cx.notes(x).next().is_some();
        let may_be_refuted = match self.cx.trial(left, right)? {
            Trial::Fails => return Ok(Some(false)),
            Trial::Holds => return Ok(Some(true)),
            Trial::Binds(equations) => equations.iter().any(|(unknown, _)| is_watched(unknown)),
            Trial::Undecided(_) => true,
        };
        let is_refuted = may_be_refuted
            && self.may_probe(place)
            && self.cx.suppose(|cx| cx.unify(left, right))? == Supposition::Refuted;
        Ok(is_refuted.then_some(false))
    }

    fn post(
        &mut self,
        name: Symbol,
        args: &[Term],
        place: Place,
    ) -> Result<Option<Formula>, Error> {
        if !place.is_positive
            && let Some(negation) = self.cx.negate(name, args)?
        {
            let negation = Instantiator::new(self.cx, Default::default(), Lineage::default())
                .formula(&negation)?;
            return self.simplify(&negation.negated(), place).map(Some);
        }
        let is_ground = args.iter().all(|arg| self.cx.unknowns(arg).next().is_none());
        if !is_ground
            && !self.may_probe(Place { probes: place.probes || !place.is_positive, ..place })
        {
            return Ok(None);
        }
        Ok(match self.cx.suppose(|cx| cx.post(name, args))? {
            Supposition::Open if !is_ground => None,
            supposition => Some(Formula::truth(supposition != Supposition::Refuted)),
        })
    }

    fn primitive(&mut self, pending: &Pending, place: Place) -> Result<Option<Formula>, Error> {
        let verdict = check(self.cx, pending, &peers(self.cx, pending))?;
        verdict.map(|verdict| self.simplify(&verdict, place)).transpose()
    }
}

/// The arguments of a primitive as its check sees them. A type needs only the outermost layer.
fn current_args(cx: &Cx<'_>, pending: &Pending) -> Result<Term, Error> {
    if pending.name.as_str() == TYPEO {
        return Ok(list(pending.args.iter().map(|arg| cx.walk(arg))));
    }
    cx.walk_all(&list(&pending.args))
}

/// What a primitive becomes beside these `peers`. `None` if it waits.
pub(crate) fn check(
    cx: &mut Cx<'_>,
    pending: &Pending,
    peers: &[Pending],
) -> Result<Option<Formula>, Error> {
    let peers = peers.iter().map(|peer| Ok(cons(peer.name, current_args(cx, peer)?)));
    let goal =
        pending.check.call(&[current_args(cx, pending)?, peers.collect::<Result<_, Error>>()?])?;
    if matches!(goal.view(), GoalView::Post(name, _) if name.as_str() == WAIT) {
        return Ok(None);
    }
    Instantiator::new(cx, pending.env.clone(), Lineage::default()).formula(&goal).map(Some)
}

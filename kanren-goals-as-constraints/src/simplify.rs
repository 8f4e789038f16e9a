//! What a formula comes to in the current branch.
//!
//! The result is equivalent to the formula, and must replace it: local unknowns may have been bound.

use kanren_core::{Error, GoalView, Supposition, Symbol, Term, Trial, cons, deeper, list, sym};

use crate::{
    formula::{Formula, Kind, Pending, Test},
    instantiate::Instantiator,
    interpreter::{Disjunction, Interpreter},
    lineage::Lineage,
    primitive::{TYPEO, WAIT},
    store::{Cx, Id, Note},
};

/// The steps in which a review may try an equation against the domain's other formulas.
const REVIEW_STEPS: u64 = 128;

/// Where a formula is in the constraint that it is part of.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// Whether it is under an even number of negations.
    pub(crate) is_positive: bool,
    /// Whether its equations should be tried against the other constraints.
    pub(crate) probes: bool,
    /// Whether calls unfold.
    pub(crate) unfolds: bool,
}

impl Position {
    pub(crate) const TOP: Self = Self { is_positive: true, probes: false, unfolds: true };
    /// That of a case of a disjunction at the top.
    pub(crate) const CASE: Self = Self { probes: true, ..Self::TOP };

    pub(crate) fn shallow(self) -> Self {
        Self { unfolds: false, ..self }
    }

    /// Inside a formula with this sign.
    pub(crate) fn within(self, is_positive: bool) -> Self {
        Self { is_positive: self.is_positive == is_positive, ..self }
    }
}

/// The work of one hook on the formulas of a branch.
pub(crate) struct Simplifier<'a, 'cx> {
    pub(crate) cx: &'a mut Cx<'cx>,
    pub(crate) goals: &'a Interpreter,
    /// Whether the formulas are being made ready for an answer.
    pub(crate) is_reviewing: bool,
    /// How many times a pattern has taken a pair apart.
    pub(crate) matches: usize,
    /// Whether a call has waited only because the branch has used up its turn.
    pub(crate) is_out_of_fuel: bool,
    /// The slots that may hold such calls.
    pub(crate) paused: Vec<Id>,
}

impl<'a, 'cx> Simplifier<'a, 'cx> {
    pub(crate) fn new(cx: &'a mut Cx<'cx>, goals: &'a Interpreter) -> Self {
        Self {
            cx,
            goals,
            is_reviewing: false,
            matches: 0,
            is_out_of_fuel: false,
            paused: Vec::new(),
        }
    }

    pub(crate) fn is_lazy(&self) -> bool {
        self.goals.disjunction == Disjunction::Lazy && !self.is_reviewing
    }

    pub(crate) fn simplify(
        &mut self,
        formula: &Formula,
        outer: Position,
    ) -> Result<Formula, Error> {
        self.cx.tick()?;
        let position = outer.within(formula.is_positive);
        let simpler = deeper(|| match formula.kind() {
            Kind::Eq(left, right) => Ok(self.equation(left, right, position)?.map(Formula::truth)),
            Kind::Post(name, args) => self.post(*name, args, position),
            Kind::Test(test, args) => self.test(*test, args, position),
            Kind::Primitive(pending) => self.primitive(pending, position),
            Kind::All(items) => self.conjunction(items.clone(), position).map(Some),
            Kind::Exists(..) | Kind::Call(_) | Kind::Deferred(..) => {
                self.single(formula.unsigned(), position).map(Some)
            }
            Kind::Unfolded(call, body) => self.refold(call, body, position).map(Some),
        })?;
        Ok(simpler.map_or_else(|| formula.clone(), |it| it.signed(formula.is_positive)))
    }

    /// A supposition runs all domains, this one too. It starts no further ones, or it would not end.
    fn may_probe(&self, position: Position) -> bool {
        position.probes && !self.cx.is_supposing()
    }

    fn equation(&mut self, left: &Term, right: &Term, at: Position) -> Result<Option<bool>, Error> {
        if !self.may_probe(at) {
            return Ok(match self.cx.trial(left, right)? {
                Trial::Fails => Some(false),
                Trial::Holds => Some(true),
                Trial::Binds(_) | Trial::Undecided(_) => None,
            });
        }
        let mut verdict = self.cx.decide_equal(left, right)?;
        let has_others = self.cx.store().is_some_and(|store| store.count > 0);
        if verdict == Supposition::Open && self.is_reviewing && has_others {
            let thorough =
                self.cx.within(REVIEW_STEPS, |cx| cx.suppose(|cx| cx.unify(left, right)));
            verdict = thorough?.filter(|it| *it == Supposition::Refuted).unwrap_or(verdict);
        }
        Ok((verdict != Supposition::Open).then_some(verdict == Supposition::Entailed))
    }

    fn post(
        &mut self,
        name: Symbol,
        args: &[Term],
        at: Position,
    ) -> Result<Option<Formula>, Error> {
        if let Some(kinds) = self.cx.kinds_of_type(name).filter(|_| args.len() == 1) {
            return Ok(self.has_kind(&args[0], kinds, at).map(Formula::truth));
        }
        if !at.is_positive
            && let Some(negation) = self.cx.negate(name, args)?
        {
            let negation = self.instantiator(Lineage::default()).formula(&negation)?;
            return self.simplify(&negation.negated(), at).map(Some);
        }
        let verdict = if args.iter().all(|arg| self.cx.unknowns(arg).next().is_none()) {
            let is_refuted = self.cx.suppose(|cx| cx.post(name, args))? == Supposition::Refuted;
            return Ok(Some(Formula::truth(!is_refuted)));
        } else if self.may_probe(Position { probes: at.probes || !at.is_positive, ..at }) {
            self.cx.decide(name, args)?
        } else {
            Supposition::Open
        };
        Ok((verdict != Supposition::Open).then(|| Formula::truth(verdict == Supposition::Entailed)))
    }

    pub(crate) fn instantiator(&mut self, lineage: Lineage) -> Instantiator<'_, 'cx> {
        Instantiator::new(self.cx, self.goals, lineage)
    }

    fn primitive(&mut self, pending: &Pending, at: Position) -> Result<Option<Formula>, Error> {
        let peers = self.peers(pending).into_iter().map(|peer| self.as_peer(&peer));
        let verdict = self.check(pending, peers.collect::<Result<_, _>>()?)?;
        verdict.map(|verdict| self.simplify(&verdict, at)).transpose()
    }

    /// The primitives and the types that hold of the unknowns that are arguments of `pending`.
    pub(crate) fn peers(&self, pending: &Pending) -> Vec<Formula> {
        let Some(store) = self.cx.store() else { return Vec::new() };
        let args: Vec<_> = pending.args.iter().map(|arg| self.cx.walk(arg)).collect();
        let (mut ids, mut peers) = (Vec::new(), Vec::new());
        for note in args.iter().filter_map(Term::as_unknown).flat_map(|it| self.cx.notes(it)) {
            match note {
                Note::Slot(id) => ids.push(*id),
                Note::Literal(literal) => peers.push(literal.clone()),
                _ => {}
            }
        }
        ids.sort_unstable();
        ids.dedup();
        peers.extend(ids.into_iter().filter_map(|id| Some(store.entry(id)?.formula.clone())));
        peers.retain(|peer| {
            matches!(peer.positive_kind(), Some(Kind::Primitive(_) | Kind::Test(Test::Type(_), _)))
        });
        peers
    }

    /// A peer as a check sees it: `(name . args)`.
    pub(crate) fn as_peer(&self, peer: &Formula) -> Result<Term, Error> {
        self.cx.walk_all(&match peer.kind() {
            Kind::Primitive(pending) => cons(pending.name, list(&pending.args)),
            Kind::Test(Test::Type(wanted), args) => (sym(TYPEO), &args[0], *wanted).into(),
            _ => Term::NIL,
        })
    }

    /// What a primitive becomes beside the list of `peers`. `None` if it waits.
    pub(crate) fn check(
        &mut self,
        pending: &Pending,
        peers: Term,
    ) -> Result<Option<Formula>, Error> {
        let goal = pending.check.call(&[self.cx.walk_all(&list(&pending.args))?, peers])?;
        if matches!(goal.view(), GoalView::Post(name, _) if name.as_str() == WAIT) {
            return Ok(None);
        }
        self.instantiator(Lineage::default()).with_env(pending.env.clone()).formula(&goal).map(Some)
    }
}

//! What domains tell and ask each other about a branch: the kinds of a term, and whether a
//! constraint holds already.

use std::mem;

use super::{Context, Domain, Engine, Mode, SignatureKind, Trial};
use crate::{
    error::{Error, Halt, Outcome},
    goal::Goal,
    term::{Kinds, Symbol, Term, View, Walk},
};

/// What the branch says of a constraint, or of the change in a [`Context::suppose`].
/// The cases are exhaustive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supposition {
    /// It cannot hold.
    Refuted,
    /// The branch implies it already.
    Entailed,
    /// Neither is known.
    Open,
}

impl Supposition {
    /// What the branch says of the negation.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Refuted => Self::Entailed,
            Self::Entailed => Self::Refuted,
            Self::Open => Self::Open,
        }
    }

    /// Whether a term that has one of the `known` kinds has one of those `wanted`.
    #[inline]
    pub fn of_kinds(known: Kinds, wanted: Kinds) -> Self {
        if !known.meets(wanted) {
            Self::Refuted
        } else if known.is_within(wanted) {
            Self::Entailed
        } else {
            Self::Open
        }
    }
}

/// The steps of a probe. A domain may probe for each constraint on an unknown, and this keeps the
/// total in proportion to their number.
const PROBE_STEPS: u64 = 64;

impl Engine<'_> {
    #[inline]
    pub(super) fn kinds(&self, term: &Term) -> Kinds {
        let term = self.state.substitution.walk(term);
        match term.view() {
            View::Unknown(unknown) => {
                let known = self.state.watches.get(unknown).map_or(Kinds::ANY, |it| it.kinds());
                known & self.links.kinds()
            }
            View::Extension(tag, _) => self.links.kind_of_tag(tag),
            _ => Kinds::of(term),
        }
    }

    #[inline]
    pub(super) fn restrict(&mut self, term: &Term, wanted: Kinds) -> Outcome {
        let known = self.kinds(term);
        Halt::unless(known.meets(wanted))?;
        if !known.is_within(wanted)
            && let Some(unknown) = self.state.substitution.walk(term).as_unknown().cloned()
        {
            self.constrain(&unknown).narrow(&unknown, known & wanted);
        }
        Ok(())
    }

    /// Runs `work` in `mode` and with an agenda of its own, and then undoes all that it did.
    pub(super) fn aside<T>(&mut self, mode: Mode, work: impl FnOnce(Engine<'_>) -> T) -> (T, bool) {
        let checkpoint = self.state.checkpoint();
        let outside = (mem::take(&mut self.work.agenda), mem::replace(&mut self.work.mode, mode));
        let result = work(self.reborrow());
        let is_still = self.state.is_still(&checkpoint) && self.work.agenda.deferred.is_empty();
        (self.work.agenda, self.work.mode) = outside;
        self.state.restore(checkpoint);
        (result, is_still)
    }

    /// The result of `work`, unless that needs more than `steps` steps.
    pub(crate) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(Engine<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let allowance = self.work.meter.allow(steps);
        let result = work(self.reborrow());
        let is_used_up = self.work.meter.revoke(allowance);
        match result {
            Err(_) if is_used_up => Ok(None),
            result => result.map(Some),
        }
    }
}

impl<D: Domain> Context<'_, D> {
    /// The kinds that `term` can still have, by what every domain has said.
    #[inline]
    pub fn kinds(&self, term: &Term) -> Kinds {
        self.engine.kinds(term)
    }

    /// Tells all domains that `term` has one of these `kinds`. The core holds the term to that.
    ///
    /// It is knowledge that follows from a constraint, and not a constraint: it does not show in
    /// answers. So the domain must still [reify](Domain::reify) something that implies it.
    ///
    /// # Errors
    /// Fails if the term can have none of them.
    #[inline]
    pub fn restrict(&mut self, term: &Term, kinds: Kinds) -> Outcome {
        self.engine.restrict(term, kinds)
    }

    /// The kind of the extension terms with `tag`, and of no others. `None` if no domain serves the
    /// tag, or if 22 tags were declared before it: all later ones share one kind.
    pub fn kind_of_tag(&self, tag: impl Into<Symbol>) -> Option<Kinds> {
        self.engine.links.own_kind_of_tag(tag.into())
    }

    /// The kinds that `name` asks for, if it is a [type constraint](crate::Names::type_constraint).
    pub fn kinds_of_type(&self, name: Symbol) -> Option<Kinds> {
        self.engine.links.kinds_of_type(name)
    }

    /// Whether a constraint of any domain holds in this branch already, or cannot hold. It asks
    /// [that domain](Domain::decide), and else tries the constraint in a [`probe`](Self::probe).
    ///
    /// # Errors
    /// Those of resolving `name`, and of posting it.
    pub fn decide(&mut self, name: impl Into<Symbol>, args: &[Term]) -> Result<Supposition, Error> {
        let links = self.engine.links;
        let target = links.hook(name.into(), SignatureKind::Constraint, args.len())?;
        if let Some(kinds) = links.kinds_of_type(target.name) {
            return Ok(Supposition::of_kinds(self.kinds(&args[0]), kinds));
        }
        match links.domains[target.domain].decide(self.engine.reborrow(), target, args)? {
            Some(decision) => Ok(decision),
            None => self.probe(|cx| cx.engine.post(target, args)),
        }
    }

    /// The same for an equation.
    ///
    /// # Errors
    /// Those of a [`trial`](Self::trial) and of a [`probe`](Self::probe).
    pub fn decide_equal(&mut self, left: &Term, right: &Term) -> Result<Supposition, Error> {
        match self.trial(left, right)? {
            Trial::Fails => return Ok(Supposition::Refuted),
            Trial::Holds => return Ok(Supposition::Entailed),
            Trial::Binds(equations) => {
                let mut wakes = false;
                for (unknown, value) in equations.iter() {
                    let Some(watches) = self.engine.state.watches.get(unknown) else { continue };
                    if !watches.kinds().meets(self.kinds(value)) {
                        return Ok(Supposition::Refuted);
                    }
                    wakes |= watches.iter().next().is_some();
                }
                if !wakes {
                    return Ok(Supposition::Open);
                }
            }
            Trial::Undecided(_) => {}
        }
        self.probe(|cx| cx.unify(left, right))
    }

    /// The [negation](Domain::negate) of a constraint, if its domain has one to offer.
    ///
    /// # Errors
    /// Those of resolving `name`.
    pub fn negate(&mut self, name: Symbol, args: &[Term]) -> Result<Option<Goal>, Error> {
        let target = self.engine.links.hook(name, SignatureKind::Constraint, args.len())?;
        Ok(self.engine.links.domains[target.domain].negate(self.engine.reborrow(), target, args))
    }

    /// Runs `change` and then all domains on a copy of the branch, and drops the copy.
    /// The change is entailed if nothing was bound, watched, stored or deferred.
    ///
    /// # Errors
    /// Any but failure.
    pub fn suppose(
        &mut self,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
    ) -> Result<Supposition, Error> {
        let (id, is_focused) = (self.id, self.is_focused);
        let mode = Mode { is_supposing: true, ..self.engine.work.mode };
        let (outcome, is_still) = self.engine.aside(mode, |engine| {
            let mut inside = Context::new(engine, id);
            inside.is_focused = is_focused;
            change(&mut inside).and_then(|()| inside.settle())
        });
        match outcome {
            Ok(()) if is_still => Ok(Supposition::Entailed),
            Ok(()) => Ok(Supposition::Open),
            Err(Halt::Fail) => Ok(Supposition::Refuted),
            Err(Halt::Error(error)) => Err(*error),
        }
    }

    /// A cheap [`suppose`](Self::suppose). It wakes no [quiet](Self::watch_quietly) or close watch,
    /// and is open if it has not ended after a few dozen steps.
    ///
    /// # Errors
    /// Any but failure.
    pub fn probe(
        &mut self,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
    ) -> Result<Supposition, Error> {
        let was_probing = mem::replace(&mut self.engine.work.mode.is_probing, true);
        let supposition = self.within(PROBE_STEPS, |cx| cx.suppose(change));
        self.engine.work.mode.is_probing = was_probing;
        Ok(supposition?.unwrap_or(Supposition::Open))
    }

    /// The result of `work`, or `None` if it is cut off after `steps` steps. Since it may be cut off
    /// anywhere, it must change the branch only in a [supposition](Self::suppose) or a
    /// [proof](Self::prove).
    ///
    /// # Errors
    /// Those of `work`.
    pub fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Context<'_, D>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let (id, is_focused) = (self.id, self.is_focused);
        self.engine.within(steps, |engine| {
            let mut inside = Context::new(engine, id);
            inside.is_focused = is_focused;
            work(&mut inside)
        })
    }

    /// Whether this is the copy of some [`suppose`](Self::suppose) or [`probe`](Self::probe).
    pub fn is_supposing(&self) -> bool {
        self.engine.work.mode.is_supposing
    }

    /// Whether this is the copy of a [`probe`](Self::probe), in which a domain should do only what
    /// is cheap.
    pub fn is_probing(&self) -> bool {
        self.engine.work.mode.is_probing
    }
}

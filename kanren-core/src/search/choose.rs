//! Choices between clauses, without making branches for those that cannot succeed.
//!
//! A clause whose first equations clash with the bindings is a *dud*. All that it would do for the
//! order of answers is to suspend, so only that is kept. Where one clause is left, the branch does
//! not fork, and its unknowns stay private.

use super::{
    control::{Alternative, Control},
    machine::{Exit, Machine},
    task::Task,
};
use crate::{
    compile::{Label, Op, Order, Pattern},
    error::Outcome,
    state::Substitution,
    term::{Term, Walk},
};

/// The cursor of a task at an [`Op::Fork`] whose first clause is known to be no dud.
const IS_LIVE: usize = 1;

impl Machine {
    /// Runs an [`Op::Fork`], and as many of those that follow as it can decide.
    #[inline]
    pub(super) fn choose(
        &mut self,
        control: &mut impl Control,
        task: &mut Task,
        order: Order,
    ) -> Outcome<Option<Exit>> {
        // An observer must see clauses fail, but must not change how a search is split.
        let is_blind = self.observer.is_some() && !task.route.is_shared();
        let mut lookahead = Lookahead::new(task, order, is_blind);
        if task.cursor != IS_LIVE {
            control.skip(lookahead.skip_duds());
        }
        let fork = lookahead.label;
        let Some(later) = lookahead.later() else {
            task.place.next = fork;
            return Ok(None);
        };
        lookahead.label = later;
        let naps = lookahead.skip_duds();
        let (next, is_last) = (lookahead.label, lookahead.later().is_none());
        let last_naps = if is_last { lookahead.naps_of_dud(next, u32::MAX) } else { None };
        let dud_naps = last_naps.map(|last| naps + last);
        if !dud_naps.is_some_and(|naps| control.can_ignore_dud(naps)) {
            (task.place.next, task.cursor) = (fork, IS_LIVE);
            if let Some(exit) = self.barrier(control, task)? {
                return Ok(Some(exit));
            }
            self.work.meter.tick()?;
            if let Some(naps) = dud_naps {
                control.fork_dud(naps, order);
            } else {
                let (cursor, route) =
                    (if is_last { 0 } else { IS_LIVE }, task.route.fork(task.state.odds.take()));
                control.fork(task, Alternative { next, cursor, route, naps }, order);
            }
        }
        (task.place.next, task.cursor) = (fork + 1, 0);
        Ok(None)
    }
}

/// Reads code ahead of a task, and changes nothing.
struct Lookahead<'a> {
    ops: &'a [Op],
    frame: &'a [Term],
    bindings: &'a Substitution,
    /// The current clause.
    label: Label,
    order: Order,
    is_blind: bool,
}

impl<'a> Lookahead<'a> {
    #[inline]
    fn new(Task { state, place, .. }: &'a Task, order: Order, is_blind: bool) -> Self {
        let (ops, frame, bindings) = (&*place.code.ops, &*place.frame, &state.substitution);
        Self { ops, frame, bindings, label: place.next - 1, order, is_blind }
    }

    /// Where the clauses after the current one are, unless it is the last.
    #[inline]
    fn later(&self) -> Option<Label> {
        match self.ops[self.label] {
            Op::Fork(later, order) if order == self.order => Some(later),
            _ => None,
        }
    }

    /// Moves to the first clause that is no dud, or else to the last. Returns the naps on the way.
    #[inline]
    fn skip_duds(&mut self) -> u32 {
        let mut naps = 0;
        // A clause that suspended twice would take turns with the later ones.
        while let Some(later) = self.later()
            && let Some(more) = self.naps_of_dud(self.label + 1, 1)
        {
            (self.label, naps) = (later, naps + more);
        }
        naps
    }

    /// How often the clause suspends, if it is a dud that does so at `most` times.
    #[inline]
    fn naps_of_dud(&self, clause: Label, most: u32) -> Option<u32> {
        let mut naps = 0;
        for op in self.ops[clause..].iter().take_while(|_| !self.is_blind) {
            match op {
                Op::Suspend if naps < most => naps += 1,
                Op::Unify(Pattern::Frame(slot), pattern) => {
                    if self.clashes(pattern, &self.frame[*slot]) {
                        return Some(naps);
                    }
                }
                Op::Unify(..) | Op::Bind(_) => {}
                _ => break,
            }
        }
        None
    }

    #[inline]
    fn clashes(&self, pattern: &Pattern, term: &Term) -> bool {
        let term = self.bindings.walk(term);
        match pattern {
            _ if term.as_unknown().is_some() => false,
            Pattern::Constant(constant) => self.differ(constant, term),
            Pattern::Frame(slot) => self.differ(&self.frame[*slot], term),
            Pattern::Pair(parts) => term.as_pair().is_none_or(|halves| self.clash(parts, halves)),
            _ => false,
        }
    }

    fn clash(&self, parts: &(Pattern, Pattern), (head, tail): (&Term, &Term)) -> bool {
        let clashes =
            |pattern, term| !matches!(pattern, &Pattern::First(_)) && self.clashes(pattern, term);
        clashes(&parts.0, head) || clashes(&parts.1, tail)
    }

    /// Whether a glance shows that `term` and `walked`, which is no unknown, cannot unify.
    #[inline]
    fn differ(&self, term: &Term, walked: &Term) -> bool {
        let outermost = |left: &Term, right: &Term| {
            let is_open = left.as_unknown().is_some() || right.as_unknown().is_some();
            !(is_open || left.is(right) || (left.parts().is_some() && right.parts().is_some()))
        };
        let walk = |term| self.bindings.walk(term);
        let term = walk(term);
        match term.as_pair().zip(walked.as_pair()) {
            Some((a, b)) => outermost(walk(a.0), walk(b.0)) || outermost(walk(a.1), walk(b.1)),
            None => outermost(term, walked),
        }
    }
}

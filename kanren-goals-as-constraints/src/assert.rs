//! Asserts formulas: commits to what is certain, and keeps the rest until it may have changed.

use kanren_core::{Halt, Kinds, Outcome, Term, Trial, Unknown, list};

use crate::{
    formula::{Call, Formula, Kind, Test},
    quantifier::locals_in,
    simplify::{Position, Simplifier},
    store::{Entry, Id, Note, Slot, take},
};

/// How many new constraints on its unknowns a formula looks at. Otherwise n formulas and n
/// disequalities on one unknown would take n² steps. What it misses is found before an answer.
pub(crate) const PATIENCE: usize = 16;

/// How many notes on an unknown are searched for a duplicate or an opposite. To miss one only
/// costs time or leaves an answer unproven.
pub(crate) const RECENT: usize = 16;

impl Simplifier<'_, '_> {
    /// `position` says whether equations are tried against the other constraints even outside disjunctions.
    pub(crate) fn assert(&mut self, formula: Formula, position: Position) -> Outcome {
        self.assert_with_patience(formula, position, PATIENCE)
    }

    fn assert_with_patience(&mut self, formula: Formula, at: Position, patience: usize) -> Outcome {
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_elem((formula, false), 1);
        while let Some((formula, is_simplified)) = pending.pop() {
            match (formula.kind(), formula.is_positive) {
                (Kind::All(items), false) if items.is_empty() => return Err(Halt::Fail),
                (Kind::All(items), true) => {
                    let start = pending.len();
                    pending.extend(items.iter().map(|item| (item.clone(), false)));
                    // The equations go first, because they decide the rest.
                    let is_equation =
                        |it: &Formula| matches!(it.positive_kind(), Some(Kind::Eq(..)));
                    pending[start..].reverse();
                    pending[start..].sort_by_key(|(item, _)| is_equation(item));
                }
                (Kind::Unfolded(_, body), false) if !body.is_recursive() => {
                    pending.push((body.clone().negated(), false))
                }
                (Kind::Exists(_, body), true) => pending.push((body.clone(), false)),
                (Kind::Eq(left, right), true) => self.changing().cx.unify(left, right)?,
                (Kind::Post(name, args), true) => self.changing().cx.post(*name, args)?,
                (Kind::Eq(left, right), false) => self.differ(left, right)?,
                (Kind::Test(Test::Type(wanted), args), _) => {
                    self.assert_type(&formula, &args[0], wanted.kinds())?;
                }
                (Kind::Post(name, args), false)
                    if let ([term], Some(kinds)) = (&args[..], self.cx.kinds_of_type(*name)) =>
                {
                    self.assert_type(&formula, term, kinds)?;
                }
                (Kind::Test(Test::Inside, args), false)
                    if self.cx.can_post(self.goals.names.absento) =>
                {
                    let name = self.goals.names.absento;
                    self.changing().cx.post(name, args)?;
                }
                (Kind::Test(Test::Inside, args), false)
                    if let Some(unknown) = self.cx.walk(&args[1]).as_unknown() =>
                {
                    self.keep_outside(&formula, &self.cx.walk(&args[0]), unknown)?;
                }
                _ if !is_simplified => pending.push((self.simplify(&formula, at)?, true)),
                _ if self.has_opposite(&formula)? => return Err(Halt::Fail),
                _ if formula.is_disjunction() => self.keep_clause(&formula)?,
                _ => self.keep(formula, patience)?,
            }
        }
        Ok(())
    }

    /// Notes that the branch is about to change, so that what was reviewed may be simpler now.
    pub(crate) fn changing(&mut self) -> &mut Self {
        if self.cx.store().is_none_or(|store| store.is_reviewed) {
            self.cx.store_mut().is_reviewed = false;
        }
        self
    }

    pub(crate) fn differ(&mut self, left: &Term, right: &Term) -> Outcome {
        let literal = || Formula::equation(left.clone(), right.clone()).negated();
        if self.cx.can_post(self.goals.names.differ) {
            let name = self.goals.names.differ;
            return self.changing().cx.post(name, &[left.clone(), right.clone()]);
        }
        match self.cx.trial(left, right)? {
            Trial::Fails => {}
            Trial::Holds => return Err(Halt::Fail),
            // The terms cannot become equal before the first of their equations holds.
            Trial::Binds(equations) => {
                let (unknown, value) = &equations[0];
                self.changing().cx.watch_for(unknown, value, Note::Literal(literal()));
            }
            Trial::Undecided(_) => {
                kanren_tree::check_differ(self.cx, left, right)?;
                self.keep(literal(), 0)?;
            }
        }
        Ok(())
    }

    /// The literal stays even if the kinds of the term imply it, because nothing else may show them.
    fn assert_type(&mut self, literal: &Formula, term: &Term, kinds: Kinds) -> Outcome {
        let kinds = if literal.is_positive { kinds } else { !kinds };
        let term = self.cx.walk(term);
        let Some(unknown) = term.as_unknown() else { return self.cx.restrict(&term, kinds) };
        let is_implied = self.cx.kinds(&term).is_within(kinds);
        match literal.kind() {
            // An entry is reviewed, and so can go if the other domain gets a type that implies it.
            Kind::Post(..) => self.keep(literal.clone(), 0)?,
            _ if is_implied && self.has_literal(unknown, |known| known.implies_type(kinds)) => {}
            _ => self.changing().cx.watch(unknown, Note::Literal(literal.clone())),
        }
        self.cx.restrict(&term, kinds)
    }

    /// Whether the negation of a call or of a test is stored. No unfolding would ever show that a
    /// recursive relation and its negation exclude each other.
    fn has_opposite(&self, formula: &Formula) -> Outcome<bool> {
        let Some((store, (meaning, args))) = self.cx.store().zip(formula.predicate()) else {
            return Ok(false);
        };
        let first = args.iter().find_map(|arg| self.cx.unknowns(arg).next());
        for note in first.into_iter().flat_map(|unknown| self.cx.notes(unknown).take(RECENT)) {
            let Note::Slot(id) = note else { continue };
            let (other, is_positive) = match store.owner(*id).map(|owner| &store.slots[owner]) {
                Some(Slot::Entry(entry)) => (entry.formula.predicate(), entry.formula.is_positive),
                Some(Slot::Clause(clause)) => (clause.name.as_deref().map(Call::predicate), true),
                _ => continue,
            };
            if let Some((_, others)) = other.filter(|other| other.0 == meaning)
                && is_positive != formula.is_positive
                && matches!(self.cx.trial(&list(args), &list(others))?, Trial::Holds)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn has_literal(&self, unknown: &Unknown, is_it: impl Fn(&Formula) -> bool) -> bool {
        self.cx
            .notes(unknown)
            .take(RECENT)
            .any(|note| matches!(note, Note::Literal(it) if is_it(it)))
    }

    /// Whether a recent literal says that the walked `needle` is not inside an unbound unknown.
    pub(crate) fn has_outside(&self, needle: &Term, unknown: &Unknown) -> bool {
        self.has_literal(unknown, |known| {
            matches!(known.kind(), Kind::Test(Test::Inside, args) if self.cx.walk(&args[0]) == *needle)
        })
    }

    /// Keeps such a literal.
    fn keep_outside(&mut self, literal: &Formula, needle: &Term, unknown: &Unknown) -> Outcome {
        if !self.has_outside(needle, unknown) {
            self.changing().cx.watch_for(unknown, needle, Note::Literal(literal.clone()));
        }
        // That watch covers equality too, unless it is the needle that gets bound.
        if needle.as_unknown().is_none() {
            return Ok(());
        }
        self.differ(unknown.as_term(), needle)
    }

    fn keep(&mut self, formula: Formula, patience: usize) -> Outcome {
        if let Some(Kind::Primitive(new)) = formula.positive_kind() {
            let news = list([self.as_peer(&formula)?]);
            for peer in self.peers(new) {
                let Kind::Primitive(peer) = peer.kind() else { continue };
                let verdict = self.check(peer, news.clone())?;
                Halt::unless(verdict.is_none_or(|verdict| verdict.as_truth() != Some(false)))?;
            }
        }
        let entry =
            Entry { formula: formula.clone(), patience, has_no_choice: false, instances: 0 };
        let id = self.cx.store_mut().add(Slot::Entry(entry));
        let demands = self.demands(&formula);
        self.publish(&demands)?;
        let unknowns = self.watch(id, &formula)?;
        let can_be_settled_by_others = match formula.anonymous().kind() {
            Kind::Primitive(_) => !formula.is_positive,
            Kind::Call(_) | Kind::Deferred(..) => false,
            _ => true,
        };
        if can_be_settled_by_others && patience > 0 {
            self.cx.watch_closely(&unknowns, Note::News(id));
        }
        Ok(())
    }

    /// Has a slot woken when its simplified `formula` may have changed. Returns what it watches.
    pub(crate) fn watch(&mut self, id: Id, formula: &Formula) -> Outcome<Vec<Unknown>> {
        let mut unknowns = self.awaited(formula)?;
        if unknowns.is_empty() {
            // The search for a witness finds formulas by their watches.
            unknowns.push(self.cx.fresh());
        }
        // A primitive says something of its own, which other formulas should find in their probes.
        let is_news = matches!(formula.kind(), Kind::Primitive(_) | Kind::Eq(..))
            && self.cx.store().is_some_and(|store| store.entry(id).is_some());
        for unknown in &unknowns {
            match is_news {
                true => self.cx.watch(unknown, Note::Slot(id)),
                false => self.cx.watch_quietly(unknown, Note::Slot(id)),
            }
        }
        if self.is_out_of_fuel && formula.is_recursive() {
            self.paused.push(id);
        }
        Ok(unknowns)
    }

    /// The unknowns, one of which must be bound before a simplified formula can change.
    pub(crate) fn awaited(&self, formula: &Formula) -> Outcome<Vec<Unknown>> {
        let mut awaited = Vec::new();
        for part in formula.parts() {
            match part.kind() {
                Kind::Eq(left, right)
                    if let Trial::Binds(bindings) = self.cx.trial(left, right)? =>
                {
                    let both =
                        bindings.iter().flat_map(|(it, value)| [Some(it), value.as_unknown()]);
                    awaited.extend(both.flatten().cloned());
                }
                _ => awaited
                    .extend(part.terms().into_iter().flat_map(|it| self.cx.unknowns(it)).cloned()),
            }
        }
        let locals = locals_in(self.cx, formula);
        awaited.retain(|unknown| !locals.contains(unknown.as_term()));
        awaited.sort();
        awaited.dedup();
        Ok(awaited)
    }

    /// Simplifies an entry or a case again, if it is still there.
    pub(crate) fn revisit(&mut self, id: Id) -> Outcome {
        let Some(store) = self.cx.store() else { return Ok(()) };
        if let Some(case) = store.case(id) {
            return self.change_clause(case.clause, |this| this.simplify_case(id));
        }
        take(self.cx, id).map_or(Ok(()), |formula| self.assert(formula, Position::TOP))
    }

    /// Some unknown of an entry has a new constraint.
    pub(crate) fn hear_news(&mut self, id: Id) -> Outcome {
        let Some(entry) = self.cx.store().and_then(|store| store.entry(id)).cloned() else {
            return Ok(());
        };
        self.cx.store_mut().remove(id);
        self.assert_with_patience(entry.formula, Position::CASE, entry.patience.saturating_sub(1))
    }
}

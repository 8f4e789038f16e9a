//! The domain's part in the search for a witness.
//!
//! Literals are loose, and need nothing. The stored formulas are worked off in this order:
//!
//! 1. negations that other domains can spell out, and quantifiers that can be cut into cases;
//! 2. the cases of clauses, those without calls first;
//! 3. calls that were waiting;
//! 4. `listo` and `presento`, in `fill`;
//! 5. instances of what is left under a negated quantifier, and then guesses.
//!
//! Only recursion can go on without end. So a path gives up after [`MAX_GUESSES`] choices that recur
//! and leave no fewer formulas than ever before, and all paths together have a limit too.

use hashbrown::HashMap;
use kanren_core::{
    Error, Goal, Halt, Mentions, Outcome, Proof, Term, Trial, Unknown, conj, cons, disj_in_order,
    list, post,
};

use crate::{
    formula::{Formula, Kind, Test},
    primitive::Type,
    quantifier::{free_unknowns, locals_in, mentions_any},
    simplify::{Position, Simplifier},
    store::{Cx, Id, Note, take, to_number, to_term},
    unfold::{Manner, Unfolding},
};

pub(crate) const ROUSE: &str = "%goals-rouse";
pub(crate) const CHOOSE: &str = "%goals-choose";
pub(crate) const TAKE: &str = "%goals-take";
pub(crate) const DROP: &str = "%goals-drop";
pub(crate) const MEET: &str = "%goals-meet";

const MAX_GUESSES: usize = 64;
/// The steps in which all paths together may recur, besides some for each formula.
const BASE_STEPS: u64 = 400_000;
const STEPS_OF_A_FORMULA: u64 = 256;
/// How many instances of a negated quantifier are asserted, and the steps to find each.
const MAX_INSTANCES: usize = 12;
const INSTANCE_STEPS: u64 = 2000;

/// The entries and the clauses in focus, oldest first.
fn in_focus(cx: &Cx<'_>) -> Vec<Id> {
    let Some(store) = cx.store().filter(|store| store.count > 0) else { return Vec::new() };
    let owner =
        |(_, note): (_, &Note)| if let Note::Slot(id) = note { store.owner(*id) } else { None };
    let mut ids: Vec<_> = cx.watches().filter_map(owner).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// A term is not a list if it is new, or a pair of new terms.
pub(crate) fn is_loose(formula: &Formula, cx: &Cx<'_>) -> bool {
    match (formula.kind(), formula.is_positive) {
        (Kind::Test(Test::List { .. }, _), false) => true,
        (Kind::Post(name, _), false) => cx.kinds_of_type(*name).is_some(),
        _ => false,
    }
}

pub(crate) fn mentions(cx: &Cx<'_>, mentions: &mut Mentions) {
    let Some(store) = cx.store() else { return };
    let mut watched = HashMap::<Id, Vec<&Term>>::new();
    for (unknown, note) in cx.watches() {
        match note {
            Note::Literal(literal) => mentions.loose(literal.terms()),
            Note::Sleeper(call, _) => mentions.firm(&call.args),
            Note::Slot(id) if let Some(owner) = store.owner(*id) => {
                watched.entry(owner).or_default().push(unknown.as_term());
            }
            _ => {}
        }
    }
    for id in in_focus(cx) {
        let Some(formula) = store.formula(id) else { continue };
        let terms = formula.parts().flat_map(Formula::terms).chain(watched[&id].iter().copied());
        if is_loose(&formula, cx) { mentions.loose(terms) } else { mentions.firm(terms) }
    }
}

pub(crate) fn next_choice(cx: &Cx<'_>) -> Option<Goal> {
    let store = cx.store()?;
    // The proof of a single formula has none of them in focus.
    if store.has_sleepers && store.search.depth == 0 {
        return Some(post(ROUSE, [Term::NIL; 0]));
    }
    let ids = in_focus(cx);
    let has_choice =
        |&id: &Id| store.entry(id).is_none_or(|it| !it.has_no_choice && !is_loose(&it.formula, cx));
    ids.iter().any(has_choice).then(|| post(CHOOSE, [list(ids.iter().copied().map(to_term))]))
}

fn take_or_drop(case: Id) -> Goal {
    disj_in_order([TAKE, DROP].map(|name| post(name, [to_term(case)])))
}

impl Simplifier<'_, '_> {
    /// Notes a step that the search could make without end.
    pub(crate) fn count_recursion(&mut self) {
        self.cx.store_mut().search.has_recurred = true;
    }

    fn check_deadline(&self) -> Outcome {
        // It holds only since the last progress, so that a finite search is never cut short.
        let search = self
            .cx
            .store()
            .map(|store| &store.search)
            .filter(|it| it.has_recurred || it.guesses_left < MAX_GUESSES);
        let is_late = search.and_then(|it| it.deadline).is_some_and(|last| self.cx.steps() > last);
        if is_late { Err(Error::Undecided.into()) } else { Ok(()) }
    }

    /// Gives up if the search has recurred too often without getting anywhere.
    fn check_progress(&mut self) -> Outcome {
        self.check_deadline()?;
        let (now, store) = (self.cx.steps(), self.cx.store_mut());
        let (count, search) = (store.count, &mut store.search);
        search.deadline.get_or_insert(now + BASE_STEPS + STEPS_OF_A_FORMULA * count as u64);
        let has_recurred = std::mem::take(&mut search.has_recurred);
        if search.fewest.is_none_or(|fewest| count < fewest) {
            (search.fewest, search.guesses_left) = (Some(count), MAX_GUESSES);
        } else if has_recurred {
            search.guesses_left = search.guesses_left.checked_sub(1).ok_or(Error::Undecided)?;
        }
        Ok(())
    }

    /// Makes the next choice among these entries and clauses, or defers it.
    pub(crate) fn choose(&mut self, ids: &Term) -> Outcome {
        self.check_progress()?;
        let ids: Vec<_> = ids.elements().map(to_number).collect();
        let mut has_opened = false;
        for &id in &ids {
            self.cx.tick()?;
            has_opened |= self.open(id)?;
        }
        if has_opened {
            return Ok(());
        }
        let store = self.cx.store().ok_or(Halt::Fail)?;
        // To keep a witness small, it starts with the cases that end a recursion.
        let ending = |&id: &Id| {
            let mut cases = store.cases(id).take(16);
            let (case, _) = cases.find(|(_, case)| !case.formula.is_recursive())?;
            Some((case, store.cases(id).take(16).all(|(_, case)| !case.formula.is_recursive())))
        };
        let (finite, endings): (Vec<_>, Vec<_>) =
            ids.iter().filter_map(ending).partition(|it| it.1);
        let mut cases: Vec<_> = if finite.is_empty() {
            endings.iter().rev().map(|it| it.0).collect()
        } else {
            finite.iter().map(|it| it.0).collect()
        };
        if cases.is_empty() {
            cases.extend(ids.iter().rev().filter_map(|&id| store.clause(id)?.first));
        }
        let is_waiting =
            |&&id: &&Id| store.entry(id).is_some_and(|it| has_call_to_force(&it.formula));
        if !cases.is_empty() {
            self.cx.defer(conj(cases.into_iter().map(take_or_drop)));
        } else if let Some(&id) = ids.iter().rev().find(is_waiting) {
            self.force(id)?;
        } else {
            self.fill(&ids)?;
        }
        Ok(())
    }

    /// A case that an earlier choice has settled is taken already.
    pub(crate) fn take_case(&mut self, id: &Term) -> Outcome {
        self.check_deadline()?;
        let Some(case) = self.cx.store().and_then(|store| store.case(to_number(id))).cloned()
        else {
            return Ok(());
        };
        self.cx.store_mut().remove(case.clause);
        self.assert(case.formula, Position::TOP)
    }

    pub(crate) fn drop_case(&mut self, id: &Term) -> Outcome {
        self.check_deadline()?;
        let id = to_number(id);
        let clause = self.cx.store().and_then(|store| store.case(id)).ok_or(Halt::Fail)?.clause;
        self.change_clause(clause, |this| {
            let store = this.cx.store_mut();
            store.remove_case(id);
            // The clause no longer says what its call says.
            store.clause_mut(clause).into_iter().for_each(|clause| clause.name = None);
            Ok(())
        })
    }

    fn force(&mut self, id: Id) -> Outcome {
        let formula = take(self.cx, id).ok_or(Halt::Fail)?;
        self.count_recursion();
        if !formula.is_call() {
            return self.assert(formula.anonymous(), Position::TOP);
        }
        match self.unfold(&formula, Position::TOP, Manner::Forced, |_, _| true)? {
            Unfolding::Body(body) => self.assert(body, Position::TOP),
            Unfolding::Waits => Err(Error::Undecided.into()),
        }
    }

    /// Replaces a negation by formulas that offer a choice, if it can. Returns whether it did.
    fn open(&mut self, id: Id) -> Outcome<bool> {
        let entry = self.cx.store().and_then(|store| store.entry(id));
        let Some(formula) = entry.filter(|it| !it.has_no_choice).map(|it| it.formula.anonymous())
        else {
            return Ok(false);
        };
        let opened = match (formula.kind(), formula.is_positive) {
            (Kind::Post(name, args), false) => {
                self.cx.negate(*name, args)?.map(|_| formula.clone())
            }
            (Kind::Exists(locals, body), false) => self.cases_of(&formula, locals, body)?,
            (Kind::Eq(..) | Kind::Primitive(_), _) => None,
            _ => return Ok(false),
        };
        let Some(opened) = opened else {
            self.cx.store_mut().entry_mut(id).into_iter().for_each(|it| it.has_no_choice = true);
            return Ok(false);
        };
        self.cx.store_mut().remove(id);
        self.assert(opened, Position::TOP).map(|()| true)
    }

    /// A disjunction that says the same as `formula`: no values of `locals` satisfy `body`.
    fn cases_of(
        &mut self,
        formula: &Formula,
        locals: &[Unknown],
        body: &Formula,
    ) -> Outcome<Option<Formula>> {
        let items = body.conjuncts();
        let (inner, outer): (Vec<_>, Vec<_>) =
            items.iter().cloned().partition(|item| mentions_any(self.cx, item, locals));
        if !outer.is_empty() {
            let quantified = Formula::exists(locals.to_vec(), Formula::all(inner));
            let cases = outer.into_iter().chain([quantified]).map(Formula::negated);
            return Ok(Some(Formula::any(cases.collect())));
        }
        let locals = locals_in(self.cx, formula);
        for item in &items {
            let Some(Kind::Eq(left, right)) = item.positive_kind() else { continue };
            let Trial::Binds(bindings) = self.cx.trial(left, right)? else { continue };
            for (unknown, value) in bindings.iter().filter(|it| !locals.contains(it.0.as_term())) {
                // Either the unknown rules the equation out, or it gets what the equation asks for.
                let has_locals = self.cx.unknowns(value).any(|it| locals.contains(it.as_term()));
                let (fits, shape) = if !has_locals {
                    (Formula::equation(unknown.into(), value.clone()), value.clone())
                } else if value.as_pair().is_some() {
                    let shape = cons(self.cx.fresh(), self.cx.fresh());
                    (Formula::test(Test::Type(Type::Pair), [unknown]), shape)
                } else {
                    continue;
                };
                let matched =
                    Formula::all([Formula::equation(unknown.into(), shape), formula.clone()]);
                return Ok(Some(Formula::any(vec![fits.negated(), matched])));
            }
        }
        Ok(None)
    }

    /// No domain has a choice left.
    pub(crate) fn verify(&mut self) -> Outcome<bool> {
        let entry = |id| Some((id, self.cx.store()?.entry(id)?.clone()));
        let mut entries: Vec<_> = in_focus(self.cx).into_iter().filter_map(entry).collect();
        entries.retain(|(_, entry)| !is_loose(&entry.formula, self.cx));
        if entries.is_empty() {
            return Ok(true);
        }
        self.check_progress()?;
        for (id, entry) in &entries {
            let formula = entry.formula.anonymous();
            let has_changed = match (formula.kind(), formula.is_positive) {
                (Kind::Eq(left, right), false) => {
                    !kanren_tree::verify_differ(self.cx, left, right)?
                }
                (Kind::Exists(locals, body), false) if entry.instances < MAX_INSTANCES => {
                    self.assert_instance(*id, &formula, locals, body)?
                }
                _ => false,
            };
            if has_changed {
                // Even an empty goal has the search ask all domains again.
                self.cx.defer(conj([]));
                return Ok(false);
            }
        }
        let free = entries.iter().flat_map(|(_, entry)| free_unknowns(self.cx, &entry.formula));
        let free: Vec<_> = free.cloned().collect();
        self.cx.defer_guess(&free).map(|()| false)
    }

    /// If some values of `locals` can satisfy `body`, asserts that those very values do not. That
    /// follows from `formula`, and is simpler: it rules out at least the solution that was found.
    /// If none can, the formula holds already. Returns whether anything changed.
    fn assert_instance(
        &mut self,
        id: Id,
        formula: &Formula,
        locals: &[Unknown],
        body: &Formula,
    ) -> Outcome<bool> {
        let store = self.cx.store_mut();
        if store.search.depth >= 2 {
            return Ok(false);
        }
        let slot = std::mem::take(&mut store.slots[id]);
        let unknowns: Vec<_> = free_unknowns(self.cx, formula).chain(locals).cloned().collect();
        let proof = self.prove(&unknowns, body, &list(locals), INSTANCE_STEPS)?;
        let store = self.cx.store_mut();
        store.slots[id] = slot;
        let instances = &mut store.entry_mut(id).ok_or(Halt::Fail)?.instances;
        *instances = if matches!(proof, Proof::Found(_)) { *instances + 1 } else { MAX_INSTANCES };
        match proof {
            Proof::Undecided => return Ok(false),
            Proof::Refuted => store.remove(id),
            Proof::Found(values) => {
                let locals = locals.iter().map(|local| self.cx.walk(local.as_term()));
                let mut names = locals.zip(values.elements().cloned()).collect();
                let instance = self.renamed(body, &mut names)?;
                self.assert(instance.negated(), Position::TOP)?;
            }
        }
        Ok(true)
    }
}

/// Whether the formula is a call, or the negation of a disjunction that is kept under its name.
fn has_call_to_force(formula: &Formula) -> bool {
    let body = formula.anonymous();
    formula.is_call() || matches!(body.positive_kind(), Some(Kind::All(_) | Kind::Exists(..)))
}

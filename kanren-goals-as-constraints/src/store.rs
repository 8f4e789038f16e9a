//! What the domain keeps for a branch.
//!
//! A *literal* that only forbids something of one unknown, such as a disequality or a type, is just
//! a note on that unknown. Every other formula has a *slot* in the store, and its notes are the
//! slot's number. A slot is never used again, so the notes of a formula that is gone do nothing.
//!
//! A disjunction is a *clause*, whose *cases* have slots of their own and are linked in order.
//! So to bind a variable of one case costs that case, however many others there are.

use std::rc::Rc;

use kanren_core::{Context, SharedVec, Term, Unknown};
use rpds::RedBlackTreeSet;

use crate::{
    formula::{Call, DirectCall, Formula, Kind},
    interpreter::Interpreter,
};

pub(crate) type Cx<'a> = Context<'a, Interpreter>;

/// The number of a slot.
pub(crate) type Id = usize;

#[derive(Clone, Debug)]
pub(crate) enum Note {
    Literal(Formula),
    /// A call that has no formula yet, and the step at which it went to sleep.
    Sleeper(Rc<DirectCall>, u64),
    /// An entry or a case mentions the unknown.
    Slot(Id),
    /// An entry may be simpler after a new constraint on the unknown.
    News(Id),
    /// The same for a clause, unless it has a later listener by then.
    ClauseNews {
        clause: Id,
        listener: usize,
    },
    /// The unknown is in [`Store::published`], and so will be any that it is bound to.
    Published,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Slot {
    #[default]
    Gone,
    Entry(Entry),
    Clause(Clause),
    Case(Case),
}

/// A formula that is no disjunction.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) formula: Formula,
    /// How many more new constraints it looks at.
    pub(crate) patience: usize,
    /// The search for a witness has found no choice in it.
    pub(crate) has_no_choice: bool,
    /// How many instances of it that search has asserted.
    pub(crate) instances: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    /// The call that it is the body of, to print by.
    pub(crate) name: Option<Rc<Call>>,
    pub(crate) first: Option<Id>,
    pub(crate) len: usize,
    /// How many more new constraints it looks at.
    pub(crate) patience: usize,
    /// How often it has begun to listen for them.
    pub(crate) listener: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) formula: Formula,
    pub(crate) clause: Id,
    pub(crate) previous: Option<Id>,
    pub(crate) next: Option<Id>,
    /// A lazy clause has neither simplified it nor watched it yet.
    pub(crate) is_dormant: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(crate) slots: SharedVec<Slot>,
    /// Of the entries and the clauses.
    pub(crate) count: usize,
    /// Whether all were simplified eagerly since the last change.
    pub(crate) is_reviewed: bool,
    /// Whether a call has gone to sleep since the step at which the sleepers were last made formulas.
    pub(crate) has_sleepers: bool,
    pub(crate) roused_at: u64,
    /// How many bindings have woken a formula.
    pub(crate) epoch: u64,
    /// The unknowns whose kinds an entry or a clause has restricted. Those kinds must not make any
    /// formula weaker: it could be the one that they follow from, and then nothing would show them.
    pub(crate) published: RedBlackTreeSet<Unknown>,
    pub(crate) search: Search,
}

/// What bounds the search for a witness. It is used only in that search's copy of the branch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    /// The fewest formulas that it has chosen among.
    pub(crate) fewest: Option<usize>,
    /// How many more of its choices may recur before it must get below that.
    pub(crate) guesses_left: usize,
    /// Whether the last choice has led to a recursion that consumed no ground data.
    pub(crate) has_recurred: bool,
    /// The step after which none of its paths may recur.
    pub(crate) deadline: Option<u64>,
    /// How many proofs of single formulas are around.
    pub(crate) depth: usize,
}

impl Store {
    pub(crate) fn add(&mut self, slot: Slot) -> Id {
        self.count += usize::from(matches!(slot, Slot::Entry(_) | Slot::Clause(_)));
        self.slots.push(slot)
    }

    pub(crate) fn entry(&self, id: Id) -> Option<&Entry> {
        if let Slot::Entry(entry) = &self.slots[id] { Some(entry) } else { None }
    }

    pub(crate) fn entry_mut(&mut self, id: Id) -> Option<&mut Entry> {
        if let Slot::Entry(entry) = &mut self.slots[id] { Some(entry) } else { None }
    }

    pub(crate) fn clause(&self, id: Id) -> Option<&Clause> {
        if let Slot::Clause(clause) = &self.slots[id] { Some(clause) } else { None }
    }

    pub(crate) fn clause_mut(&mut self, id: Id) -> Option<&mut Clause> {
        if let Slot::Clause(clause) = &mut self.slots[id] { Some(clause) } else { None }
    }

    /// The slots of a clause that is gone are left as they are, so this looks at the clause too.
    pub(crate) fn case(&self, id: Id) -> Option<&Case> {
        let Slot::Case(case) = &self.slots[id] else { return None };
        self.clause(case.clause).map(|_| case)
    }

    /// The entry or the clause that a note with this slot belongs to, unless it is gone.
    pub(crate) fn owner(&self, id: Id) -> Option<Id> {
        match &self.slots[id] {
            Slot::Gone => None,
            Slot::Case(_) => Some(self.case(id)?.clause),
            Slot::Entry(_) | Slot::Clause(_) => Some(id),
        }
    }

    pub(crate) fn cases(&self, clause: Id) -> impl Iterator<Item = (Id, &Case)> {
        let with_case = |id: Id| Some((id, self.case(id)?));
        let first = self.clause(clause).and_then(|clause| with_case(clause.first?));
        std::iter::successors(first, move |(_, case)| with_case(case.next?))
    }

    /// Adds a case after `previous`, or else at the front.
    pub(crate) fn insert_case(
        &mut self,
        clause: Id,
        previous: Option<Id>,
        formula: Formula,
        is_dormant: bool,
    ) -> Id {
        let next = match previous {
            Some(previous) => self.case(previous).and_then(|case| case.next),
            None => self.clause(clause).and_then(|clause| clause.first),
        };
        let id = self.add(Slot::Case(Case { formula, clause, previous, next, is_dormant }));
        self.link(clause, previous, Some(id));
        self.link(clause, Some(id), next);
        self.clause_mut(clause).into_iter().for_each(|clause| clause.len += 1);
        id
    }

    pub(crate) fn remove_case(&mut self, id: Id) -> Option<Case> {
        let case = self.case(id)?.clone();
        self.slots[id] = Slot::Gone;
        self.link(case.clause, case.previous, case.next);
        self.clause_mut(case.clause)?.len -= 1;
        Some(case)
    }

    fn link(&mut self, clause: Id, previous: Option<Id>, next: Option<Id>) {
        match &mut self.slots[previous.unwrap_or(clause)] {
            Slot::Case(case) => case.next = next,
            Slot::Clause(clause) => clause.first = next,
            _ => unreachable!("only the cases of a live clause are linked"),
        }
        if let Some(Slot::Case(case)) = next.map(|next| &mut self.slots[next]) {
            case.previous = previous;
        }
    }

    /// The formula of an entry or of a clause.
    pub(crate) fn formula(&self, id: Id) -> Option<Formula> {
        let Some(clause) = self.clause(id) else { return Some(self.entry(id)?.formula.clone()) };
        let cases: Vec<_> = self.cases(id).map(|(_, case)| case.formula.clone()).collect();
        debug_assert_eq!(cases.len(), clause.len);
        let body = Formula::any(cases);
        Some(match &clause.name {
            Some(call) => Formula::new(Kind::Unfolded(call.clone(), body)),
            None => body,
        })
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = Formula> {
        (0..self.slots.len()).filter_map(|id| self.formula(id))
    }

    /// Removes an entry or a clause.
    pub(crate) fn remove(&mut self, id: Id) {
        debug_assert_eq!(self.owner(id), Some(id));
        self.slots[id] = Slot::Gone;
        self.count -= 1;
    }
}

/// Removes an entry or a clause, and gives its formula.
pub(crate) fn take(cx: &mut Cx<'_>, id: Id) -> Option<Formula> {
    let formula = cx.store()?.formula(id)?;
    cx.store_mut().remove(id);
    Some(formula)
}

pub(crate) fn epoch(cx: &Cx<'_>) -> u64 {
    cx.store().map_or(0, |store| store.epoch)
}

/// A count or a slot, for the arguments of the domain's own goals.
pub(crate) fn to_term(number: usize) -> Term {
    Term::try_from(number).unwrap_or_default()
}

pub(crate) fn to_number(term: &Term) -> usize {
    term.as_int().and_then(|number| number.try_into().ok()).unwrap_or_default()
}

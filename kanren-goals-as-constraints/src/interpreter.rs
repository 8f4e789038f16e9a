//! What the domain keeps: for a solver, and for a branch.

use std::{cell::RefCell, fmt};

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;
use kanren_core::{Context, Error, Goal, Host, Relation, SharedVec, Symbol, Term};

use crate::{
    formula::{Formula, Kind, Pending},
    library,
    primitive::TYPEO,
};

/// How a stored disjunction is kept up to date. The answers are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Disjunction {
    /// Every disjunct is simplified, and all their variables are watched, as in the paper.
    #[default]
    Eager,
    /// Only as far as the second that is still open, and only those two are watched.
    Lazy,
}

#[derive(Clone)]
pub(crate) enum Known {
    Relation(Relation),
    Primitive(Host),
}

impl Known {
    /// Whether its name alone is enough to post it.
    pub(crate) fn is_served(&self, name: Symbol) -> bool {
        match self {
            Self::Relation(relation) => library::is_served(relation),
            Self::Primitive(_) => name.as_str() == TYPEO,
        }
    }
}

/// [`Goals`](struct@Goals) as it is linked into one solver.
pub(crate) struct Interpreter {
    pub(crate) disjunction: Disjunction,
    pub(crate) differ: Symbol,
    bodies: RefCell<HashMap<Relation, Goal>>,
    /// The relations and the primitives that answers refer to.
    known: RefCell<IndexMap<(Symbol, Option<Relation>), Known, DefaultHashBuilder>>,
}

impl Interpreter {
    pub(crate) fn new(disjunction: Disjunction) -> Self {
        let (bodies, known) = Default::default();
        Self { disjunction, differ: Symbol::new("=/="), bodies, known }
    }

    pub(crate) fn body(&self, relation: &Relation) -> Result<Goal, Error> {
        if let Some(body) = self.bodies.borrow().get(relation) {
            return Ok(body.clone());
        }
        let body = relation.body()?;
        self.bodies.borrow_mut().insert(relation.clone(), body.clone());
        Ok(body)
    }

    pub(crate) fn remember(&self, name: Symbol, known: Known) -> Term {
        let relation =
            if let Known::Relation(relation) = &known { Some(relation.clone()) } else { None };
        Term::try_from(self.known.borrow_mut().insert_full((name, relation), known).0)
            .unwrap_or_default()
    }

    pub(crate) fn recall(&self, position: &Term, name: Symbol) -> Option<Known> {
        let table = self.known.borrow();
        let (key, known) = table.get_index(usize::try_from(position.as_int()?).ok()?)?;
        (key.0 == name).then(|| known.clone())
    }
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter").finish_non_exhaustive()
    }
}

pub(crate) type Cx<'a> = Context<'a, Interpreter>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    /// A note is a position here. A formula is taken out while it is simplified.
    pub(crate) pending: SharedVec<Option<Formula>>,
    /// How many of those are not taken out.
    pub(crate) count: usize,
    /// Whether all were simplified eagerly since the last change.
    pub(crate) is_reviewed: bool,
    /// How many bindings have woken a formula.
    pub(crate) epoch: u64,
    /// The fewest formulas that the search for a witness has chosen among.
    pub(crate) fewest: Option<usize>,
    /// How many more recursive choices it may make before it must get below that.
    pub(crate) guesses_left: usize,
}

impl Store {
    pub(crate) fn add(&mut self, formula: Formula) -> usize {
        self.count += 1;
        self.pending.push(Some(formula))
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = (usize, &Formula)> {
        self.pending.iter().enumerate().filter_map(|(id, formula)| Some((id, formula.as_ref()?)))
    }
}

pub(crate) fn take(cx: &mut Cx<'_>, id: usize) -> Option<Formula> {
    cx.store().filter(|store| id < store.pending.len() && store.pending[id].is_some())?;
    let store = cx.store_mut();
    store.count -= 1;
    store.pending[id].take()
}

/// The positive primitives that are stored on the unknowns that are arguments of `pending`.
pub(crate) fn peers(cx: &Cx<'_>, pending: &Pending) -> Vec<Pending> {
    let Some(store) = cx.store() else { return Vec::new() };
    let args: Vec<_> = pending.args.iter().map(|arg| cx.walk(arg)).collect();
    let mut ids: Vec<_> = args
        .iter()
        .filter_map(Term::as_unknown)
        .flat_map(|unknown| cx.notes(unknown))
        .copied()
        .collect();
    ids.sort_unstable();
    ids.dedup();
    let kinds = ids.into_iter().filter_map(|id| store.pending[id].as_ref()?.positive_kind());
    kinds
        .filter_map(|kind| if let Kind::Primitive(peer) = kind { Some(peer.clone()) } else { None })
        .collect()
}

pub(crate) fn epoch(cx: &Cx<'_>) -> u64 {
    cx.store().map_or(0, |store| store.epoch)
}

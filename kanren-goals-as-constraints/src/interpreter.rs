//! What the domain keeps for a solver.

use std::{cell::RefCell, fmt, rc::Rc};

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;
use kanren_core::{Context, Domain, Error, Goal, Host, Relation, Symbol, Term};

use crate::{library::Vocabulary, plan::Plan};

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

/// A definition that an answer refers to.
#[derive(Clone)]
pub(crate) enum Known {
    Relation(Relation),
    /// With [what tells it apart](crate::formula::Pending::identity).
    Primitive(Host, Term),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Relation(Relation),
    Closure(Host),
    Check(Term),
}

/// [`Goals`](struct@crate::Goals) as it is linked into one solver.
pub(crate) struct Interpreter {
    pub(crate) disjunction: Disjunction,
    pub(crate) names: Vocabulary,
    bodies: RefCell<HashMap<Relation, Goal>>,
    plans: RefCell<HashMap<Relation, Rc<Plan>>>,
    known: RefCell<IndexMap<(Symbol, Key), Known, DefaultHashBuilder>>,
}

impl Interpreter {
    pub(crate) fn new(disjunction: Disjunction) -> Self {
        let (bodies, plans, known) = Default::default();
        Self { disjunction, names: Vocabulary::new(), bodies, plans, known }
    }

    pub(crate) fn body(&self, relation: &Relation) -> Result<Goal, Error> {
        if let Some(body) = self.bodies.borrow().get(relation) {
            return Ok(body.clone());
        }
        let body = relation.body()?;
        self.bodies.borrow_mut().insert(relation.clone(), body.clone());
        Ok(body)
    }

    pub(crate) fn plan(
        &self,
        cx: &Context<impl Domain>,
        relation: &Relation,
    ) -> Result<Rc<Plan>, Error> {
        if let Some(plan) = self.plans.borrow().get(relation) {
            return Ok(plan.clone());
        }
        let plan = Rc::new(Plan::new(cx, &self.names, relation, &self.body(relation)?));
        self.plans.borrow_mut().insert(relation.clone(), plan.clone());
        Ok(plan)
    }

    /// The position of a definition, which stays the same for as long as the solver lives.
    pub(crate) fn remember(&self, name: Symbol, known: Known) -> Term {
        let key = match &known {
            Known::Relation(relation) => Key::Relation(relation.clone()),
            Known::Primitive(check, identity) if identity.is_nil() => Key::Closure(check.clone()),
            Known::Primitive(_, identity) => Key::Check(identity.clone()),
        };
        let (position, _) = self.known.borrow_mut().insert_full((name, key), known);
        Term::try_from(position).unwrap_or_default()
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

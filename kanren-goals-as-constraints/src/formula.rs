//! Formulas. A disjunction is a negated conjunction, so there is one connective to reason about.

use std::{fmt, mem, rc::Rc};

use kanren_core::{Closure, Host, Relation, Symbol, Term, Unknown, Var};
use rpds::{HashTrieMap, List};

use crate::lineage::Lineage;

#[derive(Clone)]
pub(crate) struct Formula {
    node: Rc<Node>,
    pub(crate) is_positive: bool,
}

struct Node(Kind);

pub(crate) enum Kind {
    /// A list, so that a lazy disjunction shares the disjuncts that it has not looked at.
    All(List<Formula>),
    Eq(Term, Term),
    /// A constraint of another domain.
    Post(Symbol, Vec<Term>),
    Primitive(Pending),
    /// The unknowns belong to this formula alone. One is bound, for real, when the body fixes it.
    Exists(Vec<Unknown>, Formula),
    Call(Call),
    /// A call, and what is left of its body. It keeps the name to print by.
    Unfolded(Call, Formula),
    /// A host closure that has yet to give its goal.
    Deferred(Host, Env, Lineage),
}

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) relation: Relation,
    pub(crate) args: Vec<Term>,
    pub(crate) lineage: Lineage,
}

/// The values of the variables that a host closure may use.
#[derive(Clone, Default)]
pub(crate) struct Env {
    pub(crate) values: HashTrieMap<Var, Term>,
    pub(crate) outer: Option<Rc<Closure>>,
}

impl Env {
    pub(crate) fn get(&self, var: Var) -> Option<&Term> {
        self.values.get(&var).or_else(|| self.outer.as_ref()?.value(var))
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Term> {
        self.values.values().chain(self.outer.iter().flat_map(|closure| closure.values()))
    }
}

/// A `pconstraint`.
#[derive(Clone)]
pub(crate) struct Pending {
    pub(crate) name: Symbol,
    pub(crate) args: Vec<Term>,
    pub(crate) check: Host,
    pub(crate) env: Env,
}

/// Runs `work`, on a new stretch of stack if need be. Formulas nest as deeply as the data can.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, work)
}

impl Formula {
    pub(crate) fn new(kind: Kind) -> Self {
        Self { node: Rc::new(Node(kind)), is_positive: true }
    }

    pub(crate) fn truth(value: bool) -> Self {
        thread_local!(static TRUE: Formula = Formula::new(Kind::All(List::new())));
        TRUE.with(Self::clone).signed(value)
    }

    pub(crate) fn all(
        items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        Self::all_before(items, List::new())
    }

    pub(crate) fn all_before(
        items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
        mut all: List<Self>,
    ) -> Self {
        items.into_iter().rev().for_each(|item| all.push_front_mut(item));
        match (all.len(), all.first()) {
            (1, Some(only)) => only.clone(),
            (_, None) => Self::truth(true),
            _ => Self::new(Kind::All(all)),
        }
    }

    pub(crate) fn any(items: Vec<Self>) -> Self {
        Self::all(items.into_iter().map(Self::negated)).negated()
    }

    pub(crate) fn exists(locals: Vec<Unknown>, body: Self) -> Self {
        if locals.is_empty() || body.as_truth().is_some() {
            body
        } else {
            Self::new(Kind::Exists(locals, body))
        }
    }

    pub(crate) fn negated(self) -> Self {
        self.signed(false)
    }

    /// Itself if `keep`, and else its negation.
    pub(crate) fn signed(self, keep: bool) -> Self {
        Self { is_positive: self.is_positive == keep, ..self }
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.node.0
    }

    pub(crate) fn positive_kind(&self) -> Option<&Kind> {
        self.is_positive.then(|| self.kind())
    }

    pub(crate) fn as_truth(&self) -> Option<bool> {
        matches!(self.kind(), Kind::All(items) if items.is_empty()).then_some(self.is_positive)
    }

    /// The same formula, without the name of the call that it came from.
    pub(crate) fn anonymous(&self) -> Self {
        let mut formula = self.clone();
        while let Kind::Unfolded(_, body) = formula.kind() {
            formula = body.clone().signed(formula.is_positive);
        }
        formula
    }

    pub(crate) fn disjuncts(&self) -> Option<Vec<Self>> {
        let formula = self.anonymous();
        let Kind::All(items) = formula.kind() else { return None };
        (!formula.is_positive).then(|| items.iter().cloned().map(Self::negated).collect())
    }

    /// This formula and those inside it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let formula = pending.pop()?;
            match formula.kind() {
                Kind::All(items) => pending.extend(items),
                Kind::Exists(_, body) | Kind::Unfolded(_, body) => pending.push(body),
                _ => {}
            }
            Some(formula)
        })
    }

    /// The terms that are directly in it.
    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self.kind() {
            Kind::Eq(left, right) => vec![left, right],
            Kind::Post(_, args)
            | Kind::Primitive(Pending { args, .. })
            | Kind::Call(Call { args, .. }) => args.iter().collect(),
            Kind::Deferred(_, env, _) => env.values().collect(),
            Kind::All(_) | Kind::Exists(..) | Kind::Unfolded(..) => Vec::new(),
        }
    }

    /// Whether an equation is among its conjuncts, perhaps under a quantifier.
    pub(crate) fn has_equation(&self) -> bool {
        match self.positive_kind() {
            Some(Kind::Eq(..)) => true,
            Some(Kind::All(items)) => items.iter().any(|item| deeper(|| item.has_equation())),
            Some(Kind::Exists(_, body)) => body.has_equation(),
            _ => false,
        }
    }

    pub(crate) fn is_recursive(&self) -> bool {
        self.parts().any(|part| part.is_call() || matches!(part.kind(), Kind::Unfolded(..)))
    }

    pub(crate) fn is_call(&self) -> bool {
        matches!(self.kind(), Kind::Call(_) | Kind::Deferred(..))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if matches!(self.0, Kind::All(_) | Kind::Exists(..) | Kind::Unfolded(..)) {
            deeper(|| drop(mem::replace(&mut self.0, Kind::Eq(Term::NIL, Term::NIL))));
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula").finish_non_exhaustive()
    }
}

//! Formulas. A disjunction is a negated conjunction, so there is one connective to reason about.

use std::{fmt, mem, rc::Rc};

use kanren_core::{Closure, Host, Kinds, Relation, Symbol, Term, Unknown, Var, deeper};
use rpds::{HashTrieMap, List};
use smallvec::SmallVec;

use crate::{lineage::Lineage, primitive::Type};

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
    Test(Test, SmallVec<[Term; 2]>),
    Primitive(Box<Pending>),
    /// The unknowns belong to this formula alone. One is bound, for real, when the body fixes it.
    Exists(Vec<Unknown>, Formula),
    Call(Rc<Call>),
    /// A call, and what is left of its body. It keeps the name to print by.
    Unfolded(Rc<Call>, Formula),
    /// A host closure that has yet to give its goal.
    Deferred(Host, Box<Env>, Box<Lineage>),
}

/// A constraint that the domain knows the meaning of.
#[derive(Clone, Copy)]
pub(crate) enum Test {
    /// The term has this type.
    Type(Type),
    /// The term is a proper list, which an answer has shown as a pair this often.
    List { expansions: u8 },
    /// The first term, the *needle*, is the second or is inside it.
    Inside,
}

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) relation: Relation,
    pub(crate) args: Vec<Term>,
    pub(crate) lineage: Lineage,
}

/// A call or its negation, for [a plan](crate::plan) to run. It needs no lineage.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DirectCall {
    pub(crate) relation: Relation,
    pub(crate) args: SmallVec<[Term; 3]>,
    pub(crate) is_positive: bool,
}

impl DirectCall {
    pub(crate) fn formula(&self) -> Formula {
        Formula::call(self.relation.clone(), self.args.to_vec(), Lineage::default())
            .signed(self.is_positive)
    }
}

/// What a formula says of its arguments.
#[derive(PartialEq)]
pub(crate) enum Meaning<'a> {
    List,
    Relation(&'a Relation),
    Check(Symbol, &'a Term),
}

impl Call {
    pub(crate) fn predicate(&self) -> (Meaning<'_>, &[Term]) {
        (Meaning::Relation(&self.relation), &self.args)
    }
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
    /// The same only for checks that are the same. `()` if nothing is known but the closure itself.
    pub(crate) identity: Term,
    pub(crate) env: Env,
}

impl Formula {
    pub(crate) fn new(kind: Kind) -> Self {
        Self { node: Rc::new(Node(kind)), is_positive: true }
    }

    pub(crate) fn equation(left: Term, right: Term) -> Self {
        Self::new(Kind::Eq(left, right))
    }

    pub(crate) fn test(test: Test, args: impl IntoIterator<Item: Into<Term>>) -> Self {
        Self::new(Kind::Test(test, args.into_iter().map(Into::into).collect()))
    }

    pub(crate) fn call(relation: Relation, args: Vec<Term>, lineage: Lineage) -> Self {
        Self::new(Kind::Call(Rc::new(Call { relation, args, lineage })))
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

    /// What it affirms or denies.
    pub(crate) fn unsigned(&self) -> Self {
        Self { is_positive: true, ..self.clone() }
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

    pub(crate) fn is_disjunction(&self) -> bool {
        let formula = self.anonymous();
        !formula.is_positive && matches!(formula.kind(), Kind::All(_))
    }

    /// Whether it has nothing that could unfold.
    pub(crate) fn is_flat(&self) -> bool {
        match self.kind() {
            Kind::Test(test, _) => !matches!(test, Test::List { .. }),
            kind => matches!(kind, Kind::Eq(..) | Kind::Post(..) | Kind::Primitive(_)),
        }
    }

    /// Whether it is a type, or the negation of one, that allows only some of `kinds`.
    pub(crate) fn implies_type(&self, kinds: Kinds) -> bool {
        let Kind::Test(Test::Type(own), _) = self.kind() else { return false };
        if self.is_positive { own.kinds() } else { !own.kinds() }.is_within(kinds)
    }

    /// What it affirms or denies, if that can wait for ever with the same arguments.
    pub(crate) fn predicate(&self) -> Option<(Meaning<'_>, &[Term])> {
        match self.kind() {
            Kind::Test(Test::List { .. }, args) => Some((Meaning::List, args)),
            Kind::Call(call) | Kind::Unfolded(call, _) => Some(call.predicate()),
            Kind::Primitive(it) if !it.identity.is_nil() => {
                Some((Meaning::Check(it.name, &it.identity), &it.args))
            }
            _ => None,
        }
    }

    pub(crate) fn conjuncts(&self) -> Vec<Self> {
        match self.positive_kind() {
            Some(Kind::All(items)) => items.iter().cloned().collect(),
            _ => vec![self.clone()],
        }
    }

    pub(crate) fn disjuncts(&self) -> Option<Vec<Self>> {
        let formula = self.anonymous();
        let Kind::All(items) = formula.kind() else { return None };
        (!formula.is_positive).then(|| items.iter().cloned().map(Self::negated).collect())
    }

    /// This formula and those inside it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = SmallVec::<[_; 8]>::from_elem(self, 1);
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
    pub(crate) fn terms(&self) -> SmallVec<[&Term; 4]> {
        match self.kind() {
            Kind::Eq(left, right) => smallvec::smallvec![left, right],
            Kind::Post(_, args) => args.iter().collect(),
            Kind::Test(_, args) => args.iter().collect(),
            Kind::Primitive(pending) => pending.args.iter().collect(),
            Kind::Call(call) => call.args.iter().collect(),
            Kind::Deferred(_, env, _) => env.values().collect(),
            Kind::All(_) | Kind::Exists(..) | Kind::Unfolded(..) => SmallVec::new(),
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

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{:?}", self.relation, self.args)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula").finish_non_exhaustive()
    }
}

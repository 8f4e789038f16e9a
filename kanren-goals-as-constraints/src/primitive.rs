//! Primitive constraints, which host code decides.

use std::any::TypeId;

use kanren_core::{Goal, Kinds, Symbol, Term, apply, fail, post, project, succeed, sym};
use kanren_tree::Sort;

/// The operator around the `project` that carries a primitive's arguments and its check.
///
/// Its terms are the primitive's name, whether the check's goals may use variables in scope, and
/// [what tells the check apart](crate::formula::Pending::identity) from others.
/// The check gets the list of arguments and the list of peers, each as `(name . args)`.
pub(crate) const PRIMITIVE: &str = "%pconstraint";
/// The goal that a check returns to go on waiting.
pub(crate) const WAIT: &str = "%pconstraint-wait";
pub(crate) const TYPEO: &str = "typeo";

/// What a [`pconstraint`] is asked about.
#[derive(Clone, Copy, Debug)]
pub struct Primitive<'a> {
    args: &'a Term,
    peers: &'a Term,
}

impl<'a> Primitive<'a> {
    /// The current values of the arguments. What is unbound is an [`Unknown`](kanren_core::Unknown).
    pub fn args(&self) -> impl Iterator<Item = &'a Term> {
        self.args.elements()
    }

    /// The other primitive constraints that hold of the same unknowns, with their arguments.
    pub fn peers(&self) -> impl Iterator<Item = (Symbol, &'a Term)> {
        self.peers
            .elements()
            .filter_map(Term::as_pair)
            .filter_map(|(name, args)| Some((name.as_symbol()?, args)))
    }
}

/// What the check of a [`pconstraint`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The arguments and the peers imply it.
    Holds,
    /// They contradict it.
    Fails,
    /// Ask again when an argument is further bound.
    Wait,
    /// It is equivalent to this goal, which may use the unknowns of the arguments.
    Becomes(Goal),
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

/// A constraint that `check` decides. It can be negated and used in disjunctions like any goal.
///
/// `name` is what it prints as, and what its peers know it by.
///
/// ```
/// use kanren_core::{Solver, View, conj, disj, eq};
/// use kanren_goals_as_constraints::{Goals, Verdict, noto, pconstraint};
///
/// let eveno = |n| pconstraint("eveno", [n], |even| match even.args().next().map(|n| n.view()) {
///     Some(View::Unknown(_)) => Verdict::Wait,
///     other => matches!(other, Some(View::Int(n)) if n % 2 == 0).into(),
/// });
/// let odd = Solver::new(Goals)?.run(|q| conj([noto(eveno(q)), disj((1..5).map(|n| eq(q, n)))]));
/// assert_eq!(odd.printed()?, ["1", "3"]);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub fn pconstraint(
    name: &str,
    args: impl IntoIterator<Item: Into<Term>>,
    check: impl Fn(Primitive<'_>) -> Verdict + 'static,
) -> Goal {
    let identity = identity(&check);
    let check = move |input: &[Term]| {
        let [args, peers] = input else {
            return Err(kanren_core::Error::constraint(
                "pconstraint",
                "was not run as a constraint",
            ));
        };
        Ok(match check(Primitive { args, peers }) {
            Verdict::Holds => succeed(),
            Verdict::Fails => fail(),
            Verdict::Wait => post(WAIT, [Term::NIL; 0]),
            Verdict::Becomes(goal) => goal,
        })
    };
    apply(PRIMITIVE, [sym(name), false.into(), identity], project(args, check))
}

/// A closure that captures nothing is the same check wherever it is made.
fn identity<Check: 'static>(_: &Check) -> Term {
    if size_of::<Check>() == 0 { format!("{:?}", TypeId::of::<Check>()).into() } else { Term::NIL }
}

/// The types of [`typeo`]. They are disjoint, and each has infinitely many values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `symbol` in scripts.
    Symbol,
    /// `number`.
    Number,
    /// `string`.
    String,
    /// `pair`.
    Pair,
}

const TYPES: [(Type, &str, Option<Sort>); 4] = [
    (Type::Symbol, "symbol", Some(Sort::Symbol)),
    (Type::Number, "number", Some(Sort::Number)),
    (Type::String, "string", Some(Sort::String)),
    (Type::Pair, "pair", None),
];

impl Type {
    pub(crate) fn from_term(name: &Term) -> Option<Self> {
        let name = name.as_symbol()?.as_str();
        TYPES.iter().find(|(_, known, _)| *known == name).map(|&(found, ..)| found)
    }

    pub(crate) fn kinds(self) -> Kinds {
        self.sort().map_or(Kinds::PAIR, Sort::kinds)
    }

    pub(crate) fn sort(self) -> Option<Sort> {
        TYPES[self as usize].2
    }
}

impl From<Type> for Term {
    fn from(kind: Type) -> Self {
        sym(TYPES[kind as usize].1)
    }
}

/// The term has this type.
pub fn typeo(term: impl Into<Term>, kind: Type) -> Goal {
    post(TYPEO, [term.into(), kind.into()])
}

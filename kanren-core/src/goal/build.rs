//! The goal constructors.

use std::rc::Rc;

use super::{Goal, GoalView, Host};
use crate::{
    error::Error,
    term::{Symbol, Term, Var},
};

/// Succeeds once.
pub fn succeed() -> Goal {
    conj([])
}

/// Never succeeds.
pub fn fail() -> Goal {
    disj([])
}

/// Unifies two terms, with the occurs check: `==` in scripts.
pub fn eq(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
    Goal::new(GoalView::Eq(left.into(), right.into()))
}

/// Unifies two terms without the occurs check, so a term can come to contain itself.
///
/// Such terms unify as infinite trees. To reify, project or copy one is [`Error::CyclicTerm`].
pub fn eq_unchecked(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
    Goal::new(GoalView::EqUnchecked(left.into(), right.into()))
}

/// All of `goals`, from left to right. Does not suspend.
pub fn conj(goals: impl IntoIterator<Item = Goal>) -> Goal {
    sole_or(goals, GoalView::Conj)
}

/// Any of `goals`, with their answers interleaved. Does not suspend.
pub fn disj(goals: impl IntoIterator<Item = Goal>) -> Goal {
    sole_or(goals, GoalView::Disj)
}

/// Any of `goals`, with all answers of one before any of the next. It needs less memory than
/// [`disj`], but a goal that never ends starves those after it.
pub fn disj_in_order(goals: impl IntoIterator<Item = Goal>) -> Goal {
    sole_or(goals, GoalView::DisjInOrder)
}

fn sole_or(goals: impl IntoIterator<Item = Goal>, combine: fn(Vec<Goal>) -> GoalView) -> Goal {
    match <[Goal; 1]>::try_from(Vec::from_iter(goals)) {
        Ok([goal]) => goal,
        Err(goals) => Goal::new(combine(goals)),
    }
}

/// Introduces `vars` in `goal`. Does not suspend, unlike [`fresh!`](crate::fresh!).
pub fn exist(vars: impl IntoIterator<Item = Var>, goal: Goal) -> Goal {
    Goal::new(GoalView::Exist(vars.into_iter().collect(), goal))
}

/// Gives the other branches a turn before `goal` runs.
pub fn suspend(goal: Goal) -> Goal {
    Goal::new(GoalView::Suspend(goal))
}

/// Introduces `vars` in the conjunction of `goals`: [`fresh!`](crate::fresh!) as a function.
pub fn fresh(vars: impl IntoIterator<Item = Var>, goals: impl IntoIterator<Item = Goal>) -> Goal {
    suspend(exist(vars, conj(goals)))
}

/// Any of `clauses`, each a conjunction: [`conde!`](crate::conde!) as a function.
pub fn conde(clauses: impl IntoIterator<Item: IntoIterator<Item = Goal>>) -> Goal {
    suspend(disj(clauses.into_iter().map(conj)))
}

/// Commits to the first clause whose first goal succeeds. Does not suspend, unlike [`conda()`].
pub fn ifa(clauses: impl IntoIterator<Item: IntoIterator<Item = Goal>>) -> Goal {
    Goal::new(GoalView::Ifa(clauses.into_iter().map(Vec::from_iter).collect()))
}

/// Like [`ifa`], but takes only the first answer of the goal that it commits on.
pub fn ifu(clauses: impl IntoIterator<Item: IntoIterator<Item = Goal>>) -> Goal {
    Goal::new(GoalView::Ifu(clauses.into_iter().map(Vec::from_iter).collect()))
}

/// [`conda!`](crate::conda!) as a function.
pub fn conda(clauses: impl IntoIterator<Item: IntoIterator<Item = Goal>>) -> Goal {
    suspend(ifa(clauses))
}

/// [`condu!`](crate::condu!) as a function.
pub fn condu(clauses: impl IntoIterator<Item: IntoIterator<Item = Goal>>) -> Goal {
    suspend(ifu(clauses))
}

/// The first answer of `goal`.
pub fn onceo(goal: Goal) -> Goal {
    condu([[goal]])
}

/// Unifies `copy` with `original` after replacing its unbound variables by new, unconstrained ones.
pub fn copy_termo(original: impl Into<Term>, copy: impl Into<Term>) -> Goal {
    Goal::new(GoalView::CopyTerm(original.into(), copy.into()))
}

/// Unifies `term` with a new atom that equals only itself, such as a nom. It prints as `a.0`.
pub fn unique(term: impl Into<Term>) -> Goal {
    Goal::new(GoalView::Unique(term.into()))
}

/// Posts the constraint `name`, for whichever linked domain serves it.
pub fn post(name: impl Into<Symbol>, args: impl IntoIterator<Item: Into<Term>>) -> Goal {
    Goal::new(GoalView::Post(name.into(), args.into_iter().map(Into::into).collect()))
}

/// Applies the [operator](crate::Names::operator) `name` of some linked domain to terms and a goal.
pub fn apply(
    name: impl Into<Symbol>,
    args: impl IntoIterator<Item: Into<Term>>,
    goal: Goal,
) -> Goal {
    Goal::new(GoalView::Apply(name.into(), args.into_iter().map(Into::into).collect(), goal))
}

/// Fails if the search for a [witness](crate::Domain::witness) refutes the constraints so far, and
/// else changes nothing. Every answer passes this test anyway.
pub fn satisfiable() -> Goal {
    Goal::new(GoalView::Satisfiable)
}

/// Ends the search with `error`, if it is reached.
pub fn raise(error: Error) -> Goal {
    project([Term::NIL; 0], move |_| Err(error.clone()))
}

/// Suspends, then runs the goal that `make` builds from the current values of `terms`.
///
/// What is still unbound in those values appears as [`Var`]s, which the new goal may use, as it
/// may use every variable in scope. An error from `make` ends the search. See also
/// [`project!`](crate::project!).
pub fn project(
    terms: impl IntoIterator<Item: Into<Term>>,
    make: impl Fn(&[Term]) -> Result<Goal, Error> + 'static,
) -> Goal {
    Goal::new(GoalView::Project(terms.into_iter().map(Into::into).collect(), Host(Rc::new(make))))
}

/// Suspends, then runs the goal that `make` builds. This is how a Rust function that takes more
/// than terms calls itself.
///
/// ```
/// use kanren_core::{Goal, Solver, defer, disj, eq};
///
/// fn anyo(goal: Goal) -> Goal {
///     defer(move || disj([goal.clone(), anyo(goal.clone())]))
/// }
///
/// assert_eq!(Solver::default().run(|q| anyo(eq(q, 1))).first(3)?.len(), 3);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub fn defer(make: impl Fn() -> Goal + 'static) -> Goal {
    project([Term::NIL; 0], move |_| Ok(make()))
}

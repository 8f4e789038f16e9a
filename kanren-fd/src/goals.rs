//! The goal constructors. Each only posts a name.

use kanren_core::{Error, Goal, Term, apply, constraints, list, post, raise, sym};

use crate::{IntSet, Labelling, expression, propagators::linear::Comparison};

/// `var` is a member of `domain`.
pub fn domfd(var: impl Into<Term>, domain: impl Into<IntSet>) -> Goal {
    post("domfd", [var.into(), domain.into().into()])
}

/// Each of `vars` is a member of `domain`.
pub fn infd(vars: impl IntoIterator<Item: Into<Term>>, domain: impl Into<IntSet>) -> Goal {
    post("infd", vars.into_iter().map(Into::into).chain([Term::from(domain.into())]))
}

fn compare(left: Term, comparison: Comparison, right: Term) -> Goal {
    if left.as_pair().is_none() && right.as_pair().is_none() {
        return post(comparison.constraint(), [left, right]);
    }
    match expression::linear(&(left - right)) {
        Ok(parts) => {
            let (coefficients, vars): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
            post("linearfd", [list(coefficients), list(vars), sym(comparison.operator()), 0.into()])
        }
        Err(problem) => raise(Error::constraint(comparison.constraint(), problem)),
    }
}

macro_rules! comparisons {
    ($($function:ident $comparison:ident $operator:literal;)*) => {$(
        #[doc = concat!("`left ", $operator, " right`. Each side may be a linear expression, such as `10 * x - y + 1`.")]
        pub fn $function(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
            compare(left.into(), Comparison::$comparison, right.into())
        }
    )*};
}

comparisons! {
    eqfd Equal "=";
    neqfd Unequal "≠";
    ltfd Less "<";
    lefd AtMost "≤";
    gtfd Greater ">";
    gefd AtLeast "≥";
}

constraints! {
    /// `x + y = sum`.
    pub fn plusfd(x, y, sum);
    /// `x - y = difference`.
    pub fn minusfd(x, y, difference);
    /// `x * y = product`.
    pub fn timesfd(x, y, product);
    /// `x / y = quotient`, rounded toward zero. Fails if `y` is zero.
    pub fn quotientfd(x, y, quotient);
    /// `x` modulo `y` is `rest`, which has the sign of `y`. Fails if `y` is zero.
    pub fn modulofd(x, y, rest);
    /// `|x| = magnitude`.
    pub fn absfd(x, magnitude);
    /// The lesser of `x` and `y` is `least`.
    pub fn minfd(x, y, least);
    /// The greater of `x` and `y` is `greatest`.
    pub fn maxfd(x, y, greatest);
    /// The elements of the list `vars` all differ. The list may be bound later.
    pub fn distinctfd(vars);
    /// The element of the list `items` at `index`, counted from 0, is `value`.
    pub fn elementfd(index, items, value);
    /// The list `vars` is one of `rows`, a list of lists of integers.
    pub fn tablefd(vars, rows);
}

/// Gives each variable of the list `vars` each of its values, depth first. They must have domains.
pub fn labelfd(labelling: Labelling, vars: impl Into<Term>) -> Goal {
    post("labelfd", [labelling.into(), vars.into()])
}

/// The answers of `goal` in which `cost` is as low as in any, by branch and bound.
///
/// `goal` must have finitely many answers. This is a committed choice, like `conda`: it sees only
/// the goals before it. If its best answer is not proven, or has a constraint that still waits for a
/// domain, and later goals rule that answer out, the search ends with an error.
///
/// ```
/// use kanren_core::{Solver, conj};
/// use kanren_fd::*;
///
/// let cheapest = Solver::new(Fd)?.run_many(|[x, y, cost]| conj([
///     infd([x, y, cost], 0..=100),
///     gefd(3 * x + 5 * y, 17),
///     eqfd(cost, 4 * x + 7 * y),
///     minimizefd(cost, labelfd(Labelling::default(), [x, y])),
/// ]));
/// assert_eq!(cheapest.printed()?, ["(4 1 23)"]);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub fn minimizefd(cost: impl Into<Term>, goal: Goal) -> Goal {
    apply("minimizefd", [cost], goal)
}

/// Like [`minimizefd`], for the highest `gain`.
pub fn maximizefd(gain: impl Into<Term>, goal: Goal) -> Goal {
    apply("maximizefd", [gain], goal)
}

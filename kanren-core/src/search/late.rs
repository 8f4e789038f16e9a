//! The operations that look at the values of terms.

use hashbrown::HashMap;

use super::matcher::Matcher;
use crate::{
    compile::{Late, Pattern},
    error::Error,
    goal::{Goal, Scope},
    state::State,
    term::{Term, Unknown, Var, Walk},
};

pub(super) fn copy_term(state: &mut State, original: &Term) -> Result<Term, Error> {
    let original = state.substitution.walk_all(original)?;
    let mut copies = HashMap::<Term, Unknown>::new();
    let mut copy = |leaf: &Term| {
        Term::from(&*copies.entry(leaf.clone()).or_insert_with(|| state.substitution.fresh()))
    };
    Ok(original.substitute(|leaf| Some(copy(leaf))))
}

/// The goal of an [`Op::Late`], and `scope` with all that the goal may use.
pub(super) fn late_goal(
    mut matcher: Matcher<'_>,
    late: &Late,
    vars: &[(Var, Pattern)],
    mut scope: Scope,
) -> Result<(Goal, Scope), Error> {
    for (var, pattern) in vars {
        scope.insert_mut(*var, matcher.build(pattern));
    }
    let (terms, host) = match late {
        Late::Deep(goal) => return Ok((goal.clone(), scope)),
        Late::Project(terms, host) => (terms, host),
    };
    // The host gets names for the unknowns, so that none can escape into another search.
    let mut names = HashMap::<Term, Var>::new();
    let mut values = Vec::new();
    for term in terms {
        let term = matcher.build(term);
        let mut name = |leaf: &Term| *names.entry(leaf.clone()).or_insert_with(Var::new);
        values.push(matcher.binder.rewrite(&term, |leaf| Some(name(leaf).into()))?);
    }
    names.into_iter().for_each(|(unknown, var)| scope.insert_mut(var, unknown));
    Ok((host.call(&values)?, scope))
}

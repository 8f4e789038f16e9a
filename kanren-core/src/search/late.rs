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
        let value = matcher.build(pattern);
        scope.insert(*var, matcher.binder.walk(&value).clone());
    }
    let (terms, host) = match late {
        Late::Deep(goal) => return Ok((goal.clone(), scope)),
        Late::Project(terms, host) => (terms, host),
    };
    // The host gets names for the unknowns, so that none can escape into another search. An
    // unknown that has a name already keeps it, so that the host can recognise its own variables.
    let mut values = Vec::new();
    for term in terms {
        let term = matcher.build(term);
        values.push(matcher.binder.rewrite(&term, |leaf| Some(scope.name(leaf).into()))?);
    }
    Ok((host.call(&values)?, scope))
}

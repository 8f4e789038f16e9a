//! Goals that are made or compiled only when the search reaches them.

use super::matcher::Matcher;
use crate::{
    compile::{Late, Pattern},
    error::Error,
    goal::{Goal, Scope},
    term::{Var, Walk},
};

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
    // The host gets names for the unknowns, so that none can escape into another search.
    let mut values = Vec::new();
    for term in terms {
        let term = matcher.build(term);
        values.push(scope.named(&term, &matcher.binder)?);
    }
    Ok((host.call(&values)?, scope))
}

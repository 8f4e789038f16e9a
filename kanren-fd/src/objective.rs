//! The best cost so far in a branch-and-bound search, and the bound that follows from it.
//!
//! To narrow the cost's domain prunes best. But an impure goal, such as an inner `maximizefd`, would
//! then commit to something else. So until only pure goals are left, the bound is just tried on a
//! copy of the branch, and inside the test of a committed choice it is not applied at all.

use std::{cell::Cell, rc::Rc};

use kanren_core::{Error, Halt, Outcome, Supposition, Term};

use crate::{
    set::{IntSet, clip},
    solve::{Cx, restrict},
    store::{Best, Objective},
};

fn objective(cx: &Cx<'_>) -> Outcome<Rc<Objective>> {
    cx.store().and_then(|store| store.objective.clone()).ok_or(Halt::Fail)
}

pub(crate) fn begin(cx: &mut Cx<'_>, args: &[Term]) -> Outcome {
    // The first run of the goal is the test of an `ifa`.
    let open_tests = cx.open_tests() + 1;
    let store = cx.store_mut();
    store.objective = Some(Rc::new(Objective {
        cost: args[0].clone(),
        maximize: args[1] == true.into(),
        best: Rc::new(Cell::new(None)),
        is_final: false,
        may_narrow: false,
        open_tests,
        outer: store.objective.take(),
    }));
    Ok(())
}

/// Requires the cost to be better than the best so far, or in the second run to be the best.
#[inline]
pub(crate) fn apply_bound(cx: &mut Cx<'_>) -> Outcome {
    let Ok(objective) = objective(cx) else { return Ok(()) };
    let applies = |_: &Best| objective.open_tests == cx.open_tests() && !cx.is_proving();
    let Some(best) = objective.best.get().filter(applies) else { return Ok(()) };
    let best = i128::from(best.cost);
    let allowed = IntSet::from_intervals(match (objective.is_final, objective.maximize) {
        (true, _) => clip(best, best),
        (false, true) => clip(best + 1, i128::MAX),
        (false, false) => clip(i128::MIN, best - 1),
    });
    if objective.may_narrow {
        return restrict(cx, &objective.cost, &allowed);
    }
    Halt::unless(cx.suppose(|cx| restrict(cx, &objective.cost, &allowed))? != Supposition::Refuted)
}

/// The rest of the goal is pure, if hooks serve all the `names` in it: a name that is served by a
/// goal or by a channel could hide anything.
pub(crate) fn narrow_from_here(cx: &mut Cx<'_>, args: &[Term]) -> Outcome {
    if !args[0].elements().filter_map(Term::as_symbol).all(|name| cx.can_post(name)) {
        return Ok(());
    }
    let objective = Rc::new(Objective { may_narrow: true, ..Objective::clone(&*objective(cx)?) });
    cx.store_mut().objective = Some(objective.clone());
    match objective.best.get().filter(|_| objective.is_final) {
        Some(best) => cx.unify(&objective.cost, &best.cost.into()),
        None => Ok(()),
    }
}

/// The first run has found a solution.
pub(crate) fn record(cx: &mut Cx<'_>, _: &[Term]) -> Outcome {
    apply_bound(cx)?;
    let objective = objective(cx)?;
    // A constraint that waits for a domain may yet get one that rules this solution out.
    let is_proven = cx.is_proven() && cx.store().is_some_and(|store| store.waiting == 0);
    objective.best.set(cx.walk(&objective.cost).as_int().map(|cost| Best { cost, is_proven }));
    Ok(())
}

/// The second run begins.
pub(crate) fn commit(cx: &mut Cx<'_>, _: &[Term]) -> Outcome {
    let first = objective(cx)?;
    let best = first.best.get().ok_or(Halt::Fail)?;
    if !best.is_proven {
        let problem = format!(
            "its best value, {}, is not proven to have a solution, and no answer came of it; \
             put the domains and the constraints that matter before it or inside it",
            best.cost
        );
        cx.assume(Error::constraint(
            if first.maximize { "maximizefd" } else { "minimizefd" },
            problem,
        ));
    }
    let second =
        Objective { is_final: true, open_tests: cx.open_tests(), ..Objective::clone(&first) };
    cx.store_mut().objective = Some(Rc::new(second));
    Ok(())
}

pub(crate) fn end(cx: &mut Cx<'_>, _: &[Term]) -> Outcome {
    cx.store_mut().objective = objective(cx)?.outer.clone();
    Ok(())
}

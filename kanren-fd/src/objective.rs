//! The best cost so far in a branch-and-bound search.

use std::rc::Rc;

use kanren_core::{Halt, Outcome, Term};

use crate::{
    set::{IntSet, clip},
    solve::{Cx, restrict},
    store::Objective,
};

pub(crate) fn begin(cx: &mut Cx<'_>, cost: &Term, maximize: &Term) -> Outcome {
    let store = cx.store_mut();
    let (cost, maximize) = (cost.clone(), *maximize == true.into());
    store.objective = Some(Rc::new(Objective {
        cost,
        maximize,
        best: None.into(),
        outer: store.objective.take(),
    }));
    Ok(())
}

fn objective(cx: &Cx<'_>) -> Option<Rc<Objective>> {
    cx.store()?.objective.clone()
}

/// Requires the cost to be better than the best so far.
#[inline]
pub(crate) fn apply_bound(cx: &mut Cx<'_>) -> Outcome {
    let Some(objective) = objective(cx) else { return Ok(()) };
    let Some(best) = objective.best.get().map(i128::from) else { return Ok(()) };
    let better =
        if objective.maximize { clip(best + 1, i128::MAX) } else { clip(i128::MIN, best - 1) };
    restrict(cx, &objective.cost, &IntSet::from_intervals(better))
}

pub(crate) fn record(cx: &mut Cx<'_>, cost: &Term) -> Outcome {
    apply_bound(cx)?;
    objective(cx).ok_or(Halt::Fail)?.best.set(cx.walk(cost).as_int());
    Ok(())
}

pub(crate) fn commit(cx: &mut Cx<'_>, cost: &Term) -> Outcome {
    let objective = objective(cx).ok_or(Halt::Fail)?;
    cx.store_mut().objective = objective.outer.clone();
    cx.unify(cost, &objective.best.get().ok_or(Halt::Fail)?.into())
}

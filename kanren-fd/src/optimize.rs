//! Branch and bound.
//!
//! The goal runs once to its end, with each solution tightening a bound that every later step of
//! labelling applies. Then it runs again with the cost fixed at the best, to give the answers.

use std::rc::Rc;

use kanren_core::{Goal, Halt, Outcome, Term, conj, fail, ifa, post, satisfiable};

use crate::{
    label::{Labelling, ValueOrder, VariableOrder, label},
    set::{IntSet, clip},
    solve::{Cx, restrict},
    store::Objective,
};

pub(crate) const BEGIN: &str = "%fd-begin";
pub(crate) const RECORD: &str = "%fd-record";
pub(crate) const COMMIT: &str = "%fd-commit";

pub(crate) fn optimize(cost: &Term, maximize: bool, goal: Goal) -> Goal {
    let best_first = if maximize { ValueOrder::BisectDown } else { ValueOrder::Bisect };
    let fix_cost = label(Labelling::new(VariableOrder::Leftmost, best_first), [cost]);
    let search = conj([goal.clone(), fix_cost, satisfiable(), post(RECORD, [cost]), fail()]);
    conj([
        post(BEGIN, [cost.clone(), maximize.into()]),
        ifa([vec![search], vec![post(COMMIT, [cost]), goal]]),
    ])
}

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

//! Branch and bound.
//!
//! The goal runs once to its end, with each solution tightening a bound that every later step of
//! labelling applies. Then it runs again, to give the answers that have the best cost.

use hashbrown::HashSet;
use kanren_core::{
    Goal, GoalView, Symbol, Term, conj, exist, fail, ifa, list, post, satisfiable, succeed, suspend,
};

use crate::{
    label::label,
    labelling::{Labelling, ValueOrder, VariableOrder},
};

pub(crate) const BEGIN: &str = "%fd-begin";
pub(crate) const NARROW: &str = "%fd-narrow";
pub(crate) const RECORD: &str = "%fd-record";
pub(crate) const COMMIT: &str = "%fd-commit";
pub(crate) const END: &str = "%fd-end";

/// How many `fresh` forms are entered in the search for the pure end of a goal.
const MAX_DEPTH: usize = 32;

pub(crate) fn optimize(cost: &Term, maximize: bool, goal: &Goal) -> Goal {
    let step = |name| post(name, [Term::NIL; 0]);
    let goal = conj([with_narrowing(goal, MAX_DEPTH), narrow(Vec::new())]);
    let best_first = if maximize { ValueOrder::BisectDown } else { ValueOrder::Bisect };
    let fix_cost = label(Labelling::new(VariableOrder::Leftmost, best_first), [cost]);
    let search = conj([goal.clone(), fix_cost, satisfiable(), step(RECORD), fail()]);
    conj([
        post(BEGIN, [cost.clone(), maximize.into()]),
        ifa([vec![search], vec![succeed(), step(COMMIT), goal, step(END)]]),
    ])
}

fn narrow(names: Vec<Symbol>) -> Goal {
    post(NARROW, [list(names)])
}

/// The goal, with a mark wherever the rest of it may be pure.
fn with_narrowing(goal: &Goal, depth: usize) -> Goal {
    let inner = |goal| with_narrowing(goal, depth - 1);
    let marked = match goal.view() {
        GoalView::Suspend(body) if depth > 0 => suspend(inner(body)),
        GoalView::Exist(vars, body) if depth > 0 => exist(vars.clone(), inner(body)),
        GoalView::Conj(goals)
            if let Some((last, front)) = goals.split_last().filter(|_| depth > 0) =>
        {
            conj(front.iter().cloned().chain([inner(last)]))
        }
        _ => goal.clone(),
    };
    conj(names_if_pure(goal).map(narrow).into_iter().chain([marked]))
}

/// The constraints and the operators in a goal that has nothing impure of the core's.
fn names_if_pure(goal: &Goal) -> Option<Vec<Symbol>> {
    const MAX_RELATIONS: usize = 1000;
    let (mut pending, mut called, mut names) = (vec![goal.clone()], HashSet::new(), HashSet::new());
    while let Some(goal) = pending.pop() {
        match goal.view() {
            GoalView::Eq(..) | GoalView::Unique(_) | GoalView::Facts(..) => {}
            GoalView::Conj(goals) | GoalView::Disj(goals) | GoalView::DisjInOrder(goals) => {
                pending.extend_from_slice(goals);
            }
            GoalView::Exist(_, body) | GoalView::Suspend(body) => pending.push(body.clone()),
            GoalView::Post(name, _) | GoalView::Apply(name, ..) => {
                names.extend((name.as_str() != "labelfd").then_some(*name));
            }
            // A body can make new relations each time it is built, without end.
            GoalView::Call(relation, _) if called.len() < MAX_RELATIONS => {
                if called.insert(relation.clone()) {
                    pending.push(relation.body().ok()?);
                }
            }
            _ => return None,
        }
    }
    Some(names.into_iter().collect())
}

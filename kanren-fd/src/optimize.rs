//! Branch and bound.
//!
//! The goal runs once to its end, with each solution tightening a bound that every later step of
//! labelling applies. Then it runs again with the cost fixed at the best, to give the answers.

use kanren_core::{Goal, Term, conj, fail, ifa, post, satisfiable};

use crate::{
    label::label,
    labelling::{Labelling, ValueOrder, VariableOrder},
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

//! Labelling: depth-first search over the values of variables.
//!
//! It is an ordinary relation around three internal constraints, so it is compiled once and takes
//! part in whatever strategy the solver has.

use kanren_core::{
    Goal, Halt, Outcome, Term, Var, conj, cons, disj_in_order, eq, exist, list_with_tail, post,
    relation,
};

use crate::{
    labelling::{Labelling, ValueOrder, VariableOrder, misuse},
    objective,
    set::IntSet,
    solve::{Cx, domain_of, narrow},
};

pub(crate) const PICK: &str = "%fd-pick";
pub(crate) const INSIDE: &str = "%fd-inside";
pub(crate) const OUTSIDE: &str = "%fd-outside";

relation! {
    pub(crate) fn label(options, vars) {
        let [step, var, low, high, rest] = [(); 5].map(|()| Var::new());
        let side = |name| conj([post(name, [var, low, high]), label(options, rest)]);
        let split = [eq(step, list_with_tail([var, low, high], rest)), disj_in_order([side(INSIDE), side(OUTSIDE)])];
        let go_on: Goal = exist([var, low, high, rest], conj(split));
        exist([step], conj([post(PICK, [options, vars, step]), disj_in_order([eq(step, ()), go_on])]))
    }
}

/// A list this long is checked for a cycle, which `==-no-check` can make.
const SUSPICIOUS_LENGTH: u64 = 1 << 16;

/// Unifies `step` with `()` if all `vars` have values, and else with `(var low high . rest)`: the
/// variable to split, the values to try first, and the part of `vars` that may still be open.
pub(crate) fn pick(cx: &mut Cx<'_>, options: &Term, vars: &Term, step: &Term) -> Outcome {
    objective::apply_bound(cx)?;
    let labelling = Labelling::from_term(&cx.walk_all(options)?)?;
    let mut rest = cx.walk(vars);
    let mut first_open = None;
    let mut best: Option<(Term, &IntSet)> = None;
    let mut length = 0_u64;
    while let Some((head, tail)) = rest.as_pair() {
        length += 1;
        if length.is_power_of_two() && length >= SUSPICIOUS_LENGTH {
            cx.walk_all(&rest)?;
        }
        let var = cx.walk(head);
        if let Some(unknown) = var.as_unknown() {
            let (_, domain) =
                domain_of(cx, unknown).ok_or_else(|| misuse("a variable has no domain yet"))?;
            first_open.get_or_insert_with(|| rest.clone());
            if best.as_ref().is_none_or(|(_, least)| domain.len() < least.len()) {
                best = Some((var, domain));
            }
            if labelling.variables == VariableOrder::Leftmost || domain.len() <= 2 {
                rest = Term::NIL;
                break;
            }
        } else {
            Halt::unless(var.as_int().is_some())?;
        }
        rest = cx.walk(tail);
    }
    if !rest.is_nil() {
        return Err(misuse("the variables must be a list by the time it runs").into());
    }
    let Some(((var, domain), rest)) = best.zip(first_open) else {
        return cx.unify(step, &Term::NIL);
    };
    let (low, high) = domain.bounds().unwrap_or_default();
    let middle = (low & high) + ((low ^ high) >> 1);
    let (low, high) = match labelling.values {
        ValueOrder::Up => (low, low),
        ValueOrder::Down => (high, high),
        ValueOrder::Bisect => (low, middle),
        ValueOrder::BisectDown => (middle + 1, high),
    };
    let size = domain.len();
    let part = if low == high { 1 } else { size / 2 };
    cx.weigh_next_choice(part, size);
    cx.unify(step, &cons(var, cons(low, cons(high, rest))))
}

/// Requires the first of `args` to be between the other two, or else not to be.
pub(crate) fn split(cx: &mut Cx<'_>, args: &[Term], inside: bool) -> Outcome {
    let [var, low, high] = [0, 1, 2].map(|position| cx.walk(&args[position]));
    let (low, high) = low.as_int().zip(high.as_int()).ok_or(Halt::Fail)?;
    let Some((cell, _)) = var.as_unknown().and_then(|unknown| domain_of(cx, unknown)) else {
        return Halt::unless(
            var.as_int().is_some_and(|value| (low..=high).contains(&value) == inside),
        );
    };
    let values = if low == high { low.into() } else { IntSet::from(low..=high) };
    narrow(
        cx,
        cell,
        |vars| if inside { vars.intersect(0, &values) } else { vars.subtract(0, &values) },
    )
}

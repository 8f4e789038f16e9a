//! Pending formulas as residual constraints.

use kanren_core::{Outcome, Reifier, Residual};
use kanren_tree::TreeResiduals;

use crate::{
    CONSTRAINT, NOTO,
    formula::{Call, Formula, Kind, Pending},
    library,
    primitive::{TYPEO, Type},
    quote::{Purpose, QUOTED},
    state::Interpreter,
};

pub(crate) fn residuals(goals: &Interpreter, cx: &Reifier<Interpreter>) -> Outcome<Vec<Residual>> {
    let mut trees = TreeResiduals::new();
    let mut residuals = Vec::new();
    for (_, formula) in cx.store().into_iter().flat_map(|store| store.formulas()) {
        match (formula.kind(), formula.is_positive) {
            (Kind::Eq(left, right), false) => trees.differ(left.clone(), right.clone()),
            (Kind::Primitive(Pending { name, args, .. }), is_positive)
                if name.as_str() == TYPEO && args.len() == 2 =>
            {
                match (Type::from_term(&cx.walk(&args[1])), is_positive) {
                    (Some(kind), true) if let Some(sort) = kind.sort() => {
                        trees.sort(sort, args[0].clone())
                    }
                    (Some(Type::Pair), _) => residuals.push(Residual::new(
                        if is_positive { "pairo" } else { "not-pairo" },
                        &args[..1],
                    )),
                    _ => residuals.push(quoted(goals, formula)?),
                }
            }
            // Its disequality is always asserted beside it, and the two make an `absento`.
            (Kind::Unfolded(call, _), true) if library::is_absent_inside(&call.relation) => {
                trees.absent(call.args[0].clone(), call.args[1].clone());
            }
            _ => residuals.push(quoted(goals, formula)?),
        }
    }
    let respell = |residual: Residual| match cx.serves(residual.name()) {
        true => residual,
        false => {
            let goal = library::spelled_out(residual.name(), residual.args());
            residual.posted_as(QUOTED, [goal])
        }
    };
    Ok(trees.finish(cx)?.into_iter().map(respell).chain(residuals).collect())
}

fn quoted(goals: &Interpreter, formula: &Formula) -> Outcome<Residual> {
    let posted =
        |residual: Residual| Ok(residual.posted_as(QUOTED, [goals.quote(formula, Purpose::Post)?]));
    match (formula.kind(), formula.is_positive) {
        (
            Kind::Call(Call { relation, args, .. })
            | Kind::Unfolded(Call { relation, args, .. }, _),
            true,
        ) => {
            let residual = Residual::new(relation.name(), args);
            if library::is_served(relation) { Ok(residual) } else { posted(residual) }
        }
        (Kind::Primitive(Pending { name, args, .. }), true) => posted(Residual::new(*name, args)),
        (Kind::All(_), _) | (_, true) => {
            posted(Residual::new(CONSTRAINT, [goals.quote(formula, Purpose::Print)?]))
        }
        (_, false) => {
            posted(Residual::new(NOTO, [goals.quote(&formula.clone().negated(), Purpose::Print)?]))
        }
    }
}

//! Pending formulas as residual constraints.

use kanren_core::{Outcome, Reifier, Residual, Term};
use kanren_tree::TreeResiduals;

use crate::{
    CONSTRAINT, NOTO,
    formula::{Formula, Kind, Test},
    interpreter::Interpreter,
    library,
    primitive::Type,
    quote::{Purpose, QUOTED},
    store::Note,
};

pub(crate) fn residuals(goals: &Interpreter, cx: &Reifier<Interpreter>) -> Outcome<Vec<Residual>> {
    let Some(store) = cx.store() else { return Ok(Vec::new()) };
    let (mut trees, mut residuals) = (TreeResiduals::new(), Vec::new());
    for formula in literals(cx).cloned().chain(store.formulas()) {
        match (formula.kind(), formula.is_positive) {
            (Kind::Eq(left, right), false) => trees.differ(left.clone(), right.clone()),
            (Kind::Test(Test::Inside, args), false) => {
                trees.absent(args[0].clone(), args[1].clone())
            }
            (Kind::Test(Test::Type(wanted), args), true) if let Some(sort) = wanted.sort() => {
                trees.sort(sort, args[0].clone());
            }
            (Kind::Test(Test::Type(_), args), false) if has_type(cx, &args[0]) => {}
            (Kind::Test(Test::Type(Type::Pair), args), is_positive) => {
                residuals
                    .push(Residual::new(if is_positive { "pairo" } else { "not-pairo" }, args));
            }
            _ => residuals.push(quoted(goals, &formula)?),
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

fn literals<'a>(cx: &'a Reifier<Interpreter>) -> impl Iterator<Item = &'a Formula> {
    cx.watches().filter_map(|(_, note)| if let Note::Literal(it) = note { Some(it) } else { None })
}

/// Whether the term has a type of this domain's, which implies the negations of the others.
fn has_type(cx: &Reifier<Interpreter>, term: &Term) -> bool {
    let is_type = |it: &Formula| matches!(it.positive_kind(), Some(Kind::Test(Test::Type(_), _)));
    cx.walk(term).as_unknown().is_some_and(|unknown| {
        cx.notes(unknown).any(|note| matches!(note, Note::Literal(literal) if is_type(literal)))
    })
}

fn quoted(goals: &Interpreter, formula: &Formula) -> Outcome<Residual> {
    let posted =
        |residual: Residual| Ok(residual.posted_as(QUOTED, [goals.quote(formula, Purpose::Post)?]));
    match (formula.kind(), formula.is_positive) {
        (Kind::Call(call) | Kind::Unfolded(call, _), true) => {
            let residual = Residual::new(call.relation.name(), &call.args);
            if library::is_served(&call.relation) { Ok(residual) } else { posted(residual) }
        }
        (Kind::Test(test, args), true) => {
            let (name, args) = test.written(args);
            Ok(Residual::new(name, args))
        }
        (Kind::Primitive(pending), true) => posted(Residual::new(pending.name, &pending.args)),
        (Kind::All(_), _) | (_, true) => {
            posted(Residual::new(CONSTRAINT, [goals.quote(formula, Purpose::Print)?]))
        }
        (_, false) => {
            posted(Residual::new(NOTO, [goals.quote(&formula.clone().negated(), Purpose::Print)?]))
        }
    }
}

//! Keeps the store in step with the core: posts constraints, and passes bindings both ways.

use std::{collections::BTreeMap, rc::Rc};

use kanren_core::{Context, Halt, Kinds, Outcome, Term, Unknown, View};

use crate::{
    Fd,
    constraint::Demand,
    propagator::{CellId, Propagator, Vars},
    propagators::{
        global::Distinct,
        linear::{self, Comparison},
    },
    queue::Queue,
    set::IntSet,
    store::{Post, Source},
};

pub(crate) type Cx<'a> = Context<'a, Fd>;

#[derive(Debug)]
pub enum Note {
    Cell(CellId),
    /// The constraint cannot be read until this unknown is bound.
    Shape(Box<Source>),
}

/// The cell of an unknown, and its domain, if it has been given one.
#[inline]
pub(crate) fn domain_of<'a>(cx: &'a Cx<'_>, unknown: &Unknown) -> Option<(CellId, &'a IntSet)> {
    let cell = find_cell(cx, unknown)?;
    Some((cell, &cx.store()?.domains[cell])).filter(|(_, domain)| !domain.is_empty())
}

#[inline]
fn find_cell(cx: &Cx<'_>, unknown: &Unknown) -> Option<CellId> {
    cx.notes(unknown).find_map(|note| if let Note::Cell(cell) = note { Some(*cell) } else { None })
}

fn cell_of(cx: &mut Cx<'_>, unknown: &Unknown) -> Outcome<CellId> {
    if let Some(cell) = find_cell(cx, unknown) {
        return Ok(cell);
    }
    let cell = cx.store_mut().add_cell(Some(unknown.clone()), IntSet::EMPTY);
    cx.watch(unknown, Note::Cell(cell));
    cx.restrict(unknown.as_term(), Kinds::INT).map(|()| cell)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operand {
    Constant(i64),
    Cell(CellId),
}

fn operand(cx: &mut Cx<'_>, term: &Term) -> Outcome<Operand> {
    match cx.walk(term).view() {
        View::Int(value) => Ok(Operand::Constant(value)),
        View::Unknown(unknown) => cell_of(cx, unknown).map(Operand::Cell),
        _ => Err(Halt::Fail),
    }
}

pub(crate) fn post(cx: &mut Cx<'_>, mut source: Source) -> Outcome {
    for arg in &mut source.args {
        *arg = cx.walk_all(arg)?;
    }
    if let Some(unknown) =
        source.constraint.unknown_shape(&source.args).and_then(Term::as_unknown).cloned()
    {
        cx.store_mut().waiting += 1;
        cx.watch(&unknown, Note::Shape(Box::new(source)));
        return Ok(());
    }
    let (terms, demand) = source.constraint.read(&source.args)?;
    if let Demand::Member(set) = &demand {
        return terms.iter().try_for_each(|term| restrict(cx, term, set));
    }
    let operands = terms.iter().map(|term| operand(cx, term)).collect::<Outcome<Vec<_>>>()?;
    let store = cx.store_mut();
    // Domains tend to come in the order of the arguments, so waiting for the last wakes least.
    if let Some(&Operand::Cell(cell)) = operands
        .iter()
        .rfind(|o| matches!(o, Operand::Cell(cell) if store.domains[*cell].is_empty()))
    {
        store.add_post(Post { source, cells: vec![cell], propagator: None });
        return Ok(());
    }
    let (operands, propagator): (_, Rc<dyn Propagator>) = match demand {
        Demand::Linear(coefficients, comparison) => {
            linear(cx, &source, &operands, &coefficients, comparison)?
        }
        Demand::Other(propagator) => (operands, propagator),
        _ => {
            Halt::unless(std::collections::BTreeSet::from_iter(&operands).len() == operands.len())?;
            (operands, Rc::new(Distinct))
        }
    };
    let store = cx.store_mut();
    let cells = operands.into_iter().map(|operand| match operand {
        Operand::Cell(cell) => cell,
        Operand::Constant(value) => store.add_cell(None, value.into()),
    });
    let post = Post { source, cells: cells.collect(), propagator: Some(propagator) };
    let id = store.add_post(post);
    Queue::with(|queue| {
        queue.schedule(id);
        settle(cx, queue)
    })
}

/// Gathers the constants, and the coefficients of each variable.
fn linear(
    cx: &mut Cx<'_>,
    source: &Source,
    operands: &[Operand],
    coefficients: &[i128],
    comparison: Comparison,
) -> Outcome<(Vec<Operand>, Rc<dyn Propagator>)> {
    let domains = &cx.store_mut().domains;
    let mut terms = BTreeMap::<Operand, i128>::new();
    let (mut constant, mut magnitude) = (0_i128, 0_i128);
    for (&operand, &coefficient) in operands.iter().zip(coefficients) {
        let (low, high) = match operand {
            Operand::Constant(value) => (value, value),
            Operand::Cell(cell) => domains[cell].bounds().unwrap_or_default(),
        };
        magnitude = magnitude.saturating_add(
            coefficient.abs() * i128::from(low.unsigned_abs().max(high.unsigned_abs())),
        );
        if magnitude >= linear::MAX_MAGNITUDE {
            return Err(source
                .constraint
                .error("the sum could overflow 125 bits; narrow the domains"));
        }
        match operand {
            Operand::Constant(value) => constant -= coefficient * i128::from(value),
            Operand::Cell(_) => *terms.entry(operand).or_default() += coefficient,
        }
    }
    let (operands, coefficients) =
        terms.into_iter().filter(|&(_, coefficient)| coefficient != 0).unzip();
    Ok((operands, linear::propagator(coefficients, comparison, constant)))
}

/// Requires `term` to be a member of `set`.
pub(crate) fn restrict(cx: &mut Cx<'_>, term: &Term, set: &IntSet) -> Outcome {
    let cell = match operand(cx, term)? {
        Operand::Constant(value) => return Halt::unless(set.contains(value)),
        Operand::Cell(cell) => cell,
    };
    let store = cx.store_mut();
    if !store.domains[cell].is_empty() {
        return narrow(cx, cell, |vars| vars.intersect(0, set));
    }
    Halt::unless(!set.is_empty())?;
    store.domains[cell] = set.clone();
    let sleepers = store.withdraw(cell);
    if let Some(value) = set.only() {
        cx.unify(term, &value.into())?;
    }
    sleepers.into_iter().try_for_each(|source| post(cx, source))
}

/// Changes the domain of a cell, which is position 0 of the [`Vars`], and propagates.
pub(crate) fn narrow(
    cx: &mut Cx<'_>,
    cell: CellId,
    change: impl FnOnce(&mut Vars<'_>) -> Outcome,
) -> Outcome {
    Queue::with(|queue| {
        queue.narrow(cx.store_mut(), cell, change)?;
        settle(cx, queue)
    })
}

fn settle(cx: &mut Cx<'_>, queue: &mut Queue) -> Outcome {
    const RUNS_IN_A_STEP: usize = 64;
    while !queue.run(cx.store_mut(), RUNS_IN_A_STEP)? {
        cx.tick()?;
    }
    for &cell in &queue.fixed {
        let binding = cx
            .store()
            .and_then(|store| store.cells[cell].unknown.clone().zip(store.domains[cell].only()));
        if let Some((unknown, value)) = binding {
            cx.unify(unknown.as_term(), &value.into())?;
        }
    }
    Ok(())
}

pub(crate) fn wake(cx: &mut Cx<'_>, bound: &Unknown, note: &Note) -> Outcome {
    let cell = match note {
        Note::Cell(cell) => *cell,
        Note::Shape(source) => {
            cx.store_mut().waiting -= 1;
            return post(cx, (**source).clone());
        }
    };
    let domain = cx.store().map(|store| store.domains[cell].clone()).unwrap_or_default();
    match operand(cx, bound.as_term())? {
        Operand::Constant(value) if domain.only() == Some(value) => Ok(()),
        Operand::Constant(value) if !domain.is_empty() => {
            narrow(cx, cell, |vars| vars.intersect(0, &value.into()))
        }
        // The cell is abandoned. Posted again, its constraints see that two arguments are now one.
        _ => {
            let sources = cx.store_mut().withdraw(cell);
            if !domain.is_empty() {
                restrict(cx, bound.as_term(), &domain)?;
            }
            sources.into_iter().try_for_each(|source| post(cx, source))
        }
    }
}

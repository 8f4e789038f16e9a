//! The hooks.

use kanren_core::{Arity, Domain, Goal, Names, Outcome, Reifier, Residual, Term, Unknown, list};

use crate::{
    constraint::Constraint,
    label::{self, label},
    objective,
    optimize::{self, optimize},
    set::{IntSet, RANGE_TAG},
    settings::Fd,
    solve::{self, Cx, Note, domain_of},
    store::{Source, Store},
};

impl Fd {
    fn label<'a>(&self, unknowns: impl Iterator<Item = &'a Unknown>) -> Option<Goal> {
        Some(list(unknowns)).filter(|vars| !vars.is_nil()).map(|vars| label(self.labelling, vars))
    }
}

#[derive(Debug)]
pub enum Action {
    Post(Constraint),
    Step(fn(&mut Cx<'_>, &[Term]) -> Outcome),
}

impl Domain for Fd {
    type Constraint = Action;
    type Note = Note;
    type Store = Store;

    fn declare(&self, names: &mut Names<Action>) {
        for constraint in Constraint::standard().chain(self.custom.iter().cloned()) {
            names.constraint(constraint.name.as_str(), constraint.arity, Action::Post(constraint));
        }
        names.extension(RANGE_TAG, 2);
        names.goal("labelfd", Arity::AtLeast(1), |args| match args {
            [vars] => Ok(label((), vars)),
            _ => Arity::Exactly(2).check("labelfd", args.len()).map(|()| label(&args[0], &args[1])),
        });
        names.operator("minimizefd", 1, |args, goal| Ok(optimize(&args[0], false, goal)));
        names.operator("maximizefd", 1, |args, goal| Ok(optimize(&args[0], true, goal)));
        names.constraint(
            label::PICK,
            3,
            Action::Step(|cx, args| label::pick(cx, &args[0], &args[1], &args[2])),
        );
        names.constraint(label::INSIDE, 3, Action::Step(|cx, args| label::split(cx, args, true)));
        names.constraint(label::OUTSIDE, 3, Action::Step(|cx, args| label::split(cx, args, false)));
        names.constraint(
            optimize::BEGIN,
            2,
            Action::Step(|cx, args| objective::begin(cx, &args[0], &args[1])),
        );
        names.constraint(
            optimize::RECORD,
            1,
            Action::Step(|cx, args| objective::record(cx, &args[0])),
        );
        names.constraint(
            optimize::COMMIT,
            1,
            Action::Step(|cx, args| objective::commit(cx, &args[0])),
        );
    }

    fn post(&self, cx: &mut Cx<'_>, action: &Action, args: &[Term]) -> Outcome {
        match action {
            Action::Post(constraint) => {
                solve::post(cx, Source { constraint: constraint.clone(), args: args.to_vec() })
            }
            Action::Step(step) => step(cx, args),
        }
    }

    fn process_prefix(&self, cx: &mut Cx<'_>, bound: &Unknown, note: &Note) -> Outcome {
        solve::wake(cx, bound, note)
    }

    fn enforce(&self, cx: &mut Cx<'_>, answer: &Term) -> Outcome<Option<Goal>> {
        if !self.labels_answers || cx.store().is_none() {
            return Ok(None);
        }
        Ok(self.label(cx.unknowns(answer).filter(|unknown| domain_of(cx, unknown).is_some())))
    }

    /// A variable that nothing is waiting on can take any of its values, and needs no search.
    fn witness(&self, cx: &Cx<'_>) -> Outcome<Option<Goal>> {
        let Some(store) = cx.store() else { return Ok(None) };
        let is_constrained = |cell, unknown| {
            store.live_subscribers(cell).next().is_some() || cx.is_watched_elsewhere(unknown)
        };
        Ok(self.label(
            open_cells(cx, store)
                .filter_map(|(cell, unknown, _)| is_constrained(cell, unknown).then_some(unknown)),
        ))
    }

    fn negate(&self, cx: &Cx<'_>, action: &Action, args: &[Term]) -> Option<Goal> {
        let Action::Post(constraint) = action else { return None };
        // A term that is no integer makes both a comparison and its opposite fail.
        let is_integer = |term: Term| {
            term.as_unknown().map_or(term.as_int().is_some(), |x| domain_of(cx, x).is_some())
        };
        constraint.negated(args).filter(|_| args.iter().all(|arg| is_integer(cx.walk(arg))))
    }

    fn verify(&self, cx: &mut Cx<'_>, is_final: bool) -> Outcome<bool> {
        let Some(store) = cx.store().filter(|store| store.waiting > 0) else { return Ok(true) };
        let no_shape = shapeless(cx)
            .map(|source| (source, "a list or a domain among its arguments is never bound"));
        let asleep = store.live_posts().filter(|post| post.propagator.is_none());
        let no_domain = asleep.map(|post| {
            (&post.source, "one of its variables never gets a domain; give it one with infd")
        });
        match no_shape.chain(no_domain).next() {
            Some((source, problem)) if is_final => Err(source.constraint.error(problem)),
            waiting => Ok(waiting.is_none()),
        }
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let Some(store) = cx.store() else { return Ok(Vec::new()) };
        let domains = open_cells(cx, store).map(|(_, unknown, domain)| {
            Residual::new("domfd", [Term::from(unknown), domain.into()])
        });
        let sources = store.live_posts().map(|post| &post.source).chain(shapeless(cx));
        Ok(domains
            .chain(sources.map(|source| Residual::new(source.constraint.name, &source.args)))
            .collect())
    }
}

/// The unbound unknowns that have a domain.
fn open_cells<'a>(
    cx: &Cx<'_>,
    store: &'a Store,
) -> impl Iterator<Item = (usize, &'a Unknown, &'a IntSet)> {
    let open = store.domains.iter().enumerate().filter(|(_, domain)| domain.len() > 1);
    let open =
        open.filter_map(|(cell, domain)| Some((cell, store.cells[cell].unknown.as_ref()?, domain)));
    open.filter(|(_, unknown, _)| cx.walk(unknown.as_term()).as_unknown() == Some(unknown))
}

fn shapeless<'a>(cx: &'a Cx<'_>) -> impl Iterator<Item = &'a Source> {
    cx.watches()
        .filter_map(|(_, note)| if let Note::Shape(source) = note { Some(&**source) } else { None })
}

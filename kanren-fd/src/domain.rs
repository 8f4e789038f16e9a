//! The hooks.

use kanren_core::{
    Arity, Domain, Error, Goal, Mentions, Names, Outcome, Reifier, Residual, Supposition, Term,
    Unknown, list,
};

use crate::{
    constraint::Constraint,
    label::{self, label},
    objective,
    optimize::{self, optimize},
    set::{IntSet, RANGE_TAG},
    settings::Fd,
    solve::{self, Cx, Note, domain_of},
    store::{Source, Store},
    witness::{self, shapeless},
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
        names.operator("minimizefd", 1, |args, goal| Ok(optimize(&args[0], false, &goal)));
        names.operator("maximizefd", 1, |args, goal| Ok(optimize(&args[0], true, &goal)));
        names.constraint(
            label::PICK,
            3,
            Action::Step(|cx, args| label::pick(cx, &args[0], &args[1], &args[2])),
        );
        names.constraint(label::INSIDE, 3, Action::Step(|cx, args| label::split(cx, args, true)));
        names.constraint(label::OUTSIDE, 3, Action::Step(|cx, args| label::split(cx, args, false)));
        names.constraint(optimize::BEGIN, 2, Action::Step(objective::begin));
        names.constraint(optimize::NARROW, 1, Action::Step(objective::narrow_from_here));
        names.constraint(optimize::RECORD, 0, Action::Step(objective::record));
        names.constraint(optimize::COMMIT, 0, Action::Step(objective::commit));
        names.constraint(optimize::END, 0, Action::Step(objective::end));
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

    fn witness(&self, cx: &Cx<'_>) -> Outcome<Option<Goal>> {
        Ok(cx.store().and_then(|store| self.label(witness::to_label(cx, store).into_iter())))
    }

    fn verify(&self, cx: &mut Cx<'_>, is_final: bool) -> Outcome<bool> {
        witness::verify(cx, is_final)
    }

    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        cx.store().into_iter().for_each(|store| witness::mentions(cx, store, mentions));
        Ok(())
    }

    /// To post always changes the store, so a probe would never find a constraint entailed.
    fn decide(
        &self,
        cx: &mut Cx<'_>,
        action: &Action,
        args: &[Term],
    ) -> Result<Option<Supposition>, Error> {
        let Action::Post(constraint) = action else { return Ok(None) };
        let args = args.iter().map(|arg| cx.walk_all(arg)).collect::<Result<Vec<_>, _>>()?;
        let domain = |term: &Term| match term.as_unknown() {
            Some(unknown) => domain_of(cx, unknown).map(|(_, domain)| domain.clone()),
            None => term.as_int().map(IntSet::from),
        };
        Ok(constraint.is_entailed(&args, domain).then_some(Supposition::Entailed))
    }

    fn negate(&self, cx: &Cx<'_>, action: &Action, args: &[Term]) -> Option<Goal> {
        let Action::Post(constraint) = action else { return None };
        // A term that is no integer makes both a comparison and its opposite fail.
        let is_integer = |term: Term| {
            term.as_unknown().map_or(term.as_int().is_some(), |x| domain_of(cx, x).is_some())
        };
        constraint.negated(args).filter(|_| args.iter().all(|arg| is_integer(cx.walk(arg))))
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

//! The hooks.

use std::rc::Rc;

use kanren_core::{
    Closure, Domain, DomainSet, Domains, Goal, Mentions, Names, Outcome, Reifier, Residual, Term,
    Unknown, apply, eq, post,
};

use crate::{
    CONSTRAINT, NOTO,
    formula::{DirectCall, Env, Kind},
    interpreter::{Disjunction, Interpreter},
    library::{self, Builtin},
    lineage::Lineage,
    noto, presento,
    primitive::{PRIMITIVE, typeo},
    quote::QUOTED,
    reify,
    review::REVIEW,
    simplify::{Position, Simplifier},
    store::{Cx, Note, Store},
    turns::RESUME,
    witness,
};

/// What [`Solver::new`](kanren_core::Solver::new) takes to serve `constraint`, `noto`,
/// `pconstraint`, `typeo`, `booleano`, `listo`, `presento`, `pairo` and `not-pairo`.
/// The constant [`Goals`](const@Goals) has the default settings.
///
/// ```
/// use kanren_core::Solver;
/// use kanren_goals_as_constraints::{Disjunction, Goals, listo};
///
/// let solver = Solver::new(Goals.with_disjunction(Disjunction::Lazy))?;
/// assert_eq!(solver.run(listo).next().unwrap()?.to_string(), "(_.0 (listo _.0))");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Goals {
    disjunction: Disjunction,
}

/// Goals as constraints, with eager disjunctions.
#[allow(non_upper_case_globals, reason = "it is linked like the unit structs of other domains")]
pub const Goals: Goals = Goals { disjunction: Disjunction::Eager };

impl Goals {
    /// Sets how disjunctions are kept.
    pub fn with_disjunction(self, disjunction: Disjunction) -> Self {
        Self { disjunction }
    }
}

impl Domains for Goals {
    fn add_to(self, set: &mut DomainSet) {
        set.add(Interpreter::new(self.disjunction));
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// The goal is the formula, if `true`, or else its negation.
    Goal(bool),
    Primitive,
    Builtin(Builtin),
    Quoted,
    /// One of the domain's own goals.
    Step(fn(&mut Simplifier<'_, '_>, &[Term]) -> Outcome),
}

impl Domain for Interpreter {
    type Constraint = Action;
    type Note = Note;
    type Store = Store;

    fn name(&self) -> &str {
        "Goals"
    }

    fn declare(&self, names: &mut Names<Action>) {
        names.goal_constraint(CONSTRAINT, 0, Action::Goal(true));
        names.goal_constraint(NOTO, 0, Action::Goal(false));
        names.goal_constraint(PRIMITIVE, 3, Action::Primitive);
        names.constraint(QUOTED, 1, Action::Quoted);
        for builtin in Builtin::ALL {
            names.constraint(builtin.name(), builtin.arity(), Action::Builtin(builtin));
        }
        names.goal("booleano", 1, |args| Ok(library::booleano(&args[0])));
        names.constraint(REVIEW, 0, Action::Step(|this, _| this.review()));
        names.constraint(RESUME, 3, Action::Step(|this, args| this.resume(args)));
        names.constraint(witness::ROUSE, 0, Action::Step(|this, _| this.rouse()));
        names.constraint(witness::CHOOSE, 1, Action::Step(|this, args| this.choose(&args[0])));
        names.constraint(witness::TAKE, 1, Action::Step(|this, args| this.take_case(&args[0])));
        names.constraint(witness::DROP, 1, Action::Step(|this, args| this.drop_case(&args[0])));
        names.constraint(witness::MEET, 1, Action::Step(|this, args| this.meet(&args[0])));
    }

    fn post(&self, cx: &mut Cx<'_>, action: &Action, args: &[Term]) -> Outcome {
        let formula = match action {
            Action::Step(step) => return self.work(cx, |this| step(this, args)),
            Action::Builtin(builtin) => builtin.formula(cx, args)?,
            _ => self.unquote(cx, &cx.walk_all(&args[0])?)?,
        };
        self.work(cx, |this| this.changing().assert(formula, Position::TOP))
    }

    fn post_goal(
        &self,
        cx: &mut Cx<'_>,
        action: &Action,
        args: &[Term],
        closure: Closure,
    ) -> Outcome {
        self.work(cx, |this| {
            if let Some(relation) = closure.relation() {
                let args = relation.params().iter().filter_map(|&param| closure.value(param));
                let (relation, args) = (relation.clone(), args.cloned().collect());
                return this.changing().assert_call(DirectCall {
                    relation,
                    args,
                    is_positive: true,
                });
            }
            let goal = match action {
                Action::Goal(_) => closure.goal().clone(),
                _ => apply(PRIMITIVE, args, closure.goal().clone()),
            };
            let env = Env { outer: Some(Rc::new(closure)), ..Env::default() };
            let formula = this.instantiator(Lineage::default()).with_env(env).formula(&goal)?;
            let formula = formula.signed(!matches!(action, Action::Goal(false)));
            let Kind::Call(call) = formula.kind() else {
                return this.changing().assert(formula, Position::TOP);
            };
            let (relation, args) = (call.relation.clone(), call.args.iter().cloned().collect());
            this.changing().assert_call(DirectCall {
                relation,
                args,
                is_positive: formula.is_positive,
            })
        })
    }

    fn process_prefix(&self, cx: &mut Cx<'_>, unknown: &Unknown, note: &Note) -> Outcome {
        let value = cx.walk(unknown.as_term());
        self.work(cx, |this| match *note {
            Note::Literal(ref literal) => this.assert(literal.clone(), Position::TOP),
            Note::Sleeper(_, step) if this.is_roused(step) => Ok(()),
            Note::Sleeper(ref call, _) => this.assert_call(DirectCall::clone(call)),
            Note::Published => {
                value.as_unknown().into_iter().for_each(|alias| this.mark_published(alias));
                Ok(())
            }
            Note::Slot(id) if this.cx.store().is_some_and(|store| store.owner(id).is_some()) => {
                this.changing().cx.store_mut().epoch += 1;
                this.revisit(id)
            }
            Note::Slot(_) => Ok(()),
            // After a binding, the slots that mention the unknown wake by themselves.
            _ if !value.is(unknown.as_term()) => Ok(()),
            Note::News(id) => this.as_last_reviewed().hear_news(id),
            Note::ClauseNews { clause, listener } => {
                this.as_last_reviewed().probe_clause(clause, listener)
            }
        })
    }

    fn enforce(&self, cx: &mut Cx<'_>, _: &Term) -> Outcome<Option<Goal>> {
        let is_due =
            cx.store().is_some_and(|it| (it.count > 0 || it.has_sleepers) && !it.is_reviewed);
        Ok(is_due.then(|| post(REVIEW, [Term::NIL; 0])))
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        reify::residuals(self, cx)
    }

    fn witness(&self, cx: &Cx<'_>) -> Outcome<Option<Goal>> {
        Ok(witness::next_choice(cx))
    }

    fn verify(&self, cx: &mut Cx<'_>, _: bool) -> Outcome<bool> {
        Simplifier::new(cx, self).verify()
    }

    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        witness::mentions(cx, mentions);
        Ok(())
    }
}

impl Interpreter {
    #[inline]
    fn work(&self, cx: &mut Cx<'_>, work: impl FnOnce(&mut Simplifier) -> Outcome) -> Outcome {
        let mut simplifier = Simplifier::new(cx, self);
        work(&mut simplifier).map(|()| simplifier.finish())
    }
}

/// Serves `=/=`, `absento`, `symbolo`, `numbero` and `stringo` by goals, in place of `Neq`.
/// It needs [`Goals`](const@Goals) beside it.
#[derive(Clone, Copy, Debug, Default)]
pub struct GoalsTree;

impl Domain for GoalsTree {
    type Constraint = std::convert::Infallible;
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<Self::Constraint>) {
        names.goal("=/=", 2, |args| Ok(noto(eq(&args[0], &args[1]))));
        names.goal("absento", 2, |args| Ok(noto(presento(&args[0], &args[1]))));
        for (name, kind) in library::SORTS {
            names.goal(name, 1, move |args| Ok(typeo(&args[0], kind)));
        }
    }

    fn post(
        &self,
        _: &mut kanren_core::Context<Self>,
        never: &Self::Constraint,
        _: &[Term],
    ) -> Outcome {
        match *never {}
    }

    fn mentions(&self, _: &Reifier<Self>, _: &mut Mentions) -> Outcome {
        Ok(())
    }
}

//! The hooks.

use std::rc::Rc;

use kanren_core::{
    Closure, Domain, DomainSet, Domains, Goal, Names, Outcome, Reifier, Residual, Term, Unknown,
    eq, post,
};

use crate::{
    CONSTRAINT, NOTO,
    formula::{Call, Env, Formula, Kind},
    instantiate::Instantiator,
    library, noto,
    primitive::{PRIMITIVE, TYPEO, type_check, typeo},
    quote::QUOTED,
    reify,
    simplify::{Place, Simplifier},
    state::{Cx, Disjunction, Interpreter, Store, take},
    witness,
};

const REVIEW: &str = "%goals-review";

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
    Quoted,
    Review,
    Choose,
}

impl Domain for Interpreter {
    type Constraint = Action;
    type Note = usize;
    type Store = Store;

    fn name(&self) -> &str {
        "Goals"
    }

    fn declare(&self, names: &mut Names<Action>) {
        names.goal_constraint(CONSTRAINT, 0, Action::Goal(true));
        names.goal_constraint(NOTO, 0, Action::Goal(false));
        names.goal_constraint(PRIMITIVE, 2, Action::Primitive);
        names.constraint(QUOTED, 1, Action::Quoted);
        names.constraint(REVIEW, 0, Action::Review);
        names.constraint(witness::CHOOSE, 2, Action::Choose);
        names.goal(TYPEO, 2, |args| Ok(type_check(&args[0], &args[1])));
        names.goal("booleano", 1, |args| Ok(library::booleano(&args[0])));
        names.goal("listo", 1, |args| Ok(library::listo(&args[0])));
        names.goal("presento", 2, |args| Ok(library::presento(&args[0], &args[1])));
        names.goal("pairo", 1, |args| Ok(library::pairo(&args[0])));
        names.goal("not-pairo", 1, |args| Ok(noto(library::pairo(&args[0]))));
    }

    fn post(&self, cx: &mut Cx<'_>, action: &Action, args: &[Term]) -> Outcome {
        match action {
            Action::Review => Simplifier::new(cx, self).review(),
            Action::Choose => Simplifier::new(cx, self).choose(args),
            _ => {
                let formula = self.unquote(cx, &cx.walk_all(&args[0])?)?;
                self.assert_new(cx, formula)
            }
        }
    }

    fn post_goal(
        &self,
        cx: &mut Cx<'_>,
        action: &Action,
        args: &[Term],
        closure: Closure,
    ) -> Outcome {
        let formula = if let Some(relation) = closure.relation() {
            let args = relation
                .params()
                .iter()
                .filter_map(|&param| closure.value(param))
                .cloned()
                .collect();
            Formula::new(Kind::Call(Call {
                relation: relation.clone(),
                args,
                lineage: Default::default(),
            }))
        } else {
            let goal = match action {
                Action::Goal(_) => closure.goal().clone(),
                _ => kanren_core::apply(PRIMITIVE, args, closure.goal().clone()),
            };
            let env = Env { outer: Some(Rc::new(closure)), ..Env::default() };
            Instantiator::new(cx, env, Default::default())
                .formula(&goal)?
                .signed(!matches!(action, Action::Goal(false)))
        };
        self.assert_new(cx, formula)
    }

    fn process_prefix(&self, cx: &mut Cx<'_>, unknown: &Unknown, &id: &usize) -> Outcome {
        let Some(formula) = take(cx, id) else { return Ok(()) };
        // A review renews watches, which wakes the close ones. That must not call for another review.
        let is_bound = !cx.walk(unknown.as_term()).is(unknown.as_term());
        cx.store_mut().is_reviewed &= !is_bound;
        cx.store_mut().epoch += u64::from(is_bound);
        let mut simplifier = Simplifier::new(cx, self);
        if simplifier.cx.store_mut().is_reviewed {
            simplifier.disjunction = Disjunction::Eager;
        }
        simplifier.assert(formula, Place::TOP)
    }

    fn enforce(&self, cx: &mut Cx<'_>, _: &Term) -> Outcome<Option<Goal>> {
        Ok(cx.store().filter(|store| !store.is_reviewed).map(|_| post(REVIEW, [Term::NIL; 0])))
    }

    fn witness(&self, cx: &Cx<'_>) -> Outcome<Option<Goal>> {
        Ok(witness::next_choice(cx))
    }

    fn verify(&self, cx: &mut Cx<'_>, _: bool) -> Outcome<bool> {
        witness::verify(cx)
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        reify::residuals(self, cx)
    }
}

impl Interpreter {
    fn assert_new(&self, cx: &mut Cx<'_>, formula: Formula) -> Outcome {
        cx.store_mut().is_reviewed = false;
        Simplifier::new(cx, self).assert(formula, Place::TOP)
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
        names.goal("absento", 2, |args| Ok(library::absento(&args[0], &args[1])));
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
}

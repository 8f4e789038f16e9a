//! The hooks that make a constraint domain, and what the core offers to them.

mod channel;
mod context;
mod engine;
mod hypothesis;
mod link;
mod names;
mod reifier;
mod trial;

pub(crate) use channel::Spawn;
pub use channel::{Channel, Variant};
pub use context::{Context, Supposition};
pub(crate) use engine::{Engine, Work};
pub use hypothesis::Hypothesis;
pub use link::{DomainSet, Domains};
pub(crate) use link::{Hooks, Links, Target};
pub use names::{Names, Signature, SignatureKind};
pub use reifier::Reifier;
pub(crate) use reifier::Shown;
pub use trial::{Equations, Trial, Unifier};

use crate::{
    answer::{Answer, Residual},
    error::{Error, Halt, Outcome},
    goal::{Closure, Goal},
    term::{Symbol, Term, Unknown},
};

/// A constraint domain: it gives some names their meaning.
///
/// What a domain knows about a branch is in the [notes](Context::watch) that it leaves on unknowns
/// and in its [store](Context::store). The core forks both with the branch. `self` is shared by
/// all branches, and is for settings only.
///
/// ```
/// use kanren_core::*;
///
/// /// `(positiveo n)`: `n` is an integer above zero.
/// struct Positive;
///
/// impl Domain for Positive {
///     type Constraint = ();
///     type Note = ();
///     type Store = ();
///
///     fn declare(&self, names: &mut Names<()>) {
///         names.constraint("positiveo", 1, ());
///     }
///
///     fn post(&self, cx: &mut Context<Self>, _: &(), args: &[Term]) -> Outcome {
///         match cx.walk(&args[0]).view() {
///             View::Unknown(x) => cx.watch(x, ()),
///             other => Halt::unless(matches!(other, View::Int(1..)))?,
///         }
///         Ok(())
///     }
///
///     fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, _: &()) -> Outcome {
///         self.post(cx, &(), &[bound.into()])
///     }
///
///     fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
///         Ok(cx.watches().map(|(x, _)| Residual::new("positiveo", [x])).collect())
///     }
/// }
///
/// let solver = Solver::new(Positive)?;
/// let answers = solver.run(|q| conj([post("positiveo", [q]), conde!([eq(q, -1)], [succeed()])]));
/// let printed: Vec<_> = answers.flatten().map(|answer| answer.to_string()).collect();
/// assert_eq!(printed, ["(_.0 (positiveo _.0))"]);
/// # Ok::<(), Error>(())
/// ```
#[allow(unused_variables)]
pub trait Domain: Sized + 'static {
    /// Tells [`post`](Self::post) which of the declared constraints was reached.
    type Constraint: 'static;
    /// What the domain attaches to an unknown that it watches.
    type Note: 'static;
    /// The rest of what it knows about a branch. It is cloned on the first write after a fork, so
    /// it should share structure.
    type Store: Clone + Default + 'static;

    /// Declares the names that the domain serves.
    fn declare(&self, names: &mut Names<Self::Constraint>);

    /// A constraint was reached, with a number of arguments that fits its declaration. The domain
    /// may simplify it, store it, watch unknowns, bind them, or fail.
    fn post(&self, cx: &mut Context<Self>, constraint: &Self::Constraint, args: &[Term])
    -> Outcome;

    /// An unknown that was watched with `note` is now bound, perhaps to another unknown. The watch
    /// is over. This may do all that `post` may; all domains run to a common fixpoint.
    fn process_prefix(
        &self,
        cx: &mut Context<Self>,
        bound: &Unknown,
        note: &Self::Note,
    ) -> Outcome {
        Ok(())
    }

    /// The branch is about to give `answer`. A returned goal runs first, and each of its successes
    /// is an answer of its own, as in labelling. Repeated until no domain returns one.
    /// The hook itself should change nothing outside a [supposition](Context::suppose).
    ///
    /// This and the next two are skipped for a branch in which no domain has watched or stored.
    fn enforce(&self, cx: &mut Context<Self>, answer: &Term) -> Outcome<Option<Goal>> {
        Ok(None)
    }

    /// The second half of enforcing, for a domain whose constraints can be unsatisfiable without
    /// having failed. It returns a goal that makes one of its open choices in every possible way.
    ///
    /// This is repeated on a copy of the branch until no domain returns a goal. The answer is given
    /// once if any such copy succeeds, and none of the choices show in it.
    fn witness(&self, cx: &Context<Self>) -> Outcome<Option<Goal>> {
        Ok(None)
    }

    /// No domain has a choice left in the copy. Returns whether that proves this domain's
    /// constraints satisfiable. If not, the answer shows all residual constraints, even those that
    /// are not connected to its term. This hook should change nothing outside a
    /// [supposition](Context::suppose).
    ///
    /// If it `is_final`, no goals follow, so a constraint that still lacks something never gets it.
    fn verify(&self, cx: &mut Context<Self>, is_final: bool) -> Outcome<bool> {
        Ok(true)
    }

    /// Like [`post`](Self::post), for a [constraint on a goal](Names::goal_constraint).
    fn post_goal(
        &self,
        cx: &mut Context<Self>,
        constraint: &Self::Constraint,
        args: &[Term],
        goal: Closure,
    ) -> Outcome {
        Err(Error::constraint(
            self.name(),
            "declares a constraint on a goal, but has no `post_goal`",
        )
        .into())
    }

    /// A goal that, in this branch, holds just when the constraint does not.
    fn negate(
        &self,
        cx: &Context<Self>,
        constraint: &Self::Constraint,
        args: &[Term],
    ) -> Option<Goal> {
        None
    }

    /// The constraints that remain. Posted again, they must allow exactly what the branch allows.
    ///
    /// The core removes duplicates, and what is not connected to the answer's term. A domain may
    /// leave out more: see [`Reifier::is_shown`].
    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        Ok(Vec::new())
    }

    /// Unifies the arguments of two [extension terms](Names::extension) with this domain's `tag`.
    /// The default equates them one by one.
    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        tag: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome {
        left.iter().zip(right).for_each(|(left, right)| unifier.equate(left, right));
        Halt::unless(left.len() == right.len())
    }

    /// Checks the arguments of an extension term: as they are written in a goal, and again in an
    /// answer of the query, which `is_final`.
    fn validate(&self, tag: Symbol, args: &[Term], is_final: bool) -> Result<(), Error> {
        Ok(())
    }

    /// A [channel operator](Names::channel) was reached. The branch goes on once for each answer
    /// that the returned channel has or will have, as an instance of the variant's values.
    fn subscribe(
        &self,
        cx: &mut Context<Self>,
        constraint: &Self::Constraint,
        args: &[Term],
        goal: Closure,
    ) -> Outcome<(Channel, Variant)> {
        Err(Error::constraint(self.name(), "declares a channel operator, but has no `subscribe`")
            .into())
    }

    /// The search that feeds one of this domain's channels has found `answer`. Returns whether to
    /// add it to the `earlier` ones.
    fn accept(
        &self,
        cx: &mut Context<Self>,
        channel: Channel,
        earlier: &[Answer],
        answer: &Answer,
    ) -> Result<bool, Error> {
        Ok(true)
    }

    /// What errors and traces call the domain. The default is the name of its type.
    fn name(&self) -> &str {
        let path = std::any::type_name::<Self>();
        path.split('<').next().and_then(|path| path.rsplit("::").next()).unwrap_or(path)
    }
}

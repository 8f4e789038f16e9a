//! The hooks that make a constraint domain, and what the core offers to them.

mod assumption;
mod channel;
mod context;
mod engine;
mod guess;
mod hooks;
mod hypothesis;
mod knowledge;
mod link;
mod names;
mod normal;
mod proof;
mod reifier;
mod reify;
mod survey;
mod trial;
mod watching;

pub(crate) use channel::Spawn;
pub use channel::{Channel, Variant};
pub use context::Context;
pub(crate) use engine::{Engine, Mode, Work};
pub(crate) use hooks::Hooks;
pub use hypothesis::Hypothesis;
pub use knowledge::Supposition;
pub use link::{DomainSet, Domains};
pub(crate) use link::{Links, Target};
pub use names::{Names, Signature, SignatureKind};
pub use normal::Parts;
pub use proof::Proof;
pub(crate) use proof::{Explore, NextChoice, Purpose};
pub use reifier::Reifier;
use reifier::Shown;
pub use survey::{Mentions, Survey};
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
/// A first domain needs [`declare`](Self::declare) and some of the four everyday hooks. The others
/// have safe defaults.
///
/// | who needs them | hooks |
/// |---|---|
/// | everyone | [`post`](Self::post), [`process_prefix`](Self::process_prefix), [`enforce`](Self::enforce), [`reify`](Self::reify) |
/// | constraints that can lack a solution without having failed | [`witness`](Self::witness), [`verify`](Self::verify) |
/// | a domain that shares what it knows, for `noto` and for speed | [`decide`](Self::decide), [`negate`](Self::negate), [`mentions`](Self::mentions), and [`Context::restrict`] |
/// | new kinds of term | [`unify`](Self::unify), [`validate`](Self::validate), [`parts`](Self::parts), [`normalize`](Self::normalize) |
/// | constraints on goals | [`post_goal`](Self::post_goal) |
/// | searches beside the query, such as tables | [`subscribe`](Self::subscribe), [`accept`](Self::accept) |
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
/// let printed = answers.printed()?;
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
    /// This, `witness` and `verify` are skipped for a branch in which no domain has watched or stored.
    fn enforce(&self, cx: &mut Context<Self>, answer: &Term) -> Outcome<Option<Goal>> {
        Ok(None)
    }

    /// The constraints that remain. Posted again, they must allow exactly what the branch allows.
    ///
    /// The core removes duplicates, and what is not connected to the answer's term. A domain may
    /// leave out more: see [`Reifier::is_shown`].
    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        Ok(Vec::new())
    }

    /// The second half of enforcing, for a domain whose constraints can be unsatisfiable without
    /// having failed. It returns a goal that makes one of its open choices in every possible way.
    ///
    /// This is repeated on a copy of the branch until no domain returns a goal. The answer is given
    /// once if any such copy succeeds, and none of the choices show in it. The same search
    /// decides whether the test of a `conda` has passed, and a formula under `noto`.
    fn witness(&self, cx: &Context<Self>) -> Outcome<Option<Goal>> {
        Ok(None)
    }

    /// No domain has a choice left in the copy. Returns whether that proves this domain's
    /// constraints satisfiable. If no copy is proven, neither is [the answer](Answer::is_proven).
    ///
    /// Outside a [supposition](Context::suppose), this hook should add nothing that the branch does
    /// not imply. But it may [defer a guess](Context::defer_guess) or another goal, with which the
    /// search then goes on.
    ///
    /// If it `is_final`, no goals follow, so a constraint that still lacks something never gets it.
    fn verify(&self, cx: &mut Context<Self>, is_final: bool) -> Outcome<bool> {
        Ok(true)
    }

    /// Whether the branch implies a constraint of this domain, or contradicts it. It must change
    /// nothing. `None` leaves it to a [probe](Context::probe), which finds a constraint entailed only
    /// if to post it does nothing at all.
    fn decide(
        &self,
        cx: &mut Context<Self>,
        constraint: &Self::Constraint,
        args: &[Term],
    ) -> Result<Option<Supposition>, Error> {
        Ok(None)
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

    /// Lists the terms of each constraint that remains, whether or not an answer would show it.
    /// From this the core knows which unknowns are connected, and which
    /// [can be dropped](Reifier::is_private). The default asks [`reify`](Self::reify).
    ///
    /// A domain that has this hook also vouches that its [`verify`](Self::verify) heeds the
    /// [kinds](Context::kinds) of its unknowns, or that it has [restricted](Context::restrict) them
    /// to what it needs. For any other, the core tries some values of those kinds itself.
    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        mentions.is_default = true;
        self.reify(cx)?.iter().for_each(|residual| mentions.firm(residual.args()));
        Ok(())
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
        unifier.is_default = true;
        left.iter().zip(right).for_each(|(left, right)| unifier.equate(left, right));
        Halt::unless(left.len() == right.len())
    }

    /// Checks the arguments of an extension term: as they are written in a goal, and again in an
    /// answer of the query, which `is_final`.
    fn validate(&self, tag: Symbol, args: &[Term], is_final: bool) -> Result<(), Error> {
        Ok(())
    }

    /// What is inside an extension term, for `absento` and its like. Equal terms must have the same
    /// terms inside. The default is the arguments.
    fn parts(&self, tag: Symbol, args: &[Term]) -> Parts {
        Parts::new(args)
    }

    /// The one way to write an extension term that all terms equal to it share, such as with its
    /// arguments sorted. They are in normal form already, bound atoms are renamed, and each variable
    /// in them must stay. Tables compare these.
    ///
    /// `None` has the core compare a ground term with each that it has met, by [`unify`](Self::unify).
    /// That is slow, unless `unify` is the default.
    fn normalize(&self, tag: Symbol, args: &[Term]) -> Option<Term> {
        None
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

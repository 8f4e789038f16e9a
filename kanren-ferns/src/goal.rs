//! Goals that give a fern of states.

use std::{fmt, rc::Rc};

use kanren_core::{Goal, Var};

use crate::{
    engine::{Boxed, tick},
    fern::Fern,
    interpret::{Env, solve},
    state::State,
};

/// A goal whose very construction may never finish. Any [`Goal`] converts to one.
///
/// ```
/// use kanren_core::{Solver, Term, Var, eq};
/// use kanren_ferns::{FernGoal, bottom, run};
///
/// let x = Var::new();
/// let endless = FernGoal::delay(async move || eq(bottom::<Term>().await, x).into());
/// let first = run(&Solver::default(), x, endless.disj(eq(x, 5))).next().unwrap()?;
/// assert_eq!(first.to_string(), "5");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a goal does nothing until it is run"]
pub struct FernGoal(Rc<dyn Fn(State) -> Boxed<Fern<State>>>);

impl FernGoal {
    fn new(solve: impl AsyncFn(State) -> Fern<State> + 'static) -> Self {
        let solve = Rc::new(solve);
        Self(Rc::new(move |state| {
            let solve = solve.clone();
            Box::pin(async move { solve(state).await })
        }))
    }

    pub(crate) fn solve(&self, state: State) -> Boxed<Fern<State>> {
        self.0(state)
    }

    /// The goal that `make` gives, each time that it is reached. This is how a goal calls itself.
    pub fn delay(make: impl AsyncFn() -> Self + 'static) -> Self {
        Self::new(async move |state| {
            tick().await;
            make().await.solve(state).await
        })
    }

    /// The goal that `make` gives for new variables, each time that it is reached.
    pub fn fresh<const N: usize>(make: impl Fn([Var; N]) -> Self + 'static) -> Self {
        Self::new(async move |state| {
            tick().await;
            let vars = std::array::from_fn(|_| Var::new());
            make(vars).solve(state.with_vars(vars)).await
        })
    }

    /// Either goal: `disj⊥`.
    pub fn disj(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self::new(async move |state| {
            Fern::mplus(self.solve(state.clone()), other.solve(state)).await
        })
    }

    /// Both goals: `conj⊥`.
    pub fn conj(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self::new(async move |state| {
            let other = other.clone();
            self.solve(state).await.bind(move |state| other.solve(state)).await
        })
    }
}

impl From<Goal> for FernGoal {
    fn from(goal: Goal) -> Self {
        Self(Rc::new(move |state| solve(goal.clone(), Env::new(), state)))
    }
}

impl fmt::Debug for FernGoal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FernGoal").finish_non_exhaustive()
    }
}

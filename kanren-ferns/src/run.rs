//! The answers of a fern goal.

use std::{fmt, iter::FusedIterator, rc::Rc};

use kanren_core::{Answer, Error, Limits, Solver, Stats, Term, succeed};

use crate::{
    engine::Engine,
    fern::Fern,
    goal::FernGoal,
    state::{Run, State},
};

/// Like [`Solver::solve`], with ferns for the search: `run⊥`. The answers are the same, in another
/// order. It is far slower, and shows what the idea costs.
///
/// ```
/// use kanren_core::{Solver, Var, disj, eq, relation};
///
/// relation! {
///     fn always_five(x) { disj([always_five(x), eq(x, 5)]) }
/// }
///
/// let x = Var::new();
/// assert_eq!(kanren_ferns::run(&Solver::default(), x, always_five(x)).take(4).collect::<Result<Vec<_>, _>>()?.len(), 4);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub fn run(solver: &Solver, term: impl Into<Term>, goal: impl Into<FernGoal>) -> FernAnswers {
    let (term, run) = (term.into(), Rc::<Run>::default());
    let start = State { branch: solver.branch(), run: run.clone() };
    let states = goal.into().solve(start.with_vars(term.variables().filter_map(Term::as_var)));
    let conclude = async move |State { branch, run }| {
        let mut answers = branch.solve(&term, &succeed()).with_limits(run.limits.borrow().clone());
        run.drain(move |steps| (answers.next_within(steps), answers.stats()), Stats::default())
            .await
    };
    FernAnswers { run, next: Some(first_of(async move { states.await.bind(conclude).await })) }
}

/// The iterator of [`run`]. An error is the last item.
#[must_use = "the search runs only as answers are asked for"]
pub struct FernAnswers {
    run: Rc<Run>,
    next: Option<Next>,
}

/// The next answer, and the fern that starts with it.
type Next = Engine<(Option<Answer>, Fern<Answer>)>;

fn first_of(answers: impl Future<Output = Fern<Answer>> + 'static) -> Next {
    Engine::new(async move {
        let answers = answers.await;
        (answers.head().await, answers)
    })
}

impl FernAnswers {
    /// Sets the limits for the whole search. A tick is a step.
    pub fn with_limits(self, limits: Limits) -> Self {
        *self.run.limits.borrow_mut() = limits;
        self
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.run.stats.get()
    }
}

impl Iterator for FernAnswers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let engine = self.next.take()?;
        loop {
            let mut stats = self.stats();
            stats.steps += 1;
            if let Some(reason) = self.run.limits.borrow().reached(stats.steps) {
                return Some(Err(Error::Stopped(reason)));
            }
            self.run.stats.set(stats);
            let found = engine.advance(1).cloned();
            if let Some(error) = self.run.error.take() {
                return Some(Err(error));
            } else if let Some((answer, fern)) = found {
                self.next = answer.is_some().then(|| first_of(async move { fern.tail().await }));
                return answer.map(Ok);
            }
        }
    }
}

impl FusedIterator for FernAnswers {}

impl fmt::Debug for FernAnswers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FernAnswers").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

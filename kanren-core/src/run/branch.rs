//! Branches as values, for searches that are written outside the core.

use std::{cell::RefCell, fmt, iter::FusedIterator, rc::Rc, task::Poll};

use super::{Answers, progress::Progress};
use crate::{
    compile::Program,
    error::Error,
    goal::{Goal, Scope},
    limits::{Limits, Stats},
    micro::Micro,
    search::{Query, Search, SearchStrategy},
    state::State,
    term::{Term, Var},
};

/// What some goals have established: variables, their bindings and their constraints.
/// It never changes, and cloning is cheap.
///
/// ```
/// use kanren_core::{Solver, Var, disj, eq, succeed};
///
/// let x = Var::new();
/// let start = Solver::default().branch().with_vars([x]);
/// let second = start.extend(&disj([eq(x, 1), eq(x, 2)])).last().unwrap()?;
/// assert_eq!(second.solve(x, &succeed()).next().unwrap()?.to_string(), "2");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Branch {
    program: Rc<Program>,
    strategy: SearchStrategy,
    scope: Scope,
    /// Borrowed only to be forked.
    state: Rc<RefCell<State>>,
}

impl Branch {
    pub(crate) fn root(program: Rc<Program>, strategy: SearchStrategy) -> Self {
        Self { program, strategy, scope: Scope::new(), state: Rc::default() }
    }

    /// This branch with new, unbound variables. They hide any of the same names.
    #[must_use]
    pub fn with_vars(&self, vars: impl IntoIterator<Item = Var>) -> Self {
        let (mut state, mut scope) = (self.fork(), self.scope.clone());
        vars.into_iter().for_each(|var| scope.insert(var, state.substitution.fresh().into()));
        Self { scope, ..self.with_state(state) }
    }

    /// One branch for each way in which `goal` succeeds, in the standard order whatever the
    /// solver's strategy. Domains enforce nothing yet.
    pub fn extend(&self, goal: &Goal) -> Branches {
        let query = Query { state: self.fork(), scope: self.scope.clone(), goal, term: None };
        // A depth-first search changes its one state in place, so it cannot give states away.
        let search = Search::new(self.program.clone(), SearchStrategy::Interleaving, query);
        Branches { progress: Progress::new(search), origin: self.clone() }
    }

    /// Like [`Solver::solve`](crate::Solver::solve), starting from here.
    pub fn solve(&self, term: impl Into<Term>, goal: &Goal) -> Answers {
        let (mut state, mut scope) = (self.fork(), self.scope.clone());
        let term = state.introduce(&term.into(), &mut scope);
        let (program, strategy) = (self.program.clone(), self.strategy);
        let progress = if strategy == SearchStrategy::Micro {
            Progress::new(term.map(|term| Micro::new(program, term, goal.clone(), scope, state)))
        } else {
            let query = term.map(|term| Query { state, scope, goal, term: Some(term) });
            Progress::new(query.and_then(|query| Search::new(program, strategy, query)))
        };
        Answers(progress, strategy)
    }

    fn fork(&self) -> State {
        self.state.borrow_mut().fork()
    }

    fn with_state(&self, state: State) -> Self {
        Self { state: Rc::new(state.into()), ..self.clone() }
    }
}

/// The iterator of [`Branch::extend`]. An error is the last item.
#[must_use = "the search runs only as branches are asked for"]
pub struct Branches {
    progress: Progress<State>,
    origin: Branch,
}

impl Branches {
    /// As [`Answers::with_limits`].
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.progress.set_limits(limits);
        self
    }

    /// As [`Answers::next_within`].
    pub fn next_within(&mut self, steps: u64) -> Poll<Option<Result<Branch, Error>>> {
        self.progress.poll(steps).map_ok(|state| self.origin.with_state(state))
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.progress.stats()
    }
}

impl Iterator for Branches {
    type Item = Result<Branch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Poll::Ready(next) = self.next_within(u64::MAX) { next } else { None }
    }
}

impl FusedIterator for Branches {}

impl fmt::Debug for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branch").field("vars", &self.scope.len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Branches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branches").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

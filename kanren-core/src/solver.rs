//! Solvers.

use std::{fmt, rc::Rc};

use crate::{
    compile::Program,
    domain::{DomainSet, Domains, Links, Signature},
    error::Error,
    goal::Goal,
    run::{Answers, Branch},
    search::SearchStrategy,
    term::{Symbol, Term, Var},
};

/// A set of linked domains that runs queries. The default has none. Clones share compiled code.
///
/// ```
/// use kanren_core::{Solver, conde, eq};
///
/// let solver = Solver::default();
/// let answers = solver.run(|q| conde!([eq(q, "tea")], [eq(q, "cup")]));
/// assert_eq!(answers.collect::<Result<Vec<_>, _>>()?.len(), 2);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Solver {
    program: Rc<Program>,
    strategy: SearchStrategy,
}

impl Solver {
    /// Links one domain, or a tuple of them.
    ///
    /// # Errors
    /// [`Error::Conflict`] if two serve the same name.
    pub fn new(domains: impl Domains) -> Result<Self, Error> {
        let mut set = DomainSet::new();
        set.add(domains);
        Ok(Self { program: Rc::new(Program::new(Links::new(set)?)), ..Self::default() })
    }

    /// Sets the order in which its queries try branches.
    ///
    /// ```
    /// use kanren_core::{Solver, SearchStrategy, conde, eq, fresh};
    ///
    /// let solver = Solver::default().with_strategy(SearchStrategy::DepthFirst);
    /// let answers = solver.run(|q| conde!([fresh!(|| eq(q, 1))], [eq(q, 2)]));
    /// assert_eq!(answers.printed()?, ["1", "2"]);
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    #[must_use]
    pub fn with_strategy(self, strategy: SearchStrategy) -> Self {
        Self { strategy, ..self }
    }

    /// The values of one variable for which a goal holds.
    pub fn run(&self, query: impl FnOnce(Var) -> Goal) -> Answers {
        let var = Var::new();
        self.solve(var, &query(var))
    }

    /// The same for several variables, as in `run_many(|[x, y]| ...)`. Each answer is a list.
    pub fn run_many<const N: usize>(&self, query: impl FnOnce([Var; N]) -> Goal) -> Answers {
        let vars = std::array::from_fn(|_| Var::new());
        self.solve(vars, &query(vars))
    }

    /// The instances of `term` for which `goal` holds. The term introduces its variables.
    pub fn solve(&self, term: impl Into<Term>, goal: &Goal) -> Answers {
        self.branch().solve(term, goal)
    }

    /// A branch that knows nothing yet, to start a search of one's own from.
    pub fn branch(&self) -> Branch {
        Branch::root(self.program.clone(), self.strategy)
    }

    /// Whether a linked domain serves `name`, be it one for its own goals.
    pub fn serves(&self, name: impl Into<Symbol>) -> bool {
        self.program.links.serves(name.into())
    }

    /// The names that the linked domains serve.
    pub fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.program.links.signatures()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let domains: Vec<_> = self.program.links.domains.iter().map(|it| it.name()).collect();
        f.debug_struct("Solver")
            .field("domains", &domains)
            .field("strategy", &self.strategy)
            .finish()
    }
}

//! Solvers, and the lazy answers of their queries.

use std::{fmt, iter::FusedIterator, rc::Rc};

use crate::{
    answer::Answer,
    compile::Program,
    domain::{DomainSet, Domains, Links, Signature, Work},
    error::Error,
    goal::Goal,
    limits::{Limits, Stats},
    search::Machine,
    term::{Term, Var},
};

/// A set of linked domains that runs queries. The default has none. Clones share compiled code.
#[derive(Clone, Default)]
pub struct Solver(Rc<Program>);

impl Solver {
    /// Links one domain, or a tuple of them.
    ///
    /// # Errors
    /// [`Error::Conflict`] if two serve the same name.
    pub fn new(domains: impl Domains) -> Result<Self, Error> {
        let mut set = DomainSet::new();
        set.add(domains);
        Ok(Self(Rc::new(Program::new(Links::new(set)?))))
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
        Answers(match Machine::new(self.0.clone(), &term.into(), goal) {
            Ok(machine) => Progress::Running(Box::new(machine)),
            Err(error) => Progress::Ended(Box::default(), Some(error)),
        })
    }

    /// The names that the linked domains serve.
    pub fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.0.links.signatures()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let domains: Vec<_> = self.0.links.domains.iter().map(|domain| domain.name()).collect();
        f.debug_tuple("Solver").field(&domains).finish()
    }
}

/// The answers of a query, found as they are asked for. An error is the last item.
#[must_use = "the search runs only as answers are asked for"]
pub struct Answers(Progress);

enum Progress {
    Running(Box<Machine>),
    /// With the error that has yet to be given, if any.
    Ended(Box<Work>, Option<Error>),
}

impl Answers {
    /// Sets the limits for the whole search, in place of any earlier ones.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        if let Progress::Running(machine) = &mut self.0 {
            machine.work.meter.set_limits(limits);
        }
        self
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        Stats { steps: self.work().meter.steps(), ..self.work().stats }
    }

    /// What a domain keeps for the whole search, if it has [made](crate::Context::run_local) one.
    pub fn run_local<T: 'static>(&self) -> Option<&T> {
        self.work().run_locals.iter().find_map(|local| local.downcast_ref())
    }

    fn work(&self) -> &Work {
        match &self.0 {
            Progress::Running(machine) => &machine.work,
            Progress::Ended(work, _) => work,
        }
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = match &mut self.0 {
            Progress::Running(machine) => machine.next_answer().transpose(),
            Progress::Ended(_, error) => error.take().map(Err),
        };
        if !matches!(next, Some(Ok(_)))
            && let Progress::Running(machine) = &mut self.0
        {
            self.0 = Progress::Ended(Box::new(std::mem::take(&mut machine.work)), None);
        }
        next
    }
}

impl FusedIterator for Answers {}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

//! What comes of a run of the kit.

use std::fmt;

/// What the kit requires of a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Law {
    /// No query ends in an error, a panic or the step limit.
    Total,
    /// Every ground solution that the solver gives, the oracle gives too.
    Sound,
    /// Every ground solution that the oracle gives, the solver gives too.
    Complete,
    /// The solutions are the same when variables get their values through aliases, a pair at a time.
    Indirect,
    /// The order of goals, of clauses, of the arguments of `==` and in which variables are made
    /// does not change the solutions, nor whether there is an answer.
    OrderIndependent,
    /// Nor does it change the printed answers. Checked only after [`Kit::canonical`](crate::Kit::canonical).
    Canonical,
    /// Posting a constraint twice changes nothing.
    Idempotent,
    /// A query without answers gets none from a further goal.
    Monotonic,
    /// A `conde` has just the answers that its clauses have alone.
    Isolated,
    /// The answers, posted again, have the solutions of the program.
    Replayable,
    /// The residual constraints of every [proven](kanren_core::Answer::is_proven) answer can be satisfied.
    NonVacuous,
    /// The theory's [negation](crate::Theory::negation) obeys double negation and De Morgan's laws.
    Classical,
    /// The solvers of [`Kit::agrees_with`](crate::Kit::agrees_with) give the same solutions.
    Agreement,
    /// No values satisfy both a goal and its negation, and all values satisfy one of the two, also
    /// when the goal has variables of its own.
    Complementary,
    /// A `conda` commits just when its test has a solution, and an
    /// [optimisation](crate::Theory::optimizers) does not change what one inside it commits to.
    Committed,
    /// The solver of [`Kit::in_the_order_of`](crate::Kit::in_the_order_of) gives the same answers in the same order.
    SameOrder,
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Total => "queries end without an error",
            Self::Sound => "the solver gives only solutions",
            Self::Complete => "the solver gives every solution",
            Self::Indirect => "aliases and partial values do not change the solutions",
            Self::OrderIndependent => "order does not change the solutions",
            Self::Canonical => "order does not change the printed answers",
            Self::Idempotent => "posting twice changes nothing",
            Self::Monotonic => "a further goal revives no failed query",
            Self::Isolated => "branches do not affect each other",
            Self::Replayable => "answers, posted again, have the solutions of the program",
            Self::NonVacuous => "every answer can be satisfied",
            Self::Classical => "double negation and De Morgan's laws hold",
            Self::SameOrder => "two solvers give the same answers in the same order",
            Self::Agreement => "two solvers agree",
            Self::Complementary => "just one of a goal and its negation holds",
            Self::Committed => "committed choices go by the solutions of their own goals",
        })
    }
}

/// A run in which every law held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How many programs were tried.
    pub programs: u32,
    /// How many of them had a solution.
    pub satisfiable: u32,
    /// In how many of them the constraints ruled out a solution of the equations alone.
    pub restricted: u32,
    /// How many answers the programs had, as they are and with their visible variables ground.
    pub answers: u64,
    /// How many of those were not [proven](kanren_core::Answer::is_proven).
    pub unproven: u64,
    /// The seed of the run.
    pub seed: u64,
    /// The laws that were not checked, and why.
    pub waived: Vec<(Law, String)>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} programs passed, {} of them with solutions (seed {})",
            self.programs, self.satisfiable, self.seed
        )?;
        if self.unproven > 0 {
            write!(f, "; {} of {} answers are unproven", self.unproven, self.answers)?;
        }
        self.waived
            .iter()
            .try_for_each(|(law, reason)| write!(f, "; not checked that {law}: {reason}"))
    }
}

/// Why a run did not pass. `Debug` prints as `Display` does, so `unwrap` is readable.
#[derive(Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// A law is broken.
    #[error("{0}")]
    Broken(Box<Counterexample>),
    /// Under 5% or over 95% of the programs had solutions, so the run shows little.
    #[error(
        "{} of {} programs had solutions, which tests too little; choose other sorts or values",
        .0.satisfiable, .0.programs
    )]
    Lopsided(Report),
    /// In over 95% of the programs the constraints made no difference to the solutions of `==`.
    #[error("the constraints ruled something out in only {} of {} programs; choose other sorts or values", .0.restricted, .0.programs)]
    Idle(Report),
    /// The theory cannot be used with this solver.
    #[error("the theory is unusable: {0}")]
    Unusable(String),
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

/// A smallest program that breaks a law. It prints as a script with one failing test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The law.
    pub law: Law,
    /// The query, in script notation.
    pub query: String,
    /// The list of answers that the law asks for.
    pub expected: String,
    /// The list of answers that the solver gave, or its error.
    pub actual: String,
    /// The query that the expected answers are from, unless they are the oracle's.
    pub reference: Option<String>,
    /// The seed of the run.
    pub seed: u64,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comment = |text: &str| text.replace('\n', "\n;;   ");
        writeln!(f, ";; broken law: {}", self.law)?;
        writeln!(f, ";; seed:       {} (set PROPTEST_RNG_SEED to repeat)", self.seed)?;
        if let Some(reference) = &self.reference {
            writeln!(f, ";; compare:    {}", comment(reference))?;
        }
        writeln!(f, ";; expected:   {}\n;; actual:     {}", self.expected, comment(&self.actual))?;
        write!(f, "(test-set \"{}\"\n  {}\n  '{})", self.law, self.query, self.expected)
    }
}

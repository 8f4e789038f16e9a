//! Runs one query, and compares what it gives.

use std::{
    collections::BTreeSet,
    panic::{AssertUnwindSafe, catch_unwind},
};

use kanren_core::{Answer, Limits, Solver, Term, list};

use crate::{
    notation::script,
    program::Query,
    report::{Counterexample, Law},
    theory::Theory,
};

pub(crate) const MAX_STEPS: u64 = 2_000_000;

pub(crate) type Checked<T = ()> = Result<T, Box<Counterexample>>;
pub(crate) type Solutions = BTreeSet<Term>;

/// The answers of a query, as a script sees them.
pub(crate) struct Ran {
    pub(crate) query: Query,
    pub(crate) answers: Vec<Answer>,
    /// The term of each, in normal form.
    terms: Vec<Term>,
}

impl Ran {
    pub(crate) fn printed(&self) -> Vec<Term> {
        let mut printed: Vec<_> = self.answers.iter().map(Answer::to_datum).collect();
        printed.sort();
        printed
    }

    pub(crate) fn set(&self) -> Solutions {
        let is_bare =
            |answer: &Answer| answer.constraints().is_empty() && answer.term().is_ground();
        self.answers
            .iter()
            .zip(&self.terms)
            .map(|(answer, term)| if is_bare(answer) { term.clone() } else { answer.to_datum() })
            .collect()
    }

    /// The terms of ground answers, whatever constraints on hidden variables are left unproven.
    pub(crate) fn solutions(&self) -> Solutions {
        self.terms.iter().cloned().collect()
    }

    pub(crate) fn proven_solutions(&self) -> Solutions {
        let proven = self.answers.iter().zip(&self.terms).filter(|(answer, _)| answer.is_proven());
        proven.map(|(_, term)| term.clone()).collect()
    }

    pub(crate) fn has_proven(&self) -> bool {
        self.answers.iter().any(Answer::is_proven)
    }

    /// Requires the same [`solutions`](Self::solutions). One that is unproven may be missing.
    pub(crate) fn projects_like(&self, law: Law, reference: &Self) -> Checked {
        let covers = |a: &Self, b: &Self| a.proven_solutions().is_subset(&b.solutions());
        if covers(self, reference) && covers(reference, self) {
            Ok(())
        } else {
            self.solves_like(law, reference)
        }
    }

    pub(crate) fn breaks(
        &self,
        law: Law,
        expected: impl IntoIterator<Item: Into<Term>>,
        reference: Option<&Query>,
    ) -> Box<Counterexample> {
        let (query, reference) = (script(&self.query), reference.map(script));
        let (expected, actual) = (list(expected).to_string(), list(self.printed()).to_string());
        Box::new(Counterexample { law, query, expected, actual, reference, seed: 0 })
    }

    /// Requires the solutions of `reference`, each any number of times.
    pub(crate) fn solves_like(&self, law: Law, reference: &Self) -> Checked {
        let expected = reference.set();
        if self.set() == expected {
            Ok(())
        } else {
            Err(self.breaks(law, expected, Some(&reference.query)))
        }
    }
}

pub(crate) fn run_on(solver: &Solver, theory: &Theory, query: Query) -> Checked<Ran> {
    let (term, goal) = query.to_goal();
    let search =
        || solver.solve(term, &goal).with_limits(Limits::new().max_steps(MAX_STEPS)).collect();
    let actual = match catch_unwind(AssertUnwindSafe(search)) {
        Ok(Ok::<Vec<Answer>, _>(answers)) => {
            let terms = answers.iter().map(|answer| theory.normalize(answer.term())).collect();
            return Ok(Ran { query, answers, terms });
        }
        Ok(Err::<_, kanren_core::Error>(error)) => format!("error: {error}"),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            format!("panic: {}", message.or(panic.downcast_ref().copied()).unwrap_or_default())
        }
    };
    let broken = Ran { query, answers: Vec::new(), terms: Vec::new() }.breaks(
        Law::Total,
        [Term::NIL; 0],
        None,
    );
    Err(Box::new(Counterexample { actual, ..*broken }))
}

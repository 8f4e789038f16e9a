//! What to check.

use kanren_core::Solver;

use crate::{report::Law, theory::Theory};

/// Checks a solver against a [`Theory`]. See [`Law`] for what it requires.
///
/// ```
/// use kanren_check::{Kit, theories};
///
/// let solver = kanren_core::Solver::new(kanren_neq::Neq)?;
/// assert_eq!(Kit::new(solver, theories::trees()).programs(50).check()?.programs, 50);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is tested until `check` is called"]
pub struct Kit {
    pub(crate) solver: Solver,
    pub(crate) theory: Theory,
    pub(crate) others: Vec<Solver>,
    pub(crate) reference: Option<Solver>,
    is_canonical: bool,
    pub(crate) waived: Vec<(Law, String)>,
    pub(crate) programs: u32,
    pub(crate) seed: Option<u64>,
}

impl Kit {
    /// A kit for 512 programs.
    pub fn new(solver: Solver, theory: Theory) -> Self {
        Self {
            solver,
            theory,
            others: Vec::new(),
            reference: None,
            is_canonical: false,
            waived: Vec::new(),
            programs: 512,
            seed: None,
        }
    }

    /// Claims that the printed answers do not depend on order or on repeated constraints.
    pub fn canonical(self) -> Self {
        Self { is_canonical: true, ..self }
    }

    /// Opts out of a law, such as [`Law::NonVacuous`]. The report repeats the reason.
    pub fn waive(mut self, law: Law, reason: &str) -> Self {
        self.waived.push((law, reason.to_owned()));
        self
    }

    pub(crate) fn requires(&self, law: Law) -> bool {
        (law != Law::Canonical || self.is_canonical)
            && self.waived.iter().all(|(waived, _)| *waived != law)
    }

    /// Requires the same solutions of another solver that serves the same names.
    pub fn agrees_with(mut self, other: Solver) -> Self {
        self.others.push(other);
        self
    }

    /// Requires the very answers of another solver, in its order. To test a search, compare it with
    /// [`SearchStrategy::Micro`](kanren_core::SearchStrategy::Micro).
    pub fn in_the_order_of(self, reference: Solver) -> Self {
        Self { reference: Some(reference), ..self }
    }

    /// Sets the number of programs, unless `PROPTEST_CASES` does. Half as many again follow them,
    /// which aim at where domains meet.
    pub fn programs(self, programs: u32) -> Self {
        Self { programs, ..self }
    }

    /// Fixes the seed. Otherwise it is `PROPTEST_RNG_SEED`, or else 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }
}

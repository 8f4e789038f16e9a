//! The domain as a type, and its settings.

use std::rc::Rc;

use kanren_core::Arity;

use crate::{
    constraint::Constraint,
    labelling::{Labelling, ValueOrder, VariableOrder},
    propagator::Propagator,
};

/// The domain of finite-domain constraints. The constant [`Fd`](const@Fd) has the default settings.
///
/// ```
/// use kanren_core::{Solver, conj};
/// use kanren_fd::{Fd, domfd, ltfd};
///
/// let solver = Solver::new(Fd.with_labelling("down".parse()?))?;
/// let greatest = solver.run(|x| conj([domfd(x, 1..=9), ltfd(x, 5)])).next().unwrap()?;
/// assert_eq!(greatest.to_string(), "4");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fd {
    pub(crate) labelling: Labelling,
    pub(crate) labels_answers: bool,
    pub(crate) custom: Vec<Constraint>,
}

/// Finite domains that label each answer's variables from the left, least value first.
#[allow(non_upper_case_globals, reason = "it is linked like the unit structs of other domains")]
pub const Fd: Fd = Fd {
    labelling: Labelling::new(VariableOrder::Leftmost, ValueOrder::Up),
    labels_answers: true,
    custom: Vec::new(),
};

impl Default for Fd {
    fn default() -> Self {
        Fd
    }
}

impl Fd {
    /// Sets how answers are labelled, and how witnesses are looked for.
    pub fn with_labelling(self, labelling: Labelling) -> Self {
        Self { labelling, ..self }
    }

    /// Leaves domains and constraints in the answers, instead of labelling. Each answer still
    /// has a solution.
    pub fn with_residuals(self) -> Self {
        Self { labels_answers: false, ..self }
    }

    /// Serves one more constraint, whose arguments are the variables of `propagator`.
    pub fn with_propagator(
        mut self,
        name: &str,
        arity: impl Into<Arity>,
        propagator: impl Propagator,
    ) -> Self {
        self.custom.push(Constraint::custom(name, arity.into(), Rc::new(propagator)));
        self
    }
}

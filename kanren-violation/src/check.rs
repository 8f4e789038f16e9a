//! Tests the two requirements that the paper leaves to the designer.

use kanren_check::{Failure, Kit, Law, Report, Sort, Theory};
use kanren_core::Solver;

use crate::{Mode, Violation};

impl Violation {
    /// Tests on random programs that the system is logical (the order and repetition of
    /// constraints do not matter) and monotonic (no further goal cures a violation), and that both
    /// [`Mode`]s agree. Relations get any terms as arguments.
    ///
    /// To test what the relations mean as well, give a [`Kit`] a [`Theory`] of your own.
    ///
    /// # Errors
    /// A counterexample, or the reason why the run shows nothing.
    pub fn check(&self) -> Result<Report, Failure> {
        let solver = |mode| {
            Solver::new(self.clone().with_mode(mode))
                .map_err(|error| Failure::Unusable(error.to_string()))
        };
        let theory = self.relations.iter().fold(Theory::new(), |theory, relation| {
            theory.uninterpreted(relation.name.as_str(), vec![Sort::term(); relation.arity])
        });
        let kit =
            Kit::new(solver(Mode::Exhaustive)?, theory).agrees_with(solver(Mode::Incremental)?);
        kit.waive(Law::Complete, "the relations have no stated meanings").check()
    }
}

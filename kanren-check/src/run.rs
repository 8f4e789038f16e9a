//! Runs the laws on many programs.

use std::cell::{Cell, RefCell};

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

use crate::{
    generate::Programs,
    kit::Kit,
    laws::{Laws, Tally},
    oracle::solutions,
    program::Program,
    report::{Counterexample, Failure, Law, Report},
    theory::{Shape, Sort},
};

impl Kit {
    /// Runs the programs.
    ///
    /// # Errors
    /// A broken law with its counterexample, or the reason why the run shows nothing.
    pub fn check(&self) -> Result<Report, Failure> {
        self.validate().map_err(Failure::Unusable)?;
        let from_environment = Config::default();
        let seed = self.seed.unwrap_or(match from_environment.rng_seed {
            RngSeed::Fixed(seed) => seed,
            RngSeed::Random => 0,
        });
        let programs = if std::env::var_os("PROPTEST_CASES").is_some() {
            from_environment.cases
        } else {
            self.programs
        };
        let (satisfiable, restricted) = (Cell::new(0), Cell::new(0));
        let tally = Tally::default();
        let smallest = RefCell::new(None::<Box<Counterexample>>);
        let check = |program: Program, is_aimed: bool| {
            let expected = solutions(
                &self.theory,
                &|name, args| self.theory.holds(name, args) == Some(true),
                &program,
            );
            match Laws::check(self, &program, &expected, &tally) {
                Ok(_) if is_aimed => Ok(()),
                Ok(found) => {
                    satisfiable.update(|count| count + u32::from(!found.is_empty()));
                    restricted.update(|count| {
                        count + u32::from(found != solutions(&self.theory, &|_, _| true, &program))
                    });
                    Ok(())
                }
                // Shrinking must stay with one fault.
                Err(found)
                    if smallest
                        .borrow()
                        .as_ref()
                        .is_none_or(|first| is_same_fault(first, &found)) =>
                {
                    smallest.replace(Some(found));
                    Err(TestCaseError::fail("a law is broken"))
                }
                _ => Ok(()),
            }
        };
        let outcome = [(false, programs), (true, programs / 2)].into_iter().try_for_each(
            |(is_aimed, cases)| {
                let config = Config {
                    cases,
                    rng_seed: RngSeed::Fixed(seed),
                    failure_persistence: None,
                    max_shrink_iters: 100_000,
                    ..from_environment.clone()
                };
                let programs = Programs { theory: &self.theory, is_aimed };
                TestRunner::new(config).run(&programs, |program| check(program, is_aimed))
            },
        );
        if let Some(found) = smallest.take() {
            return Err(Failure::Broken(Box::new(Counterexample { seed, ..*found })));
        }
        outcome.map_err(|error| Failure::Unusable(format!("a meaning panicked: {error}")))?;
        let (satisfiable, restricted) = (satisfiable.get(), restricted.get());
        let (answers, unproven, waived) =
            (tally.answers.get(), tally.unproven.get(), self.waived.clone());
        let report = Report { programs, satisfiable, restricted, answers, unproven, seed, waived };
        let is_rare = |count: u32| count == 0 || count < programs / 20;
        if is_rare(satisfiable) || is_rare(programs - satisfiable) {
            Err(Failure::Lopsided(report))
        } else if is_rare(restricted) && self.theory.constraints.iter().any(|c| c.sorts.is_some()) {
            Err(Failure::Idle(report))
        } else {
            Ok(report)
        }
    }

    fn validate(&self) -> Result<(), String> {
        if self.theory.values.is_empty()
            || !self.theory.values.iter().all(|value| value.is_ground())
        {
            return Err("it needs values, and they must be ground".to_owned());
        }
        for constraint in &self.theory.constraints {
            let Some(sorts) = &constraint.sorts else { continue };
            for solver in self.others.iter().chain([&self.solver]) {
                let signature =
                    solver.signatures().find(|signature| signature.name == constraint.name);
                let signature = signature
                    .ok_or_else(|| format!("{solver:?} does not serve `{}`", constraint.name))?;
                signature
                    .arity
                    .check(constraint.name, constraint.arity)
                    .map_err(|error| error.to_string())?;
            }
            sorts
                .iter()
                .flat_map(Sort::parts)
                .try_for_each(|sort| self.validate_sort(sort))
                .map_err(|problem| format!("`{}` {problem}", constraint.name))?;
        }
        Ok(())
    }

    fn validate_sort(&self, sort: &Sort) -> Result<(), String> {
        match &sort.0 {
            _ if sort.is_empty() => Err("has a sort without values".to_owned()),
            Shape::Value { declaration: Some((name, _)), .. }
                if self.theory.constraints.iter().all(|c| c.name != *name) =>
            {
                Err(format!("is declared by `{name}`, which has no meaning"))
            }
            _ => Ok(()),
        }
    }
}

fn is_same_fault(first: &Counterexample, found: &Counterexample) -> bool {
    first.law == found.law && (first.law != Law::Total || first.actual == found.actual)
}

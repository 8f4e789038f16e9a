//! Checks every law on one program.

use std::cell::Cell;

use fastrand::Rng;
use kanren_core::{Answer, Limits, Symbol, Term, Var, exist, list, post};

use crate::{
    kit::Kit,
    program::{Formula, Program, Query, Variable},
    ran::{Checked, MAX_STEPS, Ran, Solutions, run_on},
    report::Law,
    witness::is_vacuous,
};

const SHUFFLES: usize = 3;

/// How many answers the solver has given, and how many of those it has not proven.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) answers: Cell<u64>,
    pub(crate) unproven: Cell<u64>,
}

pub(crate) struct Laws<'a> {
    pub(crate) kit: &'a Kit,
    pub(crate) program: &'a Program,
    pub(crate) query: Query,
}

impl<'a> Laws<'a> {
    /// Compares the solver with the oracle's `expected` solutions, and with itself.
    /// Returns the solver's solutions.
    pub(crate) fn check(
        kit: &'a Kit,
        program: &'a Program,
        expected: &Solutions,
        tally: &Tally,
    ) -> Checked<Solutions> {
        let laws = Self { kit, program, query: program.query(program.goals.clone()) };
        let ground = laws.run(laws.query.grounded(&program.variables))?;
        let projected = laws.run(laws.query.grounded(program.visible()))?;
        let open = laws.run(laws.query.clone())?;
        // The other queries repeat these, mostly with ground answers, and would hide the share.
        for answer in open.answers.iter().chain(&projected.answers) {
            tally.answers.update(|count| count + 1);
            tally.unproven.update(|count| count + u64::from(!answer.is_proven()));
        }
        let sound = || {
            if ground.set().is_subset(expected) {
                Ok(())
            } else {
                Err(ground.breaks(Law::Sound, expected, None))
            }
        };
        let checks: [(_, &dyn Fn() -> Checked); _] = [
            (Law::Sound, &sound),
            (Law::Complete, &|| laws.completeness(expected, &ground, &projected)),
            (Law::Indirect, &|| laws.indirection(&ground)),
            (Law::OrderIndependent, &|| laws.order(&ground, &open)),
            (Law::Idempotent, &|| laws.idempotence(&ground, &open)),
            (Law::Monotonic, &|| laws.monotonicity(&open)),
            (Law::Isolated, &|| laws.isolation()),
            (Law::Replayable, &|| laws.replay(&open, &projected)),
            (Law::NonVacuous, &|| laws.vacuity(&open)),
            (Law::Classical, &|| laws.negation(&ground)),
            (Law::Complementary, &|| laws.complement(&projected)),
            (Law::Committed, &|| laws.commitment(&open)),
            (Law::Agreement, &|| laws.agreement(&projected, &open)),
            (Law::SameOrder, &|| {
                [&open, &projected].into_iter().try_for_each(|ran| laws.same_order(ran))
            }),
        ];
        checks
            .into_iter()
            .filter(|(law, _)| kit.requires(*law))
            .try_for_each(|(_, check)| check())?;
        Ok(ground.set())
    }

    /// Hidden variables that are left open may take more values, and so allow more.
    fn completeness(&self, expected: &Solutions, ground: &Ran, projected: &Ran) -> Checked {
        let found = projected.solutions();
        if !expected.is_subset(&ground.set()) {
            Err(ground.breaks(Law::Complete, expected, None))
        } else if !expected.is_subset(&found) {
            Err(projected.breaks(Law::Complete, expected.union(&found), None))
        } else {
            Ok(())
        }
    }

    /// Requires an answer if the other has a proven one. A solver that may give vacuous answers
    /// need not.
    fn fails_like(&self, law: Law, ran: &Ran, reference: &Ran) -> Checked {
        let lacks = |a: &Ran, b: &Ran| a.answers.is_empty() && b.has_proven();
        let differs =
            self.kit.requires(Law::NonVacuous) && (lacks(ran, reference) || lacks(reference, ran));
        if differs { ran.solves_like(law, reference) } else { Ok(()) }
    }

    pub(crate) fn run(&self, query: Query) -> Checked<Ran> {
        run_on(&self.kit.solver, &self.kit.theory, query)
    }

    fn indirection(&self, ground: &Ran) -> Checked {
        let mut query = self.query.clone();
        for variable in &self.program.variables {
            // The younger of two variables is the one that is bound, so the aliases are made first.
            let alias = Var::new();
            query.vars.insert(0, alias);
            query.goals.push(Formula::Eq(variable.var.into(), alias.into()));
        }
        query.goals.extend(self.program.variables.iter().map(Variable::gradual_grounding));
        self.run(query.with_birth_order())?.solves_like(Law::Indirect, ground)
    }

    fn order(&self, ground: &Ran, open: &Ran) -> Checked {
        let mut rng = Rng::with_seed(self.program.shuffle);
        let groundings = self.program.variables.iter().map(Variable::grounding);
        let ground_first = self.program.query(groundings.chain(self.program.goals.clone()));
        self.run(ground_first)?.solves_like(Law::OrderIndependent, ground)?;
        for _ in 0..SHUFFLES {
            self.run(shuffled(&ground.query, &mut rng))?
                .solves_like(Law::OrderIndependent, ground)?;
            let shuffled = self.run(shuffled(&self.query, &mut rng))?;
            self.fails_like(Law::OrderIndependent, &shuffled, open)?;
            if self.kit.requires(Law::Canonical) && shuffled.printed() != open.printed() {
                return Err(shuffled.breaks(Law::Canonical, open.printed(), Some(&open.query)));
            }
        }
        Ok(())
    }

    fn idempotence(&self, ground: &Ran, open: &Ran) -> Checked {
        let mut twice = self.query.clone();
        twice.goals.extend(
            self.query.goals.iter().filter(|goal| !matches!(goal, Formula::Conde(_))).cloned(),
        );
        self.run(twice.grounded(&self.program.variables))?.solves_like(Law::Idempotent, ground)?;
        let twice = self.run(twice)?;
        self.fails_like(Law::Idempotent, &twice, open)?;
        if self.kit.requires(Law::Canonical) {
            twice.solves_like(Law::Idempotent, open)
        } else {
            Ok(())
        }
    }

    fn monotonicity(&self, open: &Ran) -> Checked {
        for position in (0..self.query.goals.len()).filter(|_| open.has_proven()) {
            let mut fewer = self.query.clone();
            fewer.goals.remove(position);
            // Without a declaration the rest may rightly be an error.
            if let Ok(fewer) = self.run(fewer)
                && fewer.answers.is_empty()
            {
                return Err(open.breaks(Law::Monotonic, fewer.printed(), Some(&fewer.query)));
            }
        }
        Ok(())
    }

    /// After each first part of the program, the rest runs beside a clause that does nothing.
    fn isolation(&self) -> Checked {
        let with = |goals: Vec<Formula>| {
            self.run(self.program.query(goals).grounded(&self.program.variables))
        };
        let whole = with(self.query.goals.clone())?;
        for split in 0..self.query.goals.len() {
            let (first, rest) = self.query.goals.split_at(split);
            let both = with([first, &[Formula::Conde(vec![rest.to_vec(), Vec::new()])]].concat())?;
            let mut expected = [whole.printed(), with(first.to_vec())?.printed()].concat();
            expected.sort();
            if both.printed() != expected {
                return Err(both.breaks(Law::Isolated, expected, None));
            }
        }
        Ok(())
    }

    fn replay(&self, open: &Ran, projected: &Ran) -> Checked {
        let clauses =
            open.answers.iter().map(|answer| vec![Formula::of_answer(answer, self.query.term())]);
        let mut again = self.program.query([Formula::Conde(clauses.collect())]);
        again.vars.truncate(again.visible.len());
        self.run(again.grounded(self.program.visible()))?.projects_like(Law::Replayable, projected)
    }

    fn vacuity(&self, open: &Ran) -> Checked {
        // A name without a meaning is left to the solver, whose ground decisions are checked above.
        let holds = |name: Symbol, args: &[Term]| {
            self.kit.theory.holds(name, args).unwrap_or_else(|| {
                let args_as_one = list(args);
                let locals = args_as_one.variables().filter_map(Term::as_var);
                let answers = self.kit.solver.solve((), &exist(locals, post(name, args)));
                answers.with_limits(Limits::new().max_steps(MAX_STEPS)).next().is_some()
            })
        };
        let is_vacuous = |answer: &&Answer| {
            answer.is_proven() && is_vacuous(&self.kit.solver, &self.kit.theory, answer, &holds)
        };
        match open.answers.iter().find(is_vacuous) {
            Some(vacuous) => {
                let others = open.answers.iter().filter(|answer| *answer != vacuous);
                Err(open.breaks(Law::NonVacuous, others.map(Answer::to_datum), None))
            }
            None => Ok(()),
        }
    }

    fn same_order(&self, ran: &Ran) -> Checked {
        let Some(reference) = &self.kit.reference else { return Ok(()) };
        let expected = run_on(reference, &self.kit.theory, ran.query.clone())?.answers;
        if expected == ran.answers {
            return Ok(());
        }
        let listed =
            |answers: &[Answer]| Term::from_iter(answers.iter().map(Answer::to_datum)).to_string();
        let broken = ran.breaks(Law::SameOrder, [Term::NIL; 0], None);
        Err(Box::new(crate::Counterexample {
            expected: listed(&expected),
            actual: listed(&ran.answers),
            ..*broken
        }))
    }

    fn agreement(&self, projected: &Ran, open: &Ran) -> Checked {
        for other in &self.kit.others {
            projected.projects_like(
                Law::Agreement,
                &run_on(other, &self.kit.theory, projected.query.clone())?,
            )?;
            self.fails_like(
                Law::Agreement,
                open,
                &run_on(other, &self.kit.theory, open.query.clone())?,
            )?;
        }
        Ok(())
    }
}

fn shuffled(query: &Query, rng: &mut Rng) -> Query {
    let mut query = query.clone();
    rng.shuffle(&mut query.vars);
    shuffle(&mut query.goals, rng);
    query.with_birth_order()
}

fn shuffle(formulas: &mut [Formula], rng: &mut Rng) {
    rng.shuffle(formulas);
    for formula in formulas {
        match formula {
            Formula::Eq(left, right) if rng.bool() => std::mem::swap(left, right),
            Formula::Conde(clauses) => {
                rng.shuffle(clauses);
                clauses.iter_mut().for_each(|goals| shuffle(goals, rng));
            }
            Formula::Apply(_, goals) | Formula::Match { goals, .. } => shuffle(goals, rng),
            Formula::Local(local) => shuffle(&mut local.goals, rng),
            _ => {}
        }
    }
}

//! Checks every law on one program.

use std::{
    collections::BTreeSet,
    panic::{AssertUnwindSafe, catch_unwind},
};

use fastrand::Rng;
use kanren_core::{Answer, Limits, Solver, Symbol, Term, Var, list, post};

use crate::{
    kit::Kit,
    notation::script,
    program::{Formula, Program, Query, Variable},
    report::{Counterexample, Law},
    theory::Theory,
    witness::is_vacuous,
};

const MAX_STEPS: u64 = 200_000;
const SHUFFLES: usize = 3;

type Checked<T = ()> = Result<T, Box<Counterexample>>;
type Solutions = BTreeSet<Term>;

/// The answers of a query, as a script sees them.
struct Ran {
    query: Query,
    answers: Vec<Answer>,
    /// The term of each, in normal form.
    terms: Vec<Term>,
}

impl Ran {
    fn printed(&self) -> Vec<Term> {
        let mut printed: Vec<_> = self.answers.iter().map(Answer::to_datum).collect();
        printed.sort();
        printed
    }

    fn set(&self) -> Solutions {
        let is_bare =
            |answer: &Answer| answer.constraints().is_empty() && answer.term().is_ground();
        self.answers
            .iter()
            .zip(&self.terms)
            .map(|(answer, term)| if is_bare(answer) { term.clone() } else { answer.to_datum() })
            .collect()
    }

    /// The terms of ground answers, whatever constraints on hidden variables are left unproven.
    fn solutions(&self) -> Solutions {
        self.terms.iter().cloned().collect()
    }

    /// Requires the same [`solutions`](Self::solutions). One that is unproven may be missing.
    fn projects_like(&self, law: Law, reference: &Self) -> Checked {
        let covers = |a: &Self, b: &Self| {
            let (mut proven, all) = (
                a.answers
                    .iter()
                    .zip(&a.terms)
                    .filter(|(answer, _)| answer.constraints().is_empty()),
                b.solutions(),
            );
            proven.all(|(_, term)| all.contains(term))
        };
        if covers(self, reference) && covers(reference, self) {
            Ok(())
        } else {
            self.solves_like(law, reference)
        }
    }

    fn breaks(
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
    fn solves_like(&self, law: Law, reference: &Self) -> Checked {
        let expected = reference.set();
        if self.set() == expected {
            Ok(())
        } else {
            Err(self.breaks(law, expected, Some(&reference.query)))
        }
    }
}

pub(crate) struct Laws<'a> {
    kit: &'a Kit,
    program: &'a Program,
    query: Query,
}

impl<'a> Laws<'a> {
    /// Compares the solver with the oracle's `expected` solutions, and with itself.
    /// Returns the solver's solutions.
    pub(crate) fn check(
        kit: &'a Kit,
        program: &'a Program,
        expected: &Solutions,
    ) -> Checked<Solutions> {
        let laws = Self { kit, program, query: program.query(program.goals.clone()) };
        let ground = laws.run(laws.query.grounded(&program.variables))?;
        let projected = laws.run(laws.query.grounded(program.visible()))?;
        let open = laws.run(laws.query.clone())?;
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
            (Law::Agreement, &|| laws.agreement(&projected, &open)),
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

    fn negation(&self, ground: &Ran) -> Checked {
        let Some(not) = self.kit.theory.operators.iter().find(|operator| operator.negates) else {
            return Ok(());
        };
        let not = |goals| Formula::Apply(*not, goals);
        let twice = vec![not(vec![not(self.query.goals.clone())])];
        let each_negated = self.query.goals.iter().map(|goal| vec![not(vec![goal.clone()])]);
        let de_morgan = vec![not(vec![Formula::Conde(each_negated.collect())])];
        [twice, de_morgan].into_iter().try_for_each(|goals| {
            self.run(self.program.query(goals).grounded(&self.program.variables))?
                .solves_like(Law::Classical, ground)
        })
    }

    /// Requires an answer if `reference` has one. A solver that may give vacuous answers need not.
    fn fails_like(&self, law: Law, ran: &Ran, reference: &Ran) -> Checked {
        let differs = self.kit.requires(Law::NonVacuous)
            && ran.answers.is_empty() != reference.answers.is_empty();
        if differs { ran.solves_like(law, reference) } else { Ok(()) }
    }

    fn run(&self, query: Query) -> Checked<Ran> {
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
        for position in (0..self.query.goals.len()).filter(|_| !open.answers.is_empty()) {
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
                let answers = self.kit.solver.solve((), &post(name, args));
                answers.with_limits(Limits::new().max_steps(MAX_STEPS)).next().is_some()
            })
        };
        let is_vacuous = |answer: &&Answer| is_vacuous(&self.kit.theory, answer, &holds);
        match open.answers.iter().find(is_vacuous) {
            Some(vacuous) => {
                let others = open.answers.iter().filter(|answer| *answer != vacuous);
                Err(open.breaks(Law::NonVacuous, others.map(Answer::to_datum), None))
            }
            None => Ok(()),
        }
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

fn run_on(solver: &Solver, theory: &Theory, query: Query) -> Checked<Ran> {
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
            _ => {}
        }
    }
}

//! The laws for goals that depend on whether other goals have solutions: negation, `conda` and
//! optimisation.

use std::collections::BTreeMap;

use fastrand::Rng;
use kanren_core::{Term, Var, list, sym};

use crate::{
    laws::Laws,
    oracle::{Assignment, assignments, instantiate, satisfies},
    program::{Formula, Variable},
    ran::{Checked, Ran, Solutions},
    report::Law,
    theory::{Operator, Optimizers},
};

impl Laws<'_> {
    fn not(&self) -> Option<impl Fn(Vec<Formula>) -> Formula + use<>> {
        let not: Operator = *self.kit.theory.operators.iter().find(|operator| operator.negates)?;
        Some(move |goals| Formula::Apply(not, goals))
    }

    pub(crate) fn negation(&self, ground: &Ran) -> Checked {
        let Some(not) = self.not() else { return Ok(()) };
        let twice = vec![not(vec![not(self.query.goals.clone())])];
        let each_negated = self.query.goals.iter().map(|goal| vec![not(vec![goal.clone()])]);
        let de_morgan = vec![not(vec![Formula::Conde(each_negated.collect())])];
        [twice, de_morgan].into_iter().try_for_each(|goals| {
            self.run(self.program.query(goals).grounded(&self.program.variables))?
                .solves_like(Law::Classical, ground)
        })
    }

    /// The hidden variables become local to the negation, whatever constrains them.
    pub(crate) fn complement(&self, projected: &Ran) -> Checked {
        let Some(not) = self.not() else { return Ok(()) };
        let goals = &self.query.goals;
        let beside =
            self.run(self.program.query([goals.clone(), vec![not(goals.clone())]].concat()))?;
        if beside.has_proven() {
            return Err(beside.breaks(Law::Complementary, [Term::NIL; 0], None));
        }
        let hidden = self.query.vars[self.query.visible.len()..].to_vec();
        let mut negated = self.program.query([not(vec![Formula::Fresh(hidden, goals.clone())])]);
        negated.vars.truncate(negated.visible.len());
        let negated = self.run(negated.grounded(self.program.visible()))?;
        let all = self.run(self.program.query([]).grounded(self.program.visible()))?.solutions();
        let (holds, may_hold) = (projected.proven_solutions(), projected.solutions());
        let (fails, may_fail) = (negated.proven_solutions(), negated.solutions());
        if holds.is_disjoint(&fails)
            && all.iter().all(|it| may_hold.contains(it) || may_fail.contains(it))
        {
            return Ok(());
        }
        Err(negated.breaks(Law::Complementary, all.difference(&may_hold), None))
    }

    /// A `conda` takes the program for its test just when the program has an answer.
    pub(crate) fn commitment(&self, open: &Ran) -> Checked {
        let (verdict, [yes, no]) = (Var::new(), ["yes", "no"].map(sym));
        let test = Formula::Fresh(self.query.vars.clone(), self.query.goals.clone());
        let clauses = [
            vec![test, Formula::Eq(verdict.into(), yes.clone())],
            vec![Formula::Eq(verdict.into(), no.clone())],
        ];
        let mut query = self.program.query([Formula::Conda(clauses.into())]);
        (query.visible, query.vars) = (vec![verdict], vec![verdict]);
        let ran = self.run(query.clone())?;
        let expected = if open.answers.is_empty() { no } else { yes };
        let expected = query.term().substitute(|_| Some(expected.clone()));
        let is_decided = open.has_proven() || open.answers.is_empty();
        if is_decided && ran.proven_solutions().iter().any(|found| *found != expected) {
            return Err(ran.breaks(Law::Committed, [expected], None));
        }
        self.nested_optimization()
    }

    /// An optimisation around a choice of one variable, and then around a committed choice.
    fn nested_optimization(&self) -> Checked {
        // The oracle must know what every constraint means.
        let is_usable =
            |it: &Optimizers| self.kit.solver.serves(it.label) && self.kit.requires(Law::Complete);
        let Some(optimizers) = self.kit.theory.optimizers.filter(is_usable) else { return Ok(()) };
        let is_numeric = |it: &&Variable| it.universe.iter().any(|value| value.as_int().is_some());
        let numeric: Vec<_> = self.program.variables.iter().filter(is_numeric).collect();
        let mut rng = Rng::with_seed(self.program.shuffle);
        let [Some(&first), Some(&outer), Some(&inner)] = [(); 3].map(|()| rng.choice(&numeric))
        else {
            return Ok(());
        };
        let (outer_sign, inner_sign) = (rng.choice([1, -1]), rng.choice([1, -1, 0]));
        let (outer_sign, inner_sign) = (outer_sign.unwrap_or(1), inner_sign.unwrap_or(0));
        let optimize = |sign: i64, cost: &Variable, goals| {
            let name = if sign > 0 { optimizers.minimize } else { optimizers.maximize };
            Formula::Optimize(name, cost.var.into(), goals)
        };
        let groundings: Vec<_> = self.program.variables.iter().map(Variable::grounding).collect();
        let solved = [self.query.goals.clone(), groundings.clone()].concat();
        let committed = match inner_sign {
            0 => Formula::Conda(vec![vec![Formula::Fresh(Vec::new(), solved)], groundings]),
            sign => optimize(sign, inner, solved),
        };
        let label = Formula::Post(optimizers.label, vec![list([first.var])]);
        let query = self.program.query([optimize(
            outer_sign,
            outer,
            vec![first.grounding(), label, committed],
        )]);

        let mut by_first = BTreeMap::<_, Vec<_>>::new();
        for assignment in assignments(self.program) {
            by_first.entry(assignment[&first.var].as_int()).or_default().push(assignment);
        }
        by_first.remove(&None);
        let choose = |all: Vec<Assignment>| {
            let holds = |name, args: &[Term]| self.kit.theory.holds(name, args) == Some(true);
            let is_solution =
                |it: &&Assignment| satisfies(&self.kit.theory, &holds, &self.query.goals, it);
            let solutions: Vec<_> = all.iter().filter(is_solution).cloned().collect();
            match inner_sign {
                0 if solutions.is_empty() => all,
                0 => solutions,
                sign => best(solutions, inner.var, sign),
            }
        };
        let chosen = best(by_first.into_values().flat_map(choose).collect(), outer.var, outer_sign);
        let value = |it: &Assignment| self.kit.theory.normalize(&instantiate(&query.term(), it));
        let expected: Solutions = chosen.iter().map(value).collect();
        let ran = self.run(query.clone())?;
        if ran.set() == expected { Ok(()) } else { Err(ran.breaks(Law::Committed, expected, None)) }
    }
}

/// Those in which `cost` is an integer, and times `sign` is least.
fn best(mut assignments: Vec<Assignment>, cost: Var, sign: i64) -> Vec<Assignment> {
    let cost = |assignment: &Assignment| assignment[&cost].as_int().map(|cost| cost * sign);
    let least = assignments.iter().filter_map(cost).min();
    assignments.retain(|assignment| least.is_some() && cost(assignment) == least);
    assignments
}

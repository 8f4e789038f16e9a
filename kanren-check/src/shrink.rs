//! Smaller programs, for `proptest` to try after a failure.

use kanren_core::{Term, cons};
use proptest::strategy::ValueTree;

use crate::program::{Formula, Local, Program};

/// Tries each one-step reduction of the smallest failing program, until none fails.
pub(crate) struct Shrinker {
    failing: Program,
    candidate: Option<Program>,
    untried: std::vec::IntoIter<Program>,
}

impl Shrinker {
    pub(crate) fn new(program: Program) -> Self {
        Self { failing: program, candidate: None, untried: Vec::new().into_iter() }
    }
}

impl ValueTree for Shrinker {
    type Value = Program;

    fn current(&self) -> Program {
        self.candidate.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        self.untried = smaller_programs(&self.failing).into_iter();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.candidate = self.untried.next();
        self.candidate.is_some()
    }
}

/// Each way to replace one of `items` by one of the sequences that `replacements` gives for it.
fn vary<T: Clone>(items: &[T], replacements: impl Fn(&T) -> Vec<Vec<T>>) -> Vec<Vec<T>> {
    let splice = |at: usize| {
        replacements(&items[at])
            .into_iter()
            .map(move |new| [&items[..at], &new, &items[at + 1..]].concat())
    };
    (0..items.len()).flat_map(splice).collect()
}

fn singly<T>(items: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
    items.into_iter().map(|item| vec![item]).collect()
}

fn smaller_programs(program: &Program) -> Vec<Program> {
    let mentioned: Term = program.goals.iter().map(Formula::terms).collect();
    let variables = vary(&program.variables, |variable| {
        let is_used = mentioned.variables().any(|term| term.as_var() == Some(variable.var));
        let is_needed = is_used || (variable.is_visible && program.visible().count() == 1);
        let universes = vary(&variable.universe, |_| vec![vec![]])
            .into_iter()
            .filter(|values| !values.is_empty());
        let narrowed = universes
            .map(|universe| vec![crate::program::Variable { universe, ..variable.clone() }]);
        (!is_needed).then(Vec::new).into_iter().chain(narrowed).collect()
    });
    let by_goals = smaller_conjunctions(&program.goals)
        .into_iter()
        .map(|goals| Program { goals, ..program.clone() });
    by_goals
        .chain(variables.into_iter().map(|variables| Program { variables, ..program.clone() }))
        .collect()
}

fn smaller_conjunctions(goals: &[Formula]) -> Vec<Vec<Formula>> {
    [vary(goals, |_| vec![vec![]]), vary(goals, smaller_formulas)].concat()
}

fn smaller_formulas(formula: &Formula) -> Vec<Vec<Formula>> {
    match formula {
        Formula::Eq(left, right) => {
            let smaller = smaller_arguments(&[left.clone(), right.clone()]);
            singly(smaller.into_iter().map(|sides| Formula::Eq(sides[0].clone(), sides[1].clone())))
        }
        Formula::Post(name, args) => {
            singly(smaller_arguments(args).into_iter().map(|args| Formula::Post(*name, args)))
        }
        Formula::Conde(clauses) => {
            let smaller = vary(clauses, |goals| singly(smaller_conjunctions(goals)));
            [clauses.clone(), singly(smaller.into_iter().map(Formula::Conde))].concat()
        }
        Formula::Apply(operator, goals) => {
            let smaller = smaller_conjunctions(goals)
                .into_iter()
                .map(|goals| Formula::Apply(*operator, goals));
            [vec![goals.clone()], singly(smaller)].concat()
        }
        Formula::Match { pair, halves, goals } => {
            let with = |goals| Formula::Match { pair: pair.clone(), halves: *halves, goals };
            singly(smaller_conjunctions(goals).into_iter().map(with))
        }
        Formula::Local(local) => {
            let with = |goals| Formula::Local(Box::new(Local { goals, ..Local::clone(local) }));
            singly(smaller_conjunctions(&local.goals).into_iter().map(with))
        }
        Formula::Fresh(..) | Formula::Conda(_) | Formula::Optimize(..) => Vec::new(),
    }
}

fn smaller_arguments(args: &[Term]) -> Vec<Vec<Term>> {
    let halves = args
        .iter()
        .map(Term::as_pair)
        .collect::<Option<Vec<_>>>()
        .filter(|halves| halves.len() > 1);
    let in_step = halves.into_iter().flat_map(|halves| {
        let (heads, tails) =
            halves.into_iter().map(|(head, tail)| (head.clone(), tail.clone())).unzip();
        [heads, tails]
    });
    in_step.chain(vary(args, |arg| singly(smaller_terms(arg)))).collect()
}

fn smaller_terms(term: &Term) -> Vec<Term> {
    let Some((head, tail)) = term.as_pair() else { return Vec::new() };
    let heads = smaller_terms(head).into_iter().map(|head| cons(head, tail));
    let tails = smaller_terms(tail).into_iter().map(|tail| cons(head, tail));
    [head.clone(), tail.clone()].into_iter().chain(heads).chain(tails).collect()
}

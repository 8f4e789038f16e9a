//! Random programs. Variables are few, so that constraints share and alias them.

use std::collections::BTreeMap;

use fastrand::Rng;
use kanren_core::{Symbol, Term, Var, cons, list};
use proptest::{
    arbitrary::any,
    strategy::{NewTree, Strategy, ValueTree},
    test_runner::TestRunner,
};

use crate::{
    program::{Formula, Local, Program, Variable},
    shrink::Shrinker,
    theory::{Shape, Sort, Theory},
};

const UNIVERSE_SIZE: usize = 4;

#[derive(Debug)]
pub(crate) struct Programs<'a> {
    pub(crate) theory: &'a Theory,
    /// Whether they aim at where domains meet: half have a constraint or two of every theory on one
    /// or two variables, and all may have local variables. Few of those have solutions.
    pub(crate) is_aimed: bool,
}

impl Strategy for Programs<'_> {
    type Tree = Shrinker;
    type Value = Program;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut rng = Rng::with_seed(any::<u64>().new_tree(runner)?.current());
        let is_mixed = self.is_aimed && rng.bool();
        let vars =
            (0..rng.usize(if is_mixed { 1..=2 } else { 2..=4 })).map(|_| Var::new()).collect();
        let mut usable: Vec<_> =
            self.theory.constraints.iter().filter(|c| c.sorts.is_some()).collect();
        rng.shuffle(&mut usable);
        if is_mixed {
            usable.sort_by_key(|constraint| constraint.origin);
            let theories = usable.chunk_by(|a, b| a.origin == b.origin);
            usable = theories.flat_map(|all| all.iter().take(rng.usize(1..=2))).copied().collect();
        } else {
            // A program that keeps to a few constraints makes them meet more often.
            usable.truncate(rng.usize(1..=4));
        }
        let usable = usable.iter().filter_map(|c| Some((c.name, c.sorts.as_deref()?))).collect();
        let generator = Generator {
            usable,
            theory: self.theory,
            has_locals: self.is_aimed && !self.theory.operators.is_empty(),
            rng,
            vars,
            is_mixed,
            halves: Vec::new(),
            locals: Vec::new(),
            hints: BTreeMap::new(),
            declarations: BTreeMap::new(),
        };
        Ok(Shrinker::new(generator.program()))
    }
}

struct Generator<'a> {
    theory: &'a Theory,
    usable: Vec<(Symbol, &'a [Sort])>,
    rng: Rng,
    vars: Vec<Var>,
    /// The variables of the patterns and the locals around the current place.
    halves: Vec<Var>,
    /// The local variables around it that have a finite sort.
    locals: Vec<Var>,
    /// Whether the program is to be mostly constraints of different theories.
    is_mixed: bool,
    has_locals: bool,
    /// For each variable, the values of the sorts that it is used at.
    hints: BTreeMap<Var, Vec<Term>>,
    declarations: BTreeMap<(Var, Symbol), Term>,
}

impl Generator<'_> {
    fn program(mut self) -> Program {
        let depth = 2 + usize::from(!self.theory.operators.is_empty());
        let mut goals = if self.is_mixed { self.formulas(2, 1) } else { self.formulas(4, depth) };
        // One constraint is always there, so that no program tests only `==`.
        for _ in 0..if self.is_mixed { self.rng.usize(1..=3) } else { 1 } {
            let position = self.rng.usize(0..=goals.len());
            goals.insert(position, self.constraint());
        }
        for (&(var, name), argument) in &self.declarations {
            let position = self.rng.usize(0..=goals.len());
            goals.insert(position, Formula::Post(name, vec![var.into(), argument.clone()]));
        }
        let visible = self.rng.usize(1..=self.vars.len());
        let mentioned = list(goals.iter().map(Formula::terms));
        let is_value = |term: &&Term| self.theory.values.contains(term);
        let constants: Vec<_> = mentioned.subterms().filter(is_value).cloned().collect();
        // Variables draw on one small pool, so that they often get equal values.
        let mut pool = self.sample(&constants, 2);
        pool.extend(self.sample(&self.theory.values, 3));
        let variables = self.vars.clone().into_iter().enumerate().map(|(position, var)| Variable {
            var,
            is_visible: position < visible,
            universe: self.universe(var, &pool),
        });
        Program {
            variables: variables.collect(),
            atoms: self.theory.atoms(),
            goals,
            shuffle: self.rng.u64(..),
        }
    }

    fn universe(&mut self, var: Var, pool: &[Term]) -> Vec<Term> {
        let hints = self.hints.remove(&var).unwrap_or_default();
        let mut universe = self.sample(&hints, UNIVERSE_SIZE);
        universe.extend(self.sample(pool, UNIVERSE_SIZE));
        universe.truncate(UNIVERSE_SIZE + usize::from(!hints.is_empty()));
        universe.sort();
        universe.dedup();
        universe
    }

    /// Up to `count` different items.
    fn sample(&mut self, items: &[Term], count: usize) -> Vec<Term> {
        let mut items = items.to_vec();
        items.sort();
        items.dedup();
        self.rng.shuffle(&mut items);
        items.truncate(count);
        items
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(0..items.len())].clone()
    }

    fn var(&mut self) -> Var {
        self.vars[self.rng.usize(0..self.vars.len())]
    }

    fn formulas(&mut self, most: usize, depth: usize) -> Vec<Formula> {
        (0..self.rng.usize(1..=most)).map(|_| self.formula(depth)).collect()
    }

    fn formula(&mut self, depth: usize) -> Formula {
        if depth > 0
            && let Some(&operator) = self.theory.operators.get(self.rng.usize(..5))
        {
            return Formula::Apply(operator, self.formulas(2, depth - 1));
        }
        match self.rng.usize(0..20) {
            13..17 if depth > 0 && self.has_locals => self.local(depth - 1),
            17.. if depth > 0 && !self.theory.operators.is_empty() => self.matching(depth - 1),
            0..3 if depth > 0 => {
                Formula::Conde((0..2).map(|_| self.formulas(2, depth - 1)).collect())
            }
            3..7 => Formula::Eq(self.var().into(), self.var().into()),
            7..10 => self.equation(),
            _ => self.constraint(),
        }
    }

    fn matching(&mut self, depth: usize) -> Formula {
        let (pair, halves) = (self.var().into(), [Var::new(), Var::new()]);
        self.halves.extend(halves);
        let goals = self.formulas(2, depth);
        self.halves.truncate(self.halves.len() - 2);
        Formula::Match { pair, halves, goals }
    }

    /// A variable that a declaration confines to a few values, or else a `conde` does.
    fn local(&mut self, depth: usize) -> Formula {
        let var = Var::new();
        let mut sorts = self.usable.iter().flat_map(|(_, sorts)| *sorts).flat_map(Sort::parts);
        let finite = sorts.find_map(|sort| match &sort.0 {
            Shape::Value { values, declaration: Some(it), is_finite: true } => Some((values, it)),
            _ => None,
        });
        let (values, confinement) = match finite {
            Some((values, (name, arguments))) => {
                self.locals.push(var);
                (values.clone(), Formula::Post(*name, vec![var.into(), self.pick(arguments)]))
            }
            None => {
                let universe = self.sample(&self.theory.values, 3);
                (universe.clone(), Variable { var, is_visible: false, universe }.grounding())
            }
        };
        self.halves.push(var);
        let goals = self.formulas(2, depth);
        self.halves.pop();
        self.locals.retain(|local| *local != var);
        Formula::Local(Box::new(Local { var, confinement, values, goals }))
    }

    fn equation(&mut self) -> Formula {
        match &self.arguments(&[Sort::term(), Sort::term()])[..] {
            [left, right] if self.rng.bool() => Formula::Eq(left.clone(), right.clone()),
            terms => Formula::Eq(self.var().into(), terms[0].clone()),
        }
    }

    /// An equation, if the theory has no constraints.
    fn constraint(&mut self) -> Formula {
        let Some(&(name, sorts)) = self.rng.choice(&self.usable) else { return self.equation() };
        Formula::Post(name, self.arguments(sorts))
    }

    fn arguments(&mut self, sorts: &[Sort]) -> Vec<Term> {
        // Unrelated compound terms rarely match, so some are given one shape on purpose.
        let in_step = sorts.len() > 1 && self.rng.u8(..4) == 0;
        let argument = |sort: &Sort| match sort.0 {
            Shape::Term if in_step => list([self.term(0), self.term(0)]),
            _ => self.argument(sort),
        };
        sorts.iter().map(argument).collect()
    }

    fn argument(&mut self, sort: &Sort) -> Term {
        match &sort.0 {
            Shape::Term => self.term(2),
            Shape::Tuple(sorts) => sorts.iter().map(|sort| self.argument(sort)).collect(),
            Shape::Constant(values) => self.pick(values),
            Shape::List(element) => {
                (0..self.rng.usize(0..=4)).map(|_| self.argument(element)).collect()
            }
            Shape::Value { values, .. } if self.rng.u8(..4) == 0 => self.pick(values),
            Shape::Value { is_finite: true, .. }
                if let Some(&local) = self.rng.choice(&self.locals).filter(|_| self.rng.bool()) =>
            {
                local.into()
            }
            Shape::Value { values, declaration, .. } => {
                let var = self.var();
                self.hints.entry(var).or_default().extend_from_slice(values);
                if let Some((name, arguments)) = declaration {
                    let argument = self.pick(arguments);
                    self.declarations.insert((var, *name), argument);
                }
                var.into()
            }
        }
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.rng.usize(0..20) {
            14.. if depth > 0
                && let Some((tag, sorts)) = self.rng.choice(&self.theory.constructors) =>
            {
                let argument = |sort: &Sort| {
                    if matches!(sort.0, Shape::Term) {
                        self.term(depth - 1)
                    } else {
                        self.argument(sort)
                    }
                };
                Term::extension(*tag, Vec::from_iter(sorts.iter().map(argument)))
            }
            0..2 if depth > 0 => cons(self.term(depth - 1), self.term(depth - 1)),
            2 if depth > 0 => list([self.term(depth - 1)]),
            3..7 => self.pick(&self.theory.values),
            7..14 if let Some(half) = self.rng.choice(&self.halves) => half.into(),
            _ => self.var().into(),
        }
    }
}

//! Decides `listo` and `presento` on unbound unknowns, the *targets*.
//!
//! A target's *filling* is the list of the needles that must be inside it, and then a new atom.
//! With `(presento 1 x)` and `(presento y x)` it is `(1 y new . new)`, or `(1 y new)` if `x` must be a
//! list. Each of its pairs holds the new atom, so it equals no other term, and it has nothing inside
//! that another value of `x` could do without. So if all other constraints on the targets are
//! [loose](kanren_core::Mentions::loose), the fillings are a solution if anything is.

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;
use kanren_core::{
    Goal, Halt, Kinds, Outcome, Term, Unknown, cons, disj_in_order, eq, list, list_with_tail, post,
};

use crate::{
    formula::{Kind, Test},
    quantifier::free_unknowns,
    simplify::Simplifier,
    store::{Id, take, to_number, to_term},
    witness::{MEET, is_loose},
};

#[derive(Default)]
struct Target {
    needles: Vec<Term>,
    is_list: bool,
    entries: Vec<Id>,
}

type Targets = IndexMap<Unknown, Target, DefaultHashBuilder>;

impl Simplifier<'_, '_> {
    fn targets(&self, ids: impl Iterator<Item = Id>) -> Targets {
        let mut targets = Targets::default();
        for id in ids {
            let entry = self.cx.store().and_then(|store| store.entry(id));
            if let Some(Kind::Test(test, args)) = entry.and_then(|it| it.formula.positive_kind())
                && let Some(unknown) = self.cx.walk(&args[args.len() - 1]).as_unknown()
            {
                let target = targets.entry(unknown.clone()).or_default();
                target.entries.push(id);
                match test {
                    Test::Inside => target.needles.push(args[0].clone()),
                    _ => target.is_list = true,
                }
            }
        }
        targets
    }

    /// Makes the next choice for the targets of these entries, or defers it.
    pub(crate) fn fill(&mut self, ids: &[Id]) -> Outcome {
        let targets = self.targets(ids.iter().copied());
        // Terms that are inside each other are equal.
        if let Some((unknown, needle)) = self.on_a_cycle(&targets) {
            return self.cx.unify(unknown.as_term(), needle);
        }
        let cannot_be_filled = |it: &&Unknown| !self.cx.kinds(it.as_term()).meets(Kinds::PAIR);
        if let Some(unknown) = targets.keys().find(cannot_be_filled) {
            let shapes = self.shapes(unknown, &targets[unknown])?;
            self.cx.defer(shapes);
            return Ok(());
        }
        let entries = targets.values().flat_map(|target| &target.entries);
        let filled: HashSet<_> = entries.copied().collect();
        let fillings =
            post(MEET, [list(ids.iter().filter(|id| filled.contains(*id)).map(|&id| to_term(id)))]);
        let (survey, mut firm) = (self.cx.survey()?, HashSet::new());
        for &id in ids.iter().filter(|id| !filled.contains(*id)) {
            let formula = self.cx.store().and_then(|store| store.formula(id));
            if let Some(formula) = formula.filter(|formula| !is_loose(formula, self.cx)) {
                firm.extend(free_unknowns(self.cx, &formula).cloned());
            }
        }
        let goal =
            match targets.iter().find(|it| firm.contains(it.0) || survey.is_firm_elsewhere(it.0)) {
                Some((unknown, target)) => disj_in_order([fillings, self.shapes(unknown, target)?]),
                None => fillings,
            };
        self.cx.defer(goal);
        Ok(())
    }

    /// Binds the targets of these entries to their fillings, which meet them.
    pub(crate) fn meet(&mut self, ids: &Term) -> Outcome {
        for (unknown, target) in self.targets(ids.elements().map(to_number)) {
            target
                .entries
                .iter()
                .try_for_each(|&id| take(self.cx, id).map(drop).ok_or(Halt::Fail))?;
            let new = self.cx.unique();
            let end = cons(&new, if target.is_list { Term::NIL } else { new.clone() });
            self.cx.unify(unknown.as_term(), &list_with_tail(target.needles, end))?;
        }
        Ok(())
    }

    /// The goal that gives a target each outermost layer that it could have.
    fn shapes(&mut self, unknown: &Unknown, target: &Target) -> Outcome<Goal> {
        self.count_recursion();
        let kinds = self.cx.kinds(unknown.as_term());
        let smallest = if target.is_list { Term::NIL } else { target.needles[0].clone() };
        let pair = cons(self.cx.fresh(), self.cx.fresh());
        let extension = self.cx.any_extension(unknown.as_term(), kinds)?;
        Ok(disj_in_order([eq(unknown, smallest), eq(unknown, pair), extension]))
    }

    /// A target and a needle of it that, through other targets, must have that target inside.
    fn on_a_cycle<'t>(&self, targets: &'t Targets) -> Option<(&'t Unknown, &'t Term)> {
        // True while the search is below a target, and false once it has left it.
        let mut is_open = HashMap::<usize, bool>::new();
        let edges = |position: usize| {
            let needles = targets[position].needles.iter();
            let inner = |needle: &'t Term| {
                let positions = self.cx.unknowns(needle).filter_map(|it| targets.get_index_of(it));
                Vec::from_iter(positions.map(|position| (needle, position)))
            };
            Vec::from_iter(needles.flat_map(inner))
        };
        for start in 0..targets.len() {
            let mut path = Vec::new();
            if *is_open.entry(start).or_insert(true) {
                path.push((start, edges(start)));
            }
            while let Some((position, remaining)) = path.last_mut() {
                let (position, next) = (*position, remaining.pop());
                match next.map(|(needle, inner)| (needle, inner, is_open.get(&inner))) {
                    Some((needle, _, Some(true))) => {
                        return Some((targets.get_index(position)?.0, needle));
                    }
                    Some((_, _, Some(false))) => {}
                    Some((_, inner, None)) => {
                        is_open.insert(inner, true);
                        path.push((inner, edges(inner)));
                    }
                    None => {
                        is_open.insert(position, false);
                        path.pop();
                    }
                }
            }
        }
        None
    }
}

//! Simplifies a conjunction, perhaps under a quantifier. A disjunction is a negated conjunction.
//!
//! Calls unfold one at a time, and only while no equation of the conjunction is open. That is what
//! makes a recursive relation follow bound data and wait at unbound variables.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use kanren_core::{Error, Term, Trial, Unknown, list};
use rpds::List;

use crate::{
    formula::{Formula, Kind},
    lineage::Identity,
    quantifier::Quantified,
    simplify::{Position, Simplifier},
    unfold::{Manner, Unfolding},
};

#[derive(Default)]
struct Conjunction {
    /// Not looked at yet.
    rest: List<Formula>,
    equations: Vec<Formula>,
    /// How many of the equations have been solved together.
    solved: usize,
    /// Simplified, but with calls that may unfold.
    shallow: VecDeque<Formula>,
    done: Vec<Formula>,
    /// `None` if it is not quantified.
    locals: Option<Vec<Unknown>>,
    /// Whether some item is quantified and waits on an equation.
    is_guarded: bool,
    /// Whether some quantified item has been split into its cases.
    has_split: bool,
    /// The negated calls that were unfolded here, with the negations around them. They are the
    /// cases of one disjunction, which needs each only once: in a graph, they are the visited nodes.
    unfolded: HashSet<(Identity, usize)>,
}

impl Conjunction {
    fn take_items(&mut self) -> Vec<Formula> {
        (self.is_guarded, self.solved) = (false, 0);
        self.equations.drain(..).chain(self.done.drain(..)).chain(self.shallow.drain(..)).collect()
    }

    fn revisit<'a>(&mut self, items: impl IntoIterator<Item = &'a Formula>) {
        Vec::from_iter(items)
            .into_iter()
            .rev()
            .for_each(|item| self.rest.push_front_mut(item.clone()));
    }

    /// Files the body of a call where the call was.
    fn add_first(&mut self, body: Formula) -> bool {
        let before = self.shallow.len();
        let is_possible = self.add(body, false);
        self.shallow.rotate_right(self.shallow.len() - before);
        is_possible
    }

    /// Files a simplified item. Returns false if it refutes the conjunction.
    fn add(&mut self, item: Formula, is_deep: bool) -> bool {
        let (mut next, mut pending) = (Some(item), Vec::new());
        while let Some(item) = next.take().or_else(|| pending.pop()) {
            match (item.positive_kind(), &mut self.locals) {
                _ if item.as_truth() == Some(false) => return false,
                (Some(Kind::All(items)), _) => {
                    let start = pending.len();
                    pending.extend(items.iter().cloned());
                    pending[start..].reverse();
                }
                (Some(Kind::Exists(inner, body)), Some(locals)) => {
                    locals.extend_from_slice(inner);
                    next = Some(body.clone());
                }
                (Some(Kind::Eq(..)), _) => self.equations.push(item),
                _ => {
                    self.is_guarded |= item.has_equation();
                    if is_deep || item.is_flat() {
                        self.done.push(item)
                    } else {
                        self.shallow.push_back(item)
                    }
                }
            }
        }
        true
    }
}

impl Simplifier<'_, '_> {
    pub(crate) fn conjunction(
        &mut self,
        rest: List<Formula>,
        at: Position,
    ) -> Result<Formula, Error> {
        self.gather(Conjunction { rest, ..Conjunction::default() }, at)
            .map(Quantified::into_formula)
    }

    /// Simplifies a positive call or quantifier.
    pub(crate) fn single(&mut self, formula: Formula, at: Position) -> Result<Formula, Error> {
        match (formula.kind(), at.unfolds) {
            (Kind::Exists(locals, body), _) => match self.quantified(locals, body, at)? {
                Quantified::Done(formula) => Ok(formula),
                Quantified::Freed(formula) | Quantified::Split(formula) => {
                    self.simplify(&formula, at)
                }
            },
            (_, false) => Ok(formula),
            (_, true) => {
                let all = Conjunction { shallow: [formula].into(), ..Conjunction::default() };
                self.gather(all, at).map(Quantified::into_formula)
            }
        }
    }

    fn quantified(
        &mut self,
        locals: &[Unknown],
        body: &Formula,
        position: Position,
    ) -> Result<Quantified, Error> {
        let (rest, locals) = (List::new().push_front(body.clone()), Some(locals.to_vec()));
        self.gather(Conjunction { rest, locals, ..Conjunction::default() }, position)
    }

    fn gather(&mut self, mut all: Conjunction, position: Position) -> Result<Quantified, Error> {
        let is_disjunction = !position.is_positive && all.locals.is_none();
        let is_lazy = is_disjunction && self.is_lazy();
        let mut position = position;
        loop {
            // Two open disjuncts show that there is nothing to commit to, whatever the others are.
            let open = all.done.len() + all.equations.len();
            position.probes |= is_disjunction && open + all.shallow.len() + all.rest.len() > 1;
            let is_guarded = all.is_guarded || !all.equations.is_empty();
            let may_unfold = position.unfolds && !is_guarded && !(is_lazy && open >= 2);
            let wants_more = !is_lazy || open + all.shallow.len() < 2;
            let is_possible = if wants_more && !all.rest.is_empty() {
                self.visit_next(&mut all, position)?
            } else if all.equations.len() != all.solved {
                self.solve(&mut all)?
            } else if !may_unfold || all.shallow.is_empty() {
                let (locals, is_guarded) = (all.locals.take(), !all.equations.is_empty());
                return match locals.filter(|locals| !locals.is_empty()) {
                    Some(locals) => self.quantify(locals, all.take_items(), is_guarded, position),
                    None => Ok(Quantified::Done(Formula::all_before(all.take_items(), all.rest))),
                };
            } else if let Some(simpler) = self.before_unfolding(&mut all, position)? {
                return Ok(simpler);
            } else {
                self.deepen_next(&mut all, position)?
            };
            if !is_possible {
                return Ok(Quantified::Done(Formula::truth(false)));
            }
        }
    }

    fn visit_next(&mut self, all: &mut Conjunction, position: Position) -> Result<bool, Error> {
        let Some(item) = all.rest.first().cloned() else { return Ok(true) };
        all.rest.drop_first_mut();
        if let Some(Kind::All(items)) = item.positive_kind() {
            all.revisit(items);
            return Ok(true);
        }
        Ok(all.add(self.simplify(&item, position.shallow())?, false))
    }

    /// What a quantified conjunction had better become before its next call unfolds, if anything.
    fn before_unfolding(
        &mut self,
        all: &mut Conjunction,
        position: Position,
    ) -> Result<Option<Quantified>, Error> {
        let Some(locals) = &all.locals else { return Ok(None) };
        let may_recur = |item: &Formula| match item.kind() {
            Kind::Deferred(.., lineage) => lineage.may_recur(),
            _ => item.is_call(),
        };
        if locals.is_empty() {
            // The caller unfolds the rest in its own loop, so that a long chain takes no stack.
            return Ok(Some(Quantified::Freed(Formula::all(all.take_items()))));
        } else if !all.shallow.front().is_some_and(may_recur) {
            return Ok(None);
        }
        let items: Vec<_> = all.done.iter().chain(&all.shallow).cloned().collect();
        self.split_finite_choice(locals, &items, position)
    }

    fn deepen_next(&mut self, all: &mut Conjunction, position: Position) -> Result<bool, Error> {
        let Some(item) = all.shallow.pop_front() else { return Ok(true) };
        if let Kind::Exists(locals, body) = item.kind() {
            let simpler = self.quantified(locals, body, position.within(item.is_positive))?;
            all.has_split |= matches!(simpler, Quantified::Split(_));
            return Ok(match simpler {
                Quantified::Done(formula) => all.add(formula.signed(item.is_positive), true),
                Quantified::Freed(formula) => all.add_first(formula.signed(item.is_positive)),
                Quantified::Split(formula) => {
                    let cases = formula.signed(item.is_positive);
                    all.add_first(self.simplify(&cases, position.shallow())?)
                }
            });
        } else if !item.is_call() {
            return Ok(all.add(self.simplify(&item, position)?, true));
        }
        // A name would hide the cases of the body from `unfolded`.
        let manner = if all.has_split { Manner::Anonymous } else { Manner::Named };
        let is_new = |call, negations| item.is_positive || all.unfolded.insert((call, negations));
        Ok(match self.unfold(&item, position, manner, is_new)? {
            Unfolding::Body(body) => all.add_first(body),
            Unfolding::Waits => all.add(item, true),
        })
    }

    /// Solves the equations together, and binds the locals that they fix.
    fn solve(&mut self, all: &mut Conjunction) -> Result<bool, Error> {
        all.solved = all.equations.len();
        if all.solved == 1 && all.locals.is_none() {
            return Ok(true);
        }
        let sides = |side: usize| list(all.equations.iter().map(|equation| equation.terms()[side]));
        let (bindings, locals) = match (self.cx.trial(&sides(0), &sides(1))?, &mut all.locals) {
            (Trial::Fails, _) => return Ok(false),
            (Trial::Binds(bindings), Some(locals)) => (bindings, locals),
            _ => return Ok(true),
        };
        let (before, mut aliases) = (locals.len(), HashMap::new());
        for (unknown, value) in bindings.iter() {
            let position = |term: &Term| {
                let term = self.cx.walk(term);
                locals.iter().position(|local| self.cx.walk(local.as_term()).is(&term))
            };
            if let Some(position) = position(unknown.as_term()) {
                locals.swap_remove(position);
                if self.cx.unify(unknown.as_term(), value).is_err() {
                    return Ok(false);
                }
            } else if let Some(position) = position(value) {
                // The core would bind the younger unknown, which is not ours, and wake its watchers.
                locals.swap_remove(position);
                aliases.insert(self.cx.walk(value), unknown.into());
                break;
            }
        }
        if locals.len() < before {
            self.matches += 1;
            let mut items = all.take_items();
            if !aliases.is_empty() {
                let renamed = items.iter().map(|item| self.renamed(item, &mut aliases));
                items = renamed.collect::<Result<_, _>>()?;
            }
            all.revisit(&items);
        }
        Ok(true)
    }
}

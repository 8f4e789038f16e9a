//! Simplifies a conjunction, perhaps under a quantifier.
//!
//! Calls unfold one at a time, and only while no equation of the conjunction is open. That is what
//! makes a recursive relation follow bound data and wait at unbound variables.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use kanren_core::{Error, Term, Trial, Unknown, list};
use rpds::List;

use crate::{
    formula::{Call, Env, Formula, Kind, Pending, deeper},
    simplify::{Place, Simplifier},
    state::Disjunction,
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
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            match (item.positive_kind(), &mut self.locals) {
                _ if item.as_truth() == Some(false) => return false,
                (Some(Kind::All(items)), _) => {
                    pending.extend(Vec::from_iter(items.iter().cloned()).into_iter().rev())
                }
                (Some(Kind::Exists(inner, body)), Some(locals)) => {
                    locals.extend_from_slice(inner);
                    pending.push(body.clone());
                }
                (Some(Kind::Eq(..)), _) => self.equations.push(item),
                _ => {
                    self.is_guarded |= item.has_equation();
                    let is_literal =
                        matches!(item.kind(), Kind::Eq(..) | Kind::Post(..) | Kind::Primitive(_));
                    if is_deep || is_literal {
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
        locals: Option<Vec<Unknown>>,
        place: Place,
    ) -> Result<Formula, Error> {
        let is_disjunction = !place.is_positive && locals.is_none();
        let is_lazy = is_disjunction && self.disjunction == Disjunction::Lazy;
        let place = Place { probes: place.probes || (is_disjunction && rest.len() > 1), ..place };
        let mut all = Conjunction { rest, locals, ..Conjunction::default() };
        loop {
            // Two open disjuncts show that there is nothing to commit to, whatever the others are.
            let open = all.done.len() + all.equations.len();
            let is_guarded = all.is_guarded || !all.equations.is_empty();
            let may_unfold = place.unfolds && !is_guarded && !(is_lazy && open >= 2);
            let wants_more = !is_lazy || open + all.shallow.len() < 2;
            let is_possible = if wants_more && !all.rest.is_empty() {
                self.visit_next(&mut all, place)?
            } else if all.equations.len() != all.solved {
                self.solve(&mut all)?
            } else if let Some(item) = all.shallow.pop_front_if(|_| may_unfold) {
                match self.unfold(&item, place, false)? {
                    Some(body) => all.add_first(body),
                    None if item.is_call() => all.add(item, true),
                    None => all.add(self.simplify(&item, place)?, true),
                }
            } else {
                return self.close(all, place);
            };
            if !is_possible {
                return Ok(Formula::truth(false));
            }
        }
    }

    fn visit_next(&mut self, all: &mut Conjunction, place: Place) -> Result<bool, Error> {
        let Some(item) = all.rest.first().cloned() else { return Ok(true) };
        all.rest.drop_first_mut();
        if let Some(Kind::All(items)) = item.positive_kind() {
            all.revisit(items);
            return Ok(true);
        }
        Ok(all.add(self.simplify(&item, place.shallow())?, false))
    }

    /// Solves the equations together, and binds the locals that they fix.
    fn solve(&mut self, all: &mut Conjunction) -> Result<bool, Error> {
        all.solved = all.equations.len();
        let sides = |side: usize| list(all.equations.iter().map(|equation| equation.terms()[side]));
        let (bindings, locals) = match (self.cx.trial(&sides(0), &sides(1))?, &mut all.locals) {
            (Trial::Fails, _) => return Ok(false),
            (Trial::Binds(bindings), Some(locals)) => (bindings, locals),
            _ => return Ok(true),
        };
        let before = locals.len();
        for (unknown, value) in bindings.iter() {
            // Aliasing may have bound a local to a younger one, which then stands for it.
            let position = |term: &Term| {
                locals
                    .iter()
                    .position(|local| self.cx.walk(local.as_term()).is(&self.cx.walk(term)))
            };
            if let Some(position) = position(unknown.as_term()).or_else(|| position(value)) {
                locals.swap_remove(position);
                if self.cx.unify(unknown.as_term(), value).is_err() {
                    return Ok(false);
                }
            }
        }
        if locals.len() < before {
            self.matches += 1;
            let items = all.take_items();
            all.revisit(&items);
        }
        Ok(true)
    }

    fn close(&mut self, mut all: Conjunction, place: Place) -> Result<Formula, Error> {
        let is_guarded = !all.equations.is_empty();
        let items = all.take_items();
        let mut locals = all.locals.unwrap_or_default();
        if locals.is_empty() {
            return Ok(Formula::all_before(items, all.rest));
        }
        let mentions: Vec<_> = items.iter().map(|item| self.mentioned(item, &locals)).collect();
        locals.retain(|local| mentions.iter().any(|mentioned| mentioned.contains(local)));
        // Under a negation nothing will ever choose a disjunct, so each gets a quantifier of its own.
        let choice = items
            .iter()
            .zip(&mentions)
            .position(|(item, mentioned)| !mentioned.is_empty() && item.disjuncts().is_some());
        let Some(choice) = choice.filter(|_| !place.is_positive && place.unfolds && !is_guarded)
        else {
            return Ok(Formula::exists(locals, Formula::all(items)));
        };
        let mut cases = Vec::new();
        for disjunct in items[choice].disjuncts().unwrap_or_default() {
            let mut items = items.clone();
            items[choice] = disjunct;
            cases.push(self.renamed(
                &Formula::exists(locals.clone(), Formula::all(items)),
                &mut HashMap::new(),
            )?);
        }
        self.cx.tick()?;
        self.simplify(&Formula::any(cases), place)
    }

    fn mentioned(&self, item: &Formula, locals: &[Unknown]) -> HashSet<Unknown> {
        let present: HashSet<_> =
            item.parts().flat_map(Formula::terms).flat_map(|term| self.cx.unknowns(term)).collect();
        let is_present = |local: &&Unknown| {
            self.cx.unknowns(local.as_term()).any(|unknown| present.contains(unknown))
        };
        locals.iter().filter(is_present).cloned().collect()
    }

    /// A copy with new local unknowns.
    fn renamed(
        &mut self,
        formula: &Formula,
        names: &mut HashMap<Term, Term>,
    ) -> Result<Formula, Error> {
        let term =
            |term: &Term| Ok(self.cx.walk_all(term)?.substitute(|leaf| names.get(leaf).cloned()));
        let terms = |terms: &[Term]| terms.iter().map(term).collect::<Result<Vec<_>, Error>>();
        let env = |env: &Env| {
            let values = env.values.iter().map(|(var, value)| Ok((*var, term(value)?)));
            Ok::<_, Error>(Env {
                values: values.collect::<Result<_, Error>>()?,
                outer: env.outer.clone(),
            })
        };
        let copy = match formula.kind() {
            Kind::Eq(left, right) => Formula::new(Kind::Eq(term(left)?, term(right)?)),
            Kind::Post(name, args) => Formula::new(Kind::Post(*name, terms(args)?)),
            Kind::Primitive(pending) => Formula::new(Kind::Primitive(Pending {
                args: terms(&pending.args)?,
                env: env(&pending.env)?,
                ..pending.clone()
            })),
            Kind::Call(call) => {
                Formula::new(Kind::Call(Call { args: terms(&call.args)?, ..call.clone() }))
            }
            Kind::Deferred(host, scope, lineage) => {
                Formula::new(Kind::Deferred(host.clone(), env(scope)?, lineage.clone()))
            }
            Kind::Unfolded(call, body) => {
                let call = Call { args: terms(&call.args)?, ..call.clone() };
                Formula::new(Kind::Unfolded(call, deeper(|| self.renamed(body, names))?))
            }
            Kind::All(items) => Formula::all(
                items
                    .iter()
                    .map(|item| deeper(|| self.renamed(item, names)))
                    .collect::<Result<Vec<_>, _>>()?,
            ),
            Kind::Exists(locals, body) => {
                let new: Vec<_> = locals.iter().map(|_| self.cx.fresh()).collect();
                names.extend(
                    locals
                        .iter()
                        .map(|local| self.cx.walk(local.as_term()))
                        .zip(new.iter().map(Term::from)),
                );
                Formula::exists(new, deeper(|| self.renamed(body, names))?)
            }
        };
        Ok(copy.signed(formula.is_positive))
    }
}

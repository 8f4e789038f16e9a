//! What becomes of the local unknowns that no equation fixes.
//!
//! If the formula has no other unknowns, the core's search for a witness decides it, whichever
//! domains constrain them. Otherwise it waits. A disjunction on a local is *split* first where
//! nothing else would ever choose among its cases: each case gets a quantifier of its own.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use kanren_core::{Error, Proof, Term, Unknown, deeper};

use crate::{
    formula::{Call, Env, Formula, Kind, Pending},
    simplify::{Position, Simplifier},
    store::Cx,
};

/// The steps for the proof of a formula with calls, which may never end.
const RECURSIVE_PROOF_STEPS: u64 = 100_000;
/// How deeply such proofs nest.
const MAX_RECURSIVE_PROOFS: usize = 3;

/// What a quantified conjunction has come to.
pub(crate) enum Quantified {
    Done(Formula),
    /// It has no locals left. Its calls have yet to unfold.
    Freed(Formula),
    /// The disjunction of its cases, or its only case. They have yet to be simplified.
    Split(Formula),
}

impl Quantified {
    pub(crate) fn into_formula(self) -> Formula {
        let (Self::Done(formula) | Self::Freed(formula) | Self::Split(formula)) = self;
        formula
    }
}

/// The unbound unknowns of a formula that are not local to it. Each comes at least once.
pub(crate) fn free_unknowns<'a>(
    cx: &'a Cx<'_>,
    formula: &'a Formula,
) -> impl Iterator<Item = &'a Unknown> {
    let locals = locals_in(cx, formula);
    let terms = formula.parts().flat_map(Formula::terms);
    terms.flat_map(|term| cx.unknowns(term)).filter(move |it| !locals.contains(it.as_term()))
}

/// The locals of all quantifiers in a formula, walked.
pub(crate) fn locals_in(cx: &Cx<'_>, formula: &Formula) -> HashSet<Term> {
    let locals = formula.parts().flat_map(|part| match part.kind() {
        Kind::Exists(locals, _) => &locals[..],
        _ => &[],
    });
    locals.map(|local| cx.walk(local.as_term())).collect()
}

pub(crate) fn mentions_any(cx: &Cx<'_>, formula: &Formula, locals: &[Unknown]) -> bool {
    let locals: Vec<_> = locals.iter().map(|local| cx.walk(local.as_term())).collect();
    let mut unknowns = formula.parts().flat_map(Formula::terms).flat_map(|term| cx.unknowns(term));
    unknowns.any(|unknown| locals.contains(unknown.as_term()))
}

impl Simplifier<'_, '_> {
    /// Ends a quantified conjunction whose `items` are as simple as they get.
    pub(crate) fn quantify(
        &mut self,
        mut locals: Vec<Unknown>,
        items: Vec<Formula>,
        is_guarded: bool,
        position: Position,
    ) -> Result<Quantified, Error> {
        let body = Formula::all(items.iter().cloned());
        locals.retain(|local| mentions_any(self.cx, &body, std::slice::from_ref(local)));
        let whole = Formula::exists(locals.clone(), body.clone());
        if locals.is_empty() || !position.unfolds {
            return Ok(Quantified::Done(whole));
        }
        let is_closed = free_unknowns(self.cx, &whole).next().is_none();
        // A proof tries one case after another, and so beats splitting them all, if it can end.
        if !position.is_positive && !is_guarded && (!is_closed || body.is_recursive()) {
            let choices = || items.iter().enumerate().filter(|(_, it)| self.is_choice(it, &locals));
            let finite = choices().find(|(_, item)| !item.anonymous().is_recursive());
            if let Some((choice, _)) = finite.or_else(|| choices().next()) {
                return self.split(&locals, &items, choice);
            }
        }
        let verdict = if is_closed { self.decide_closed(&locals, &body)? } else { None };
        Ok(Quantified::Done(verdict.map_or(whole, Formula::truth)))
    }

    fn is_choice(&self, item: &Formula, locals: &[Unknown]) -> bool {
        item.is_disjunction() && mentions_any(self.cx, item, locals)
    }

    /// Splits a disjunction without calls, so that the calls beside it get bound arguments. That is
    /// needless if the formula may still be asserted, and leave the choice to the search.
    pub(crate) fn split_finite_choice(
        &mut self,
        locals: &[Unknown],
        items: &[Formula],
        position: Position,
    ) -> Result<Option<Quantified>, Error> {
        let is_finite = |it: &Formula| self.is_choice(it, locals) && !it.anonymous().is_recursive();
        let Some(choice) = items.iter().position(is_finite) else { return Ok(None) };
        let whole = Formula::exists(locals.to_vec(), Formula::all(items.iter().cloned()));
        if position.is_positive && free_unknowns(self.cx, &whole).next().is_some() {
            return Ok(None);
        }
        self.split(locals, items, choice).map(Some)
    }

    fn split(
        &mut self,
        locals: &[Unknown],
        items: &[Formula],
        choice: usize,
    ) -> Result<Quantified, Error> {
        let mut others = items.to_vec();
        let chosen = others.remove(choice);
        let others = Formula::all(others);
        // To split k choices that have nothing to do with the rest would make 2^k cases.
        if let Some(holds) = self.decide_apart(locals, &chosen, &others)? {
            let rest = Formula::exists(locals.to_vec(), others);
            return Ok(Quantified::Split(if holds { rest } else { Formula::truth(false) }));
        }
        let mut cases = Vec::new();
        for disjunct in items[choice].disjuncts().unwrap_or_default() {
            let mut items = items.to_vec();
            items[choice] = disjunct;
            let case = Formula::exists(locals.to_vec(), Formula::all(items));
            cases.push(self.renamed(&case, &mut HashMap::new())?);
        }
        Ok(Quantified::Split(Formula::any(cases)))
    }

    /// Whether `item` can hold, if it has no calls and only locals that `others` do not mention.
    fn decide_apart(
        &mut self,
        locals: &[Unknown],
        item: &Formula,
        others: &Formula,
    ) -> Result<Option<bool>, Error> {
        let is_own = |local: &&Unknown| {
            let mentions = |formula| mentions_any(self.cx, formula, std::slice::from_ref(*local));
            mentions(item) && !mentions(others)
        };
        let own = Vec::from_iter(locals.iter().filter(is_own).cloned());
        let alone = Formula::exists(own.clone(), item.clone());
        if item.is_recursive() || free_unknowns(self.cx, &alone).next().is_some() {
            return Ok(None);
        }
        self.decide_closed(&own, item)
    }

    /// Whether some values of `locals` satisfy a `body` that has no other unknowns.
    fn decide_closed(&mut self, locals: &[Unknown], body: &Formula) -> Result<Option<bool>, Error> {
        let depth = self.cx.store().map_or(0, |store| store.search.depth);
        let steps = match body.is_recursive() {
            _ if self.cx.is_probing() => return Ok(None),
            true if self.is_out_of_fuel || depth >= MAX_RECURSIVE_PROOFS => return Ok(None),
            true => RECURSIVE_PROOF_STEPS,
            false => u64::MAX,
        };
        Ok(match self.prove(locals, body, &Term::NIL, steps)? {
            Proof::Found(_) => Some(true),
            Proof::Refuted => Some(false),
            Proof::Undecided => None,
        })
    }

    /// Searches for a witness of `body` and of what else constrains `unknowns`.
    pub(crate) fn prove(
        &mut self,
        unknowns: &[Unknown],
        body: &Formula,
        term: &Term,
        steps: u64,
    ) -> Result<Proof<Term>, Error> {
        let goals = self.goals;
        let walked =
            unknowns.iter().filter_map(|it| self.cx.walk(it.as_term()).as_unknown().cloned());
        let inner = locals_in(self.cx, body).into_iter().filter_map(|it| it.as_unknown().cloned());
        let unknowns: Vec<_> = walked.chain(inner).collect();
        let proof = self.cx.within(steps, |cx| {
            cx.prove(unknowns, term, |cx| {
                let search = &mut cx.store_mut().search;
                (search.depth, search.fewest) = (search.depth + 1, None);
                Simplifier::new(cx, goals).assert(body.clone(), Position::TOP)
            })
        });
        Ok(proof?.unwrap_or(Proof::Undecided))
    }

    /// A copy with new local unknowns, and with the values in `names` for other unknowns.
    pub(crate) fn renamed(
        &mut self,
        formula: &Formula,
        names: &mut HashMap<Term, Term>,
    ) -> Result<Formula, Error> {
        self.cx.tick()?;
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
        let call = |call: &Call| {
            Ok::<_, Error>(Rc::new(Call { args: terms(&call.args)?, ..call.clone() }))
        };
        let copy = match formula.kind() {
            Kind::Eq(left, right) => Formula::equation(term(left)?, term(right)?),
            Kind::Post(name, args) => Formula::new(Kind::Post(*name, terms(args)?)),
            Kind::Test(test, args) => Formula::test(*test, terms(args)?),
            Kind::Primitive(pending) => Formula::new(Kind::Primitive(Box::new(Pending {
                args: terms(&pending.args)?,
                env: env(&pending.env)?,
                ..Pending::clone(pending)
            }))),
            Kind::Call(inner) => Formula::new(Kind::Call(call(inner)?)),
            Kind::Deferred(host, scope, lineage) => {
                Formula::new(Kind::Deferred(host.clone(), Box::new(env(scope)?), lineage.clone()))
            }
            Kind::Unfolded(inner, body) => {
                let inner = call(inner)?;
                Formula::new(Kind::Unfolded(inner, deeper(|| self.renamed(body, names))?))
            }
            Kind::All(items) => Formula::all(
                items
                    .iter()
                    .map(|item| deeper(|| self.renamed(item, names)))
                    .collect::<Result<Vec<_>, _>>()?,
            ),
            Kind::Exists(locals, body) => {
                let new: Vec<_> = locals.iter().map(|_| self.cx.fresh()).collect();
                let old = locals.iter().map(|local| self.cx.walk(local.as_term()));
                names.extend(old.zip(new.iter().map(Term::from)));
                Formula::exists(new, deeper(|| self.renamed(body, names))?)
            }
        };
        Ok(copy.signed(formula.is_positive))
    }
}

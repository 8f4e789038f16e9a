//! Tells other domains the kinds that stored formulas leave to their unknowns.

use kanren_core::{Kinds, Outcome, Term, Unknown};

use crate::{
    formula::{Formula, Kind, Test},
    simplify::Simplifier,
    store::Note,
};

/// Unknowns, each with kinds that it must have.
pub(crate) type Demands = Vec<(Unknown, Kinds)>;

impl Simplifier<'_, '_> {
    /// What the conjuncts of a formula ask for at a glance.
    pub(crate) fn demands(&self, formula: &Formula) -> Demands {
        let (mut demands, mut pending) = (Vec::new(), vec![formula]);
        let mut demand = |term: &Term, kinds: Kinds| {
            demands.extend(self.cx.walk(term).as_unknown().map(|it| (it.clone(), kinds)));
        };
        // The kinds of an unknown are left out, since they may rest on the formula itself.
        let shown = |term: &Term| Kinds::of(&self.cx.walk(term));
        while let Some(formula) = pending.pop() {
            let signed = |kinds: Kinds| if formula.is_positive { kinds } else { !kinds };
            match (formula.kind(), formula.is_positive) {
                (Kind::All(items), true) => pending.extend(items),
                (Kind::Exists(_, body), true) => pending.push(body),
                (Kind::Eq(left, right), true) => {
                    demand(left, shown(right));
                    demand(right, shown(left));
                }
                (Kind::Test(Test::Type(it), args), _) => demand(&args[0], signed(it.kinds())),
                (Kind::Test(Test::List { .. }, args), true) => {
                    demand(&args[0], Kinds::NIL | Kinds::PAIR);
                }
                (Kind::Test(Test::Inside, args), true) => {
                    demand(&args[1], Kinds::COMPOUND | shown(&args[0]));
                }
                (Kind::Post(name, args), true)
                    if let ([term], Some(kinds)) = (&args[..], self.cx.kinds_of_type(*name)) =>
                {
                    demand(term, kinds);
                }
                _ => {}
            }
        }
        demands
    }

    /// What a disjunction of these cases asks for: something of the unknowns that each asks about.
    pub(crate) fn common_demands(&self, cases: &[Formula]) -> Demands {
        let mut common = cases.first().map(|first| self.demands(first)).unwrap_or_default();
        for case in cases.iter().skip(1) {
            if common.is_empty() {
                break;
            }
            let own = self.demands(case);
            common.retain_mut(|(unknown, kinds)| {
                let asked = own.iter().filter(|(other, _)| other == unknown);
                *kinds = *kinds | asked.fold(Kinds::ANY, |all, (_, one)| all & *one);
                *kinds != Kinds::ANY
            });
        }
        common
    }

    pub(crate) fn publish(&mut self, demands: &Demands) -> Outcome {
        for (unknown, kinds) in demands {
            if !self.cx.kinds(unknown.as_term()).is_within(*kinds) {
                self.mark_published(unknown);
                self.cx.restrict(unknown.as_term(), *kinds)?;
            }
        }
        Ok(())
    }

    pub(crate) fn mark_published(&mut self, unknown: &Unknown) {
        if self.cx.store().is_none_or(|store| !store.published.contains(unknown)) {
            self.cx.store_mut().published.insert_mut(unknown.clone());
            self.cx.watch(unknown, Note::Published);
        }
    }
}

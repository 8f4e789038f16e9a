//! Goals to formulas.

use kanren_core::{Error, Goal, GoalView, Symbol, Term, Unknown, Var, View, deeper, list};

use crate::{
    CONSTRAINT, NOTO,
    formula::{Env, Formula, Kind, Pending},
    interpreter::Interpreter,
    lineage::Lineage,
    primitive::PRIMITIVE,
    store::Cx,
};

struct Slot {
    var: Var,
    /// `None` until first used, so that a pattern can give it a value without a unification.
    value: Option<Term>,
    is_new_unknown: bool,
}

pub(crate) struct Instantiator<'a, 'cx> {
    cx: &'a mut Cx<'cx>,
    goals: &'a Interpreter,
    env: Env,
    slots: Vec<Slot>,
    lineage: Lineage,
    /// Whether some pattern has taken a pair apart.
    pub(crate) has_matched: bool,
}

impl<'a, 'cx> Instantiator<'a, 'cx> {
    pub(crate) fn new(cx: &'a mut Cx<'cx>, goals: &'a Interpreter, lineage: Lineage) -> Self {
        Self { cx, goals, env: Env::default(), slots: Vec::new(), lineage, has_matched: false }
    }

    pub(crate) fn with_env(self, env: Env) -> Self {
        Self { env, ..self }
    }

    pub(crate) fn with_params(mut self, params: &[Var], args: &[Term]) -> Self {
        let slots = params.iter().zip(args).map(|(&var, arg)| Slot {
            var,
            value: Some(arg.clone()),
            is_new_unknown: false,
        });
        self.slots.extend(slots);
        self
    }

    pub(crate) fn formula(&mut self, goal: &Goal) -> Result<Formula, Error> {
        self.conjunct(goal, self.slots.len())
    }

    /// The slots from `own` on belong to the conjunction that `goal` is part of. Only those may
    /// take a value from a pattern, because only for those is the equation unconditional.
    fn conjunct(&mut self, goal: &Goal, own: usize) -> Result<Formula, Error> {
        deeper(|| match goal.view() {
            GoalView::Eq(left, right) => self.equation(left, right, own),
            GoalView::Conj(goals) => {
                let mut items = Vec::with_capacity(goals.len());
                for goal in goals {
                    items.push(self.conjunct(goal, own)?);
                    if items.last().and_then(Formula::as_truth) == Some(false) {
                        return Ok(Formula::truth(false));
                    }
                }
                Ok(Formula::all(items))
            }
            GoalView::Disj(goals) => Ok(Formula::any(
                goals.iter().map(|goal| self.formula(goal)).collect::<Result<_, _>>()?,
            )),
            GoalView::Exist(vars, body) => self.exists(vars, body),
            GoalView::Suspend(body) => self.conjunct(body, own),
            GoalView::Call(relation, args) => {
                kanren_core::Arity::Exactly(relation.arity()).check(relation.name(), args.len())?;
                Ok(Formula::call(relation.clone(), self.terms(args)?, self.lineage.clone()))
            }
            GoalView::Post(name, args) if let Some(builtin) = self.goals.names.builtin(*name) => {
                let args = self.terms(args)?;
                builtin.formula(self.cx, &args)
            }
            GoalView::Post(name, args) if self.cx.can_post(*name) => {
                Ok(Formula::new(Kind::Post(*name, self.terms(args)?)))
            }
            GoalView::Post(name, args) => self.conjunct(&self.cx.expand(*name, args, None)?, own),
            GoalView::Apply(name, args, inner) => self.operator(*name, args, inner, own),
            GoalView::Project(terms, host) if terms.is_empty() => {
                let (env, lineage) = (self.capture().into(), self.lineage.clone().into());
                Ok(Formula::new(Kind::Deferred(host.clone(), env, lineage)))
            }
            // "For some new atom" and "for every new atom" are the same, so this holds under negation too.
            GoalView::Unique(term) => {
                let atom = self.cx.unique();
                self.equation(term, &atom, own)
            }
            GoalView::Facts(facts, args) => {
                let args = self.terms(args)?;
                let known: Vec<_> = args.iter().map(|arg| self.cx.walk(arg)).collect();
                let rows = facts
                    .candidates(&known)
                    .map(|row| Formula::new(Kind::Eq(list(&args), list(row))));
                Ok(Formula::any(rows.collect()))
            }
            other => Err(impure(other)),
        })
    }

    fn operator(
        &mut self,
        name: Symbol,
        args: &[Term],
        inner: &Goal,
        own: usize,
    ) -> Result<Formula, Error> {
        match (name.as_str(), inner.view(), args) {
            (CONSTRAINT, ..) => self.conjunct(inner, own),
            (NOTO, ..) => {
                self.lineage.negations += 1;
                let formula = self.formula(inner)?;
                self.lineage.negations -= 1;
                Ok(formula.negated())
            }
            (PRIMITIVE, GoalView::Project(terms, check), [name, uses_scope, identity])
                if let Some(name) = name.as_symbol() =>
            {
                let env = if *uses_scope == true.into() { self.capture() } else { Env::default() };
                Ok(Formula::new(Kind::Primitive(Box::new(Pending {
                    name,
                    args: self.terms(terms)?,
                    check: check.clone(),
                    identity: identity.clone(),
                    env,
                }))))
            }
            _ => self.conjunct(&self.cx.expand(name, args, Some(inner))?, own),
        }
    }

    fn exists(&mut self, vars: &[Var], body: &Goal) -> Result<Formula, Error> {
        let (own, lineage) = (self.slots.len(), self.lineage.clone());
        self.slots.extend(vars.iter().map(|&var| Slot { var, value: None, is_new_unknown: false }));
        let body = self.conjunct(body, own)?;
        self.lineage = lineage;
        let new = self.slots.drain(own..).filter(|slot| slot.is_new_unknown);
        let locals: Vec<Unknown> =
            new.filter_map(|slot| slot.value?.as_unknown().cloned()).collect();
        Ok(Formula::exists(locals, body))
    }

    fn unused_slot(&self, term: &Term, own: usize) -> Option<usize> {
        let var = term.as_var()?;
        self.slots
            .iter()
            .rposition(|slot| slot.var == var)
            .filter(|&slot| slot >= own && self.slots[slot].value.is_none())
    }

    /// Matches the side that has unused variables against the other. Besides sparing unknowns,
    /// that spares an occurs check over the rest of a long list.
    fn equation(&mut self, left: &Term, right: &Term, own: usize) -> Result<Formula, Error> {
        let is_pattern =
            |term: &Term| term.variables().any(|leaf| self.unused_slot(leaf, own).is_some());
        let Some((pattern, subject)) =
            [(right, left), (left, right)].into_iter().find(|(side, _)| is_pattern(side))
        else {
            return Ok(Formula::new(Kind::Eq(self.term(left)?, self.term(right)?)));
        };
        let mut pending = vec![(pattern, self.term(subject)?)];
        let mut equations = Vec::new();
        while let Some((pattern, subject)) = pending.pop() {
            let subject = self.cx.walk(&subject);
            match (
                self.unused_slot(pattern, own),
                pattern.as_pair().filter(|_| !pattern.is_ground()),
                subject.view(),
            ) {
                (Some(slot), ..) => self.slots[slot].value = Some(subject.clone()),
                (_, Some((head, tail)), View::Pair(first, rest)) => {
                    (self.has_matched, self.lineage) = (true, self.lineage.matched());
                    pending.extend([(tail, rest.clone()), (head, first.clone())]);
                }
                (_, Some(_), view) if !matches!(view, View::Unknown(_)) => {
                    return Ok(Formula::truth(false));
                }
                _ => equations.push(Formula::new(Kind::Eq(subject.clone(), self.term(pattern)?))),
            }
        }
        Ok(Formula::all(equations))
    }

    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Term>, Error> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Result<Term, Error> {
        let mut missing = None;
        let term =
            term.instantiate(|var| self.value(var).or_else(|| missing.replace(var).and(None)));
        missing.map_or(Ok(term), |var| Err(Error::OutOfScope { name: var.to_string() }))
    }

    fn value(&mut self, var: Var) -> Option<Term> {
        let Some(slot) = self.slots.iter_mut().rfind(|slot| slot.var == var) else {
            return self.env.get(var).cloned();
        };
        slot.is_new_unknown |= slot.value.is_none();
        Some(slot.value.get_or_insert_with(|| self.cx.fresh().into()).clone())
    }

    fn capture(&mut self) -> Env {
        let mut env = self.env.clone();
        for var in Vec::from_iter(self.slots.iter().map(|slot| slot.var)) {
            env.values.insert_mut(var, self.value(var).unwrap_or_default());
        }
        env
    }
}

fn impure(goal: &GoalView) -> Error {
    let name = match goal {
        GoalView::Ifa(_) => "conda",
        GoalView::Ifu(_) => "condu or onceo",
        GoalView::Project(..) => "project",
        GoalView::CopyTerm(..) => "copy-termo",
        GoalView::EqUnchecked(..) => "==-no-check",
        _ => "a goal that steers the search",
    };
    Error::constraint(CONSTRAINT, format!("{name} is impure, and cannot be part of a constraint"))
}

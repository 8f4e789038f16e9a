//! Values to try for an unknown that has infinitely many, in the search for a witness.

use hashbrown::{HashMap, HashSet};

use super::{Context, Domain, Engine, Supposition, Survey};
use crate::{
    error::{Arity, Error, Halt, Outcome},
    goal::{Goal, conj, disj_in_order, eq, raise},
    term::{Kinds, Term, Unknown, Walk, cons, list, sym},
};

/// How many of the atoms in the constraints are tried, unless they can all be.
const MAX_MENTIONED: usize = 12;

/// The kinds whose values that matter can all be listed. Constraints can tell unique atoms apart
/// only by equality, so one new atom stands for all that they do not mention.
const LISTABLE: Kinds = Kinds::NIL.union(Kinds::BOOL).union(Kinds::UNIQUE);

impl Engine<'_> {
    /// A value that no constraint mentions, of each of `kinds` that has many. Atoms come first.
    fn new_values(&mut self, kinds: Kinds) -> impl Iterator<Item = Term> + use<> {
        let atom = self.state.substitution.unique();
        let serial = atom.as_unique().unwrap_or_default().cast_signed();
        let name = move || format!("%guess{serial}");
        let infinite = [Kinds::SYMBOL, Kinds::INT, Kinds::STRING, Kinds::UNIQUE, Kinds::PAIR];
        let float = (!kinds.meets(Kinds::INT)).then_some(Kinds::FLOAT);
        let wanted = infinite.into_iter().chain(float).filter(move |it| it.meets(kinds));
        wanted.map(move |kind| match kind {
            Kinds::SYMBOL => sym(&name()),
            Kinds::INT => (serial << 16).into(),
            Kinds::STRING => name().into(),
            Kinds::UNIQUE => atom.clone(),
            Kinds::PAIR => cons(sym(&name()), serial << 16),
            _ => (serial as f64 + 0.5).into(),
        })
    }

    /// `term` with a value of a right kind for each unknown, new if there is one.
    pub(super) fn completed(&mut self, term: &Term) -> Result<Term, Error> {
        let term = self.state.substitution.walk_all(term)?;
        let mut values = HashMap::new();
        for leaf in term.variables() {
            let value = self.new_values(self.kinds(leaf)).next().unwrap_or_default();
            values.entry(leaf).or_insert(value);
        }
        Ok(term.substitute(|leaf| values.get(leaf).cloned()))
    }

    /// The likely values of an unknown with firm constraints, best first.
    fn candidates(&mut self, unknown: &Unknown, survey: &Survey) -> Vec<Term> {
        let kinds = self.kinds(unknown.as_term());
        let mut values = Vec::from_iter(self.new_values(kinds));
        let most = if kinds.is_within(LISTABLE) { usize::MAX } else { MAX_MENTIONED };
        let (unique, plain): (Vec<_>, Vec<_>) =
            survey.atoms().partition(|atom| atom.as_unique().is_some());
        let fits = |atom: &&&Term| Kinds::of(atom).meets(kinds);
        values.extend(unique.iter().chain(&plain).filter(fits).take(most).copied().cloned());
        values.extend([Term::NIL, true.into(), false.into(), 0.into(), 1.into(), 'a'.into()]);
        let numbers = plain.iter().filter_map(|atom| atom.as_int()).take(MAX_MENTIONED / 2);
        values.extend(
            numbers.flat_map(|n| [n.saturating_add(1), n.saturating_sub(1)].map(Term::from)),
        );
        // Only a term that holds a unique atom changes when those are swapped.
        let new = self.state.substitution.unique();
        for &atom in unique.iter().take(MAX_MENTIONED / 2) {
            values.extend([cons(atom, &new), list([atom, &new])]);
        }
        values.push(list([&new]));
        let mut seen = HashSet::new();
        values.retain(|value| Kinds::of(value).meets(kinds) && seen.insert(value.clone()));
        values
    }

    /// Whether each unknown with limited kinds has a value that suits the domains which may never
    /// have heard of kinds: one that asks for a positive number does not know of `symbolo`.
    pub(super) fn suits_strangers(&mut self) -> Outcome<bool> {
        if !self.strangers().contains(&true) {
            return Ok(true);
        }
        let strangers = self.strangers().to_vec();
        let limited = self.open_lists(true).filter(|list| list.kinds() != Kinds::ANY);
        let shared = limited.filter_map(|list| {
            let mut watches = list.iter_all().filter(|watch| !self.state.is_spent(watch));
            watches.find(|watch| strangers[watch.domain()]).map(|watch| watch.unknown.clone())
        });
        let shared = Vec::from_iter(shared);
        let survey = if shared.is_empty() { return Ok(true) } else { self.survey()? };
        'unknowns: for unknown in shared {
            for value in self.candidates(&unknown, &survey) {
                let (outcome, _) = self.aside(self.work.mode, |mut engine| {
                    engine.unify(unknown.as_term(), &value).and_then(|()| engine.settle())
                });
                match outcome {
                    Ok(()) => continue 'unknowns,
                    Err(Halt::Error(error)) if matches!(*error, Error::Stopped(_)) => {
                        return Err(Halt::Error(error));
                    }
                    // The program never gave the domain this value, so its error is only a refusal.
                    Err(_) => {}
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}

impl<D: Domain> Context<'_, D> {
    /// Has the search for a witness go on with a guess for some of `unknowns`. This is for
    /// [`Domain::verify`], which is called again after each guess.
    ///
    /// It tries new values, and those that the constraints mention. If they all fail, that refutes
    /// the branch only where no other value could do better.
    ///
    /// # Errors
    /// Those of a [survey](Self::survey).
    pub fn defer_guess(&mut self, unknowns: &[Unknown]) -> Outcome {
        let Some(first) = unknowns.first() else { return Ok(()) };
        let survey = self.survey()?;
        let (mut seen, mut goals) = (HashSet::new(), Vec::new());
        for unknown in unknowns.iter().filter(|it| !survey.is_firm(it) && seen.insert(*it)) {
            let kinds = self.kinds(unknown.as_term());
            goals.extend(self.engine.new_values(kinds).next().map(|value| eq(unknown, value)));
        }
        if goals.is_empty() {
            let values = self.engine.candidates(first, &survey);
            let kinds = self.kinds(first.as_term());
            let likely = values.iter().map(|value| eq(first, value));
            let rest = (!kinds.is_within(LISTABLE)).then(|| raise(Error::Undecided));
            goals.push(disj_in_order(likely.chain(rest)));
        }
        self.engine.work.mode.has_guessed = true;
        self.defer(conj(goals));
        Ok(())
    }

    /// The goal that `term` is an extension term of one of `kinds`, with new unknowns as its
    /// arguments and new atoms for those that it [binds](crate::Parts::binding). It covers every such
    /// term, or else ends in [`Error::Undecided`], so it is for the search for a witness.
    ///
    /// # Errors
    /// Those of [`parts`](Self::parts).
    pub fn any_extension(&mut self, term: &Term, kinds: Kinds) -> Result<Goal, Error> {
        let (mut cases, mut is_exhaustive) = (Vec::new(), true);
        for (tag, arity) in self.engine.links.extensions_among(kinds) {
            let (Arity::Exactly(count) | Arity::AtLeast(count)) = arity;
            is_exhaustive &= arity == Arity::Exactly(count);
            let shape = Term::extension(tag, Vec::from_iter((0..count).map(|_| self.fresh())));
            let bound = self.parts(&shape)?.bound().to_vec();
            let names = bound.iter().map(|name| eq(name, self.engine.state.substitution.unique()));
            cases.push(conj(Vec::from_iter(names.chain([eq(term, shape)]))));
        }
        cases.extend((!is_exhaustive).then(|| raise(Error::Undecided)));
        Ok(disj_in_order(cases))
    }

    /// Binds an unbound `term` to the first value that no domain refutes, and settles. It tries
    /// `likely`, then a new value of each kind. This is for [`Domain::verify`], in a supposition.
    /// [`defer_guess`](Self::defer_guess) decides more, because it can take a guess back.
    ///
    /// # Errors
    /// Fails if all are refuted, which proves nothing.
    pub fn guess(&mut self, term: &Term, likely: &[Term]) -> Outcome {
        let new = self.engine.new_values(Kinds::ANY).chain([Term::NIL, true.into(), false.into()]);
        for value in likely.iter().cloned().chain(new) {
            if self.suppose(|cx| cx.unify(term, &value))? != Supposition::Refuted {
                self.unify(term, &value)?;
                return self.settle();
            }
        }
        Err(Halt::Fail)
    }
}

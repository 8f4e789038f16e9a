//! What a type, `listo` or `presento` comes to in the current branch.

use kanren_core::{Error, Kinds, Supposition, Term, Unknown, View, cons};

use crate::{
    formula::{Formula, Test},
    simplify::{Position, Simplifier},
};

/// A list that cannot be empty is shown as a pair. If nothing ends it, that must stop somewhere.
const MAX_EXPANSIONS: u8 = 3;

impl Simplifier<'_, '_> {
    /// The kinds of `term`, as far as they may be used for a change that `strengthens` the
    /// constraint or does not. See [`Store::published`](crate::store::Store::published).
    fn usable_kinds(&self, term: &Term, strengthens: bool) -> Kinds {
        let is_published = |unknown: &Unknown| {
            self.cx.store().is_some_and(|store| store.published.contains(unknown))
        };
        match self.cx.walk(term).as_unknown() {
            Some(unknown) if !strengthens && is_published(unknown) => Kinds::ANY,
            _ => self.cx.kinds(term),
        }
    }

    /// Whether `term` has one of the `wanted` kinds, if that is settled.
    pub(crate) fn has_kind(&self, term: &Term, wanted: Kinds, position: Position) -> Option<bool> {
        let verdict = match Supposition::of_kinds(self.cx.kinds(term), wanted) {
            Supposition::Open => return None,
            decided => decided == Supposition::Entailed,
        };
        let usable = self.usable_kinds(term, verdict != position.is_positive);
        (Supposition::of_kinds(usable, wanted) != Supposition::Open).then_some(verdict)
    }

    /// `None` if it stays as it is.
    pub(crate) fn test(
        &mut self,
        test: Test,
        args: &[Term],
        position: Position,
    ) -> Result<Option<Formula>, Error> {
        match test {
            Test::Type(wanted) => {
                Ok(self.has_kind(&args[0], wanted.kinds(), position).map(Formula::truth))
            }
            Test::List { expansions } => self.list(&args[0], expansions, position).map(Some),
            Test::Inside => self.inside(&self.cx.walk(&args[0]), &self.cx.walk(&args[1]), position),
        }
    }

    fn list(&mut self, list: &Term, expansions: u8, position: Position) -> Result<Formula, Error> {
        let mut end = self.cx.walk(list);
        while let Some((_, tail)) = end.as_pair() {
            self.cx.tick()?;
            self.matches += 1;
            end = self.cx.walk(tail);
        }
        let is_empty = Formula::equation(end.clone(), Term::NIL);
        if !self.usable_kinds(&end, position.is_positive).meets(Kinds::PAIR) {
            return self.simplify(&is_empty, position);
        }
        // An answer shows a list by its two cases if it is negated, or if only one is left.
        let shows_cases = self.is_reviewing
            && position.unfolds
            && expansions < MAX_EXPANSIONS
            && !self.cx.is_supposing();
        if shows_cases
            && (!position.is_positive || self.simplify(&is_empty, position)?.as_truth().is_some())
        {
            let halves = [self.cx.fresh(), self.cx.fresh()];
            let rest = Formula::test(Test::List { expansions: expansions + 1 }, [&halves[1]]);
            let is_pair = Formula::equation(end, cons(&halves[0], &halves[1]));
            let longer = Formula::exists(halves.into(), Formula::all([is_pair, rest]));
            return self.simplify(&Formula::any(vec![is_empty, longer]), position.shallow());
        }
        Ok(Formula::test(Test::List { expansions }, [end]))
    }

    /// Whether an `absento` of the very same terms is stored, here or in another domain.
    fn is_known_outside(&mut self, needle: &Term, unknown: &Unknown) -> Result<bool, Error> {
        if !self.cx.can_post(self.goals.names.absento) {
            return Ok(self.has_outside(needle, unknown));
        }
        let args = [needle.clone(), unknown.into()];
        Ok(!self.cx.is_supposing()
            && self.cx.is_watched_elsewhere(unknown)
            && self.cx.decide(self.goals.names.absento, &args)? == Supposition::Entailed)
    }

    fn inside(
        &mut self,
        needle: &Term,
        term: &Term,
        position: Position,
    ) -> Result<Option<Formula>, Error> {
        let is_it = |part: &Term| Formula::equation(part.clone(), needle.clone());
        if let Some(unknown) = term.as_unknown() {
            // No term is inside one of its own parts.
            if self.cx.unknowns(needle).any(|inner| inner == unknown) {
                return Ok(Some(Formula::truth(needle.is(term))));
            }
            if position.is_positive && self.is_known_outside(needle, unknown)? {
                return Ok(Some(Formula::truth(false)));
            }
            let is_atom = !self.usable_kinds(term, position.is_positive).meets(Kinds::COMPOUND);
            return is_atom.then(|| self.simplify(&is_it(term), position)).transpose();
        }
        let is_atom = !Kinds::of(needle).meets(Kinds::COMPOUND);
        let inside = |needle: &Term, part: &Term| Formula::test(Test::Inside, [needle, part]);
        let mut cases = Vec::new();
        for part in self.cx.subterms(term) {
            self.cx.tick()?;
            match part.view() {
                View::Extension(..) => {
                    // Its domain says what is inside, so the term is opened one layer at a time.
                    let parts = self.cx.parts(term)?;
                    let is_free = parts.bound().iter().map(|atom| inside(atom, needle).negated());
                    let within = parts.terms().iter().map(|part| inside(needle, part)).collect();
                    let within =
                        Formula::all(Vec::from_iter(is_free.chain([Formula::any(within)])));
                    cases = vec![is_it(term), within];
                    break;
                }
                View::Unknown(_) => cases.push(inside(needle, part)),
                _ if part.is(needle) => return Ok(Some(Formula::truth(true))),
                _ if is_atom => {}
                _ => cases.push(is_it(part)),
            }
        }
        self.matches += 1;
        self.simplify(&Formula::any(cases), position).map(Some)
    }
}

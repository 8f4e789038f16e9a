//! The usual triangular substitutions, and unification with the occurs check over any of them.

use kanren::Term;

pub(super) trait Substitution: Clone + Default {
    fn get(&self, var: &Term) -> Option<&Term>;
    fn bind(&mut self, var: Term, value: Term);
    fn note_birth(&mut self, _var: &Term) {}

    fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(value) = is_var(term).then(|| self.get(term)).flatten() {
            term = value;
        }
        term
    }

    fn walk_all(&self, term: &Term) -> Term {
        let term = self.walk(term);
        term.as_pair().map_or_else(
            || term.clone(),
            |(head, tail)| kanren::cons(self.walk_all(head), self.walk_all(tail)),
        )
    }

    /// Like the core's, it skips a term that is ground as written.
    fn occurs(&self, var: &Term, term: &Term) -> bool {
        let term = self.walk(term);
        let is_inside = |(head, tail)| self.occurs(var, head) || self.occurs(var, tail);
        term.is(var) || (!term.is_ground() && term.as_pair().is_some_and(is_inside))
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.walk(left).clone(), self.walk(right).clone());
        if left.is(&right) {
            return true;
        } else if let Some((a, b)) = left.as_pair().zip(right.as_pair()) {
            return self.unify(a.0, b.0) && self.unify(a.1, b.1);
        }
        let (var, value) = if is_var(&left) { (left, right) } else { (right, left) };
        let can_bind = is_var(&var) && !self.occurs(&var, &value);
        if can_bind {
            self.bind(var, value);
        }
        can_bind
    }
}

fn is_var(term: &Term) -> bool {
    term.as_pair().is_none() && !term.is_ground()
}

/// With `BIRTHS`, a new variable is bound to itself, where a search for it can stop.
/// With `RHS`, the search also stops where the variable is a value, for it was unbound then.
#[derive(Clone, Default)]
pub(super) struct List<const BIRTHS: bool, const RHS: bool>(rpds::List<(Term, Term)>);

impl<const BIRTHS: bool, const RHS: bool> Substitution for List<BIRTHS, RHS> {
    fn get(&self, var: &Term) -> Option<&Term> {
        let (_, value) =
            self.0.iter().find(|(bound, value)| bound.is(var) || (RHS && value.is(var)))?;
        (!value.is(var)).then_some(value)
    }

    fn bind(&mut self, var: Term, value: Term) {
        self.0.push_front_mut((var, value));
    }

    fn note_birth(&mut self, var: &Term) {
        if BIRTHS {
            self.bind(var.clone(), var.clone());
        }
    }
}

pub(super) type HashTrie = rpds::HashTrieMap<Term, Term>;

impl Substitution for HashTrie {
    fn get(&self, var: &Term) -> Option<&Term> {
        HashTrie::get(self, var)
    }

    fn bind(&mut self, var: Term, value: Term) {
        self.insert_mut(var, value);
    }
}

//! The values of the variables that a goal built at run time may use.

use std::fmt;

use rpds::HashTrieMap;

use crate::{
    error::Error,
    term::{Term, Var, Walk},
    trie::Trie,
};

/// Cloning takes constant time.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    values: HashTrieMap<Var, Term>,
    /// By the index of an unknown, the first variable that stood for it. That may stand for
    /// something else by now.
    names: Trie<Option<Var>, 8>,
}

impl Scope {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn get(&self, var: Var) -> Option<&Term> {
        self.values.get(&var)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Term> {
        self.values.values()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.size()
    }

    pub(crate) fn insert(&mut self, var: Var, value: Term) {
        if let Some(unknown) = value.as_unknown().filter(|_| self.known_name(&value).is_none()) {
            *self.names.entry(unknown.index()) = Some(var);
        }
        self.values.insert_mut(var, value);
    }

    /// `term` with the values of its variables.
    pub(crate) fn instantiate(&self, term: &Term) -> Result<Term, Error> {
        let mut missing = None;
        let value = term.instantiate(|var| {
            missing = missing.or(self.get(var).is_none().then_some(var));
            self.get(var).cloned()
        });
        missing.map_or(Ok(value), |var| Err(Error::out_of_scope(var)))
    }

    /// The values of `terms` with variables in place of their unknowns, so that none can escape into
    /// another search, and a scope that has those variables.
    pub(crate) fn for_host(
        &self,
        terms: &[Term],
        bindings: &impl Walk,
    ) -> Result<(Self, Vec<Term>), Error> {
        let mut scope = self.clone();
        for var in terms.iter().flat_map(Term::variables).filter_map(Term::as_var) {
            self.get(var).inspect(|value| scope.insert(var, bindings.walk(value).clone()));
        }
        let values = terms.iter().map(|term| scope.named(&self.instantiate(term)?, bindings));
        let values = values.collect::<Result<_, _>>()?;
        Ok((scope, values))
    }

    /// The value of `term` with a variable for each unknown. One that has a name already keeps it,
    /// so that a host can recognise its own variables.
    pub(crate) fn named(&mut self, term: &Term, bindings: &impl Walk) -> Result<Term, Error> {
        Ok(bindings.rewrite(term, |leaf| Some(self.name(leaf).into()))?)
    }

    fn known_name(&self, unknown: &Term) -> Option<Var> {
        let var = (*self.names.get(unknown.as_unknown()?.index())?)?;
        self.get(var).is_some_and(|value| value == unknown).then_some(var)
    }

    /// A variable that stands for the unknown, which is added if there is none.
    fn name(&mut self, unknown: &Term) -> Var {
        self.known_name(unknown).unwrap_or_else(|| {
            let var = Var::new();
            self.insert(var, unknown.clone());
            var
        })
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(&self.values).finish()
    }
}

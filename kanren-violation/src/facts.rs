//! What a predicate may look at.

use std::{cell::RefCell, fmt, rc::Rc};

use kanren_core::{Error, Hypothesis, Symbol, Term};
use kanren_tree::Candidate;

type Args = Rc<[Term]>;

/// One posted constraint.
#[derive(Clone, Debug)]
pub(crate) struct Posted {
    /// Its position among the system's relations.
    pub(crate) relation: usize,
    pub(crate) args: Args,
}

/// The constraints under examination, by relation.
pub(crate) struct Table {
    relations: Vec<(Symbol, usize, Vec<Args>)>,
    /// Predicates only say yes or no, so an error waits here until they have returned.
    error: RefCell<Option<Error>>,
}

impl Table {
    pub(crate) fn new<'a>(
        relations: impl Iterator<Item = (Symbol, usize)>,
        posted: impl Iterator<Item = &'a Posted>,
    ) -> Self {
        let mut relations: Vec<_> =
            relations.map(|(name, arity)| (name, arity, Vec::new())).collect();
        posted.for_each(|posted| relations[posted.relation].2.push(posted.args.clone()));
        Self { relations, error: RefCell::default() }
    }

    /// Runs `examine` on these constraints under `bindings`.
    pub(crate) fn examine<T>(
        &self,
        bindings: Hypothesis<'_>,
        examine: impl FnOnce(&Store<'_>) -> T,
    ) -> Result<T, Error> {
        let result = examine(&Store { table: self, bindings });
        self.error.take().map_or(Ok(result), Err)
    }

    fn or_default<T: Default>(&self, result: Result<T, Error>) -> T {
        result.unwrap_or_else(|error| {
            self.error.borrow_mut().get_or_insert(error);
            T::default()
        })
    }
}

/// The posted constraints and the substitution.
pub struct Store<'a> {
    table: &'a Table,
    bindings: Hypothesis<'a>,
}

impl<'a> Store<'a> {
    /// The arguments of each posted constraint of one relation, as they were written.
    /// A name or a number of arguments that the system does not have ends the search with an error.
    pub fn posted<const N: usize>(
        &self,
        name: &str,
    ) -> impl Iterator<Item = &'a [Term; N]> + use<'a, N> {
        let found = self
            .table
            .relations
            .iter()
            .find(|(known, arity, _)| known.as_str() == name && *arity == N);
        let missing = || {
            Error::constraint(
                name,
                format!(
                    "a rule asks for this relation with {N} arguments, but the system has none such"
                ),
            )
        };
        let posted =
            self.table.or_default(found.map(|(_, _, posted)| &posted[..]).ok_or_else(missing));
        posted.iter().filter_map(|args| args[..].try_into().ok())
    }

    /// Whether the one-argument relation `name` was posted on a term that is the [same](Self::same) as `term`.
    pub fn is_posted_on(&self, name: &str, term: &Term) -> bool {
        self.posted(name).any(|[other]| self.same(other, term))
    }

    /// Follows bindings until the term is not a bound unknown.
    pub fn walk<'t>(&'t self, term: &'t Term) -> &'t Term {
        self.bindings.walk(term)
    }

    /// Whether `term` is bound, to something that fails `test`.
    pub fn is_bound_but_not(&self, term: &Term, test: impl FnOnce(&Term) -> bool) -> bool {
        let term = self.walk(term);
        term.as_unknown().is_none() && !test(term)
    }

    /// The walked last tail of a list: the paper's `walk-to-end`.
    pub fn walk_to_end<'t>(&'t self, list: &'t Term) -> &'t Term {
        let tail = |term: &'t Term| term.as_pair().map(|(_, tail)| self.walk(tail));
        // A second, slower walker meets the first if `eq_unchecked` has made the list a cycle.
        let (mut end, mut behind, mut moves) = (self.walk(list), self.walk(list), false);
        while let Some(next) = tail(end).filter(|next| !next.is(behind)) {
            (end, behind, moves) = (next, tail(behind).filter(|_| moves).unwrap_or(behind), !moves);
        }
        end
    }

    /// Whether two terms are equal under the substitution: the paper's `same-s?`.
    pub fn same(&self, left: &Term, right: &Term) -> bool {
        self.table.or_default(self.bindings.holds(left, right))
    }

    /// Whether `part` is the same as `whole` or as a term inside it: the paper's `mem?`.
    pub fn is_inside(&self, part: &Term, whole: &Term) -> bool {
        self.table.or_default(kanren_tree::is_inside(&self.bindings, part, whole))
    }

    /// Whether `needle` would be inside `whole` if it were inside the value of `unknown`.
    pub(crate) fn has_place(&self, needle: &Term, whole: &Term, unknown: &Term) -> bool {
        let candidates =
            self.table.or_default(kanren_tree::candidates(&self.bindings, needle, whole));
        candidates
            .iter()
            .any(|candidate| matches!(candidate, Candidate::Subterm(it) if it.is(unknown)))
    }

    /// The same constraints with two terms unified, unless they cannot be.
    pub fn suppose(&self, left: &Term, right: &Term) -> Option<Self> {
        let bindings = self.table.or_default(self.bindings.assume(left, right))?;
        Some(Self { table: self.table, bindings })
    }
}

impl fmt::Debug for Store<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(self.table.relations.iter().map(|(name, _, posted)| (name, posted)))
            .finish()
    }
}

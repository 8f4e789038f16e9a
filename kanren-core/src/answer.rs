//! Answers: a term and the constraints that remain on it, as data.

use std::fmt;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    goal::{Goal, conj, eq, exist, post, unique},
    term::{Symbol, Term, Var, cons, list},
};

/// One answer of a query.
///
/// Its variables are numbered from the left of the term, then those that only constraints mention.
/// It prints as the term alone, or as `(term (group item ...) ...)` when constraints remain.
///
/// ```
/// let answer = kanren_core::Solver::default().run(|q| kanren_core::eq(q, 7)).next().unwrap()?;
/// assert_eq!((answer.term().as_int(), answer.constraints().len()), (Some(7), 0));
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Answer {
    term: Term,
    constraints: Box<[Residual]>,
    is_proven: bool,
}

impl Answer {
    pub(crate) fn new(term: Term, mut constraints: Vec<Residual>) -> Self {
        constraints.sort_by_cached_key(|residual| {
            let item = residual.item.with_vars_as_symbols();
            let rank = (residual.rank.is_none(), residual.rank);
            (rank, residual.group, item, residual.name, residual.args.clone())
        });
        constraints.dedup();
        Self { term, constraints: constraints.into(), is_proven: true }
    }

    #[inline]
    pub(crate) fn unconstrained(term: Term) -> Self {
        Self { term, constraints: Box::default(), is_proven: true }
    }

    pub(crate) fn unproven(self) -> Self {
        Self { is_proven: false, ..self }
    }

    /// The answer with each term changed, starting with its own.
    pub(crate) fn map_terms<E>(
        &self,
        mut change: impl FnMut(&Term) -> Result<Term, E>,
    ) -> Result<Self, E> {
        let (term, mut constraints) = (change(&self.term)?, self.constraints.to_vec());
        for term in constraints.iter_mut().flat_map(Residual::terms_mut) {
            *term = change(term)?;
        }
        Ok(Self { is_proven: self.is_proven, ..Self::new(term, constraints) })
    }

    /// Whether the answer is known to have a solution.
    ///
    /// It is not if the search for a [witness](crate::Domain::witness) neither found one nor refuted
    /// the constraints, as can happen with a recursive relation under `constraint`. The answer then
    /// keeps all its constraints, even those that are not connected to its term.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }

    /// The value of the query's variable, or the list of their values.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The constraints that remain, in the order in which they print.
    pub fn constraints(&self) -> &[Residual] {
        &self.constraints
    }

    /// The goal that `target` is an instance of this answer, constraints included.
    ///
    /// ```
    /// use kanren_core::{Solver, cons, conj, eq, fresh};
    ///
    /// let solver = Solver::default();
    /// let twins = solver.run(|q| fresh!(|x| eq(q, cons(x, x)))).next().unwrap()?;
    /// assert_eq!(solver.run(|_| twins.to_goal(cons(1, 1))).into_vec()?.len(), 1);
    /// assert_eq!(solver.run(|_| twins.to_goal(cons(1, 2))).into_vec()?.len(), 0);
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    pub fn to_goal(&self, target: impl Into<Term>) -> Goal {
        self.instance(target.into(), 0)
    }

    /// The first `given` unique atoms come from `target`. The others are new.
    pub(crate) fn instance(&self, target: Term, given: usize) -> Goal {
        let mut vars = IndexMap::<Term, Var, DefaultHashBuilder>::default();
        let mut rename = |term: &Term| {
            term.rename(|name| Some(Term::from(*vars.entry(name.clone()).or_insert_with(Var::new))))
        };
        let mut goals = vec![eq(target, rename(&self.term))];
        for residual in &self.constraints {
            goals.push(post(residual.name, residual.args.iter().map(&mut rename)));
        }
        let new_atoms = vars
            .iter()
            .filter(|(name, _)| name.as_unique().is_some_and(|number| number >= given as u64));
        let goals: Vec<_> = new_atoms.map(|(_, var)| unique(var)).chain(goals).collect();
        exist(vars.into_values(), conj(goals))
    }

    /// The answer as a Scheme miniKanren returns it: what it prints as, with `_.0` a symbol.
    pub fn to_datum(&self) -> Term {
        if self.term.is_nameless() && self.constraints.is_empty() {
            return self.term.clone();
        }
        self.printed().with_vars_as_symbols()
    }

    fn printed(&self) -> Term {
        if self.constraints.is_empty() {
            return self.term.clone();
        }
        let (definitions, others): (Vec<_>, Vec<_>) =
            self.constraints.iter().partition(|r| r.defines);
        let groups = others.chunk_by(|a, b| a.group == b.group);
        // Two constraints can print alike, as two checks with one name do.
        let items = |group: &[&Residual]| {
            list(group.chunk_by(|a, b| a.item == b.item).map(|alike| &alike[0].item))
        };
        let groups = groups.map(|group| cons(group[0].group, items(group)));
        let printed =
            if others.is_empty() { self.term.clone() } else { cons(&self.term, list(groups)) };
        let items: HashMap<_, _> =
            definitions.iter().filter_map(|r| Some((r.args.first()?, &r.item))).collect();
        if items.is_empty() {
            printed
        } else {
            printed.substitute(|var| items.get(var).copied().cloned())
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.printed().fmt(f)
    }
}

/// A constraint that remains in an answer: a name and arguments to post, and how it prints.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[must_use]
pub struct Residual {
    name: Symbol,
    args: Vec<Term>,
    group: Symbol,
    item: Term,
    rank: Option<u8>,
    defines: bool,
}

impl Residual {
    /// The constraint `name` on `args`. It prints in the group `name`, as its only argument or
    /// else as the list of them.
    pub fn new(name: impl Into<Symbol>, args: impl IntoIterator<Item: Into<Term>>) -> Self {
        let name = name.into();
        let args: Vec<Term> = args.into_iter().map(Into::into).collect();
        let item = if let [only] = &args[..] { only.clone() } else { list(&args) };
        Self { name, args, group: name, item, rank: None, defines: false }
    }

    /// Prints it in another group.
    pub fn in_group(self, group: impl Into<Symbol>) -> Self {
        Self { group: group.into(), ..self }
    }

    /// Prints it as `item`, which must have no unknowns but those of the arguments.
    pub fn printed_as(self, item: impl Into<Term>) -> Self {
        Self { item: item.into(), ..self }
    }

    /// Keeps how it prints, but posts another constraint, which must mention the same unknowns.
    pub fn posted_as(
        self,
        name: impl Into<Symbol>,
        args: impl IntoIterator<Item: Into<Term>>,
    ) -> Self {
        Self { name: name.into(), args: args.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes it the definition of its first argument, an unknown that it does not restrict
    /// otherwise. It then prints in place of that unknown, and is left out if nothing mentions that.
    pub fn in_place(self) -> Self {
        Self { defines: true, ..self }
    }

    /// Prints its group by `rank`, before the groups that have none and go by name.
    pub fn ranked(self, rank: u8) -> Self {
        Self { rank: Some(rank), ..self }
    }

    /// The name to post.
    pub fn name(&self) -> Symbol {
        self.name
    }

    /// The arguments to post.
    pub fn args(&self) -> &[Term] {
        &self.args
    }

    pub(crate) fn defined(&self) -> Option<&Term> {
        self.args.first().filter(|_| self.defines)
    }

    pub(crate) fn item(&self) -> &Term {
        &self.item
    }

    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.args.iter_mut().chain([&mut self.item])
    }
}

const VERSION: u32 = 1;

/// Marks an unproven answer in its version. A format without names of fields, such as postcard,
/// could not tell a further field from the data that follows an answer without it.
const UNPROVEN_BIT: u32 = 1 << 16;

/// An answer in a format that names its fields.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Answer")]
struct Named<T, C> {
    version: u32,
    term: T,
    constraints: C,
    /// Written only if it is false.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proven: Option<bool>,
}

/// An answer in any other format.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Answer")]
struct Compact<T, C> {
    version: u32,
    term: T,
    constraints: C,
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { term, constraints, is_proven } = self;
        if serializer.is_human_readable() {
            let proven = (!is_proven).then_some(false);
            Named { version: VERSION, term, constraints, proven }.serialize(serializer)
        } else {
            let version = if *is_proven { VERSION } else { VERSION | UNPROVEN_BIT };
            Compact { version, term, constraints }.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Answer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Named { version, term, constraints, proven } = if deserializer.is_human_readable() {
            Named::deserialize(deserializer)?
        } else {
            let Compact { version, term, constraints } = Compact::deserialize(deserializer)?;
            let proven = Some(version & UNPROVEN_BIT == 0);
            Named { version: version & !UNPROVEN_BIT, term, constraints, proven }
        };
        if version != VERSION {
            return Err(de::Error::custom(format!(
                "the answer has format version {version}, and this release reads {VERSION}"
            )));
        }
        Ok(Self { term, constraints, is_proven: proven.unwrap_or(true) })
    }
}

//! Relations that are given by their rows.

use std::{
    cell::RefCell,
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    rc::Rc,
};

use hashbrown::{DefaultHashBuilder, HashMap};

use super::{Goal, GoalView, disj, eq};
use crate::{
    error::{Arity, Error},
    term::{Symbol, Term, Walk},
};

/// A relation given by ground rows. Cloning is cheap.
///
/// A call looks only at the rows that agree with its ground arguments, in their order. The index
/// for each combination of ground arguments is built when it is first needed.
///
/// ```
/// use kanren_core::{Facts, Solver};
///
/// let successor = Facts::new("successor", 2, (0..100_000).map(|n| [n, n + 1]))?;
/// let mut answers = Solver::default().run(|q| successor.call([q.into(), kanren_core::Term::from(777)]));
/// assert_eq!(answers.next().unwrap()?.to_string(), "776");
/// assert!(answers.stats().steps < 10);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Facts(Rc<Rows>);

struct Rows {
    name: Symbol,
    arity: usize,
    count: usize,
    cells: Vec<Term>,
    hasher: DefaultHashBuilder,
    /// By the set of columns that they are on, as bits.
    indexes: RefCell<Vec<(u64, Rc<Index>)>>,
}

/// Chains of the rows whose keys hash alike. The number of rows ends a chain.
struct Index {
    first: HashMap<u64, usize>,
    next: Vec<usize>,
}

impl Facts {
    /// Collects the rows.
    ///
    /// # Errors
    /// If a row does not have `arity` terms, or has a variable.
    pub fn new(
        name: &str,
        arity: usize,
        rows: impl IntoIterator<Item: IntoIterator<Item: Into<Term>>>,
    ) -> Result<Self, Error> {
        let (mut cells, mut count) = (Vec::<Term>::new(), 0);
        for row in rows {
            cells.extend(row.into_iter().map(Into::into));
            let row = &cells[count * arity..];
            count += 1;
            if row.len() != arity || !row.iter().all(Term::is_ground) {
                let problem =
                    format!("row {count} must be {arity} ground terms, but is {}", Term::from(row));
                return Err(Error::constraint(name, problem));
            }
        }
        let (hasher, indexes) = Default::default();
        Ok(Self(Rc::new(Rows { name: name.into(), arity, count, cells, hasher, indexes })))
    }

    /// The name, for messages.
    pub fn name(&self) -> Symbol {
        self.0.name
    }

    /// The number of columns.
    pub fn arity(&self) -> usize {
        self.0.arity
    }

    /// The goal that `args` are one of the rows.
    pub fn call(&self, args: impl IntoIterator<Item: Into<Term>>) -> Goal {
        let args: Vec<_> = args.into_iter().map(Into::into).collect();
        match Arity::Exactly(self.arity()).check(self.name(), args.len()) {
            Ok(()) => Goal::new(GoalView::Facts(self.clone(), args)),
            Err(error) => super::raise(error),
        }
    }

    /// The rows that may unify with walked `args`: all that do, and rarely a few more.
    pub fn candidates(&self, args: &[Term]) -> impl Iterator<Item = &[Term]> {
        let mut cursor = Some(0);
        std::iter::from_fn(move || {
            let (row, next) = self.candidate(args, cursor?)?;
            cursor = next;
            Some(row)
        })
    }

    /// A call as a disjunction of equations, one for each row that may match.
    pub(crate) fn cases(&self, args: &[Term], bindings: &impl Walk) -> Result<Goal, Error> {
        let args = args.iter().map(|arg| bindings.walk_all(arg)).collect::<Result<Vec<_>, _>>()?;
        Ok(disj(self.candidates(&args).map(|row| eq(&args[..], row))))
    }

    /// The candidate at `cursor`, which starts at zero, and the cursor of the next.
    pub(crate) fn candidate(
        &self,
        args: &[Term],
        cursor: usize,
    ) -> Option<(&[Term], Option<usize>)> {
        let ground =
            args.iter().take(self.arity()).zip(0..u64::BITS).filter(|(arg, _)| arg.is_nameless());
        let columns = ground.fold(0, |columns, (_, column)| columns | 1 << column);
        let (row, next) = if columns == 0 {
            (cursor, cursor + 1)
        } else {
            let index = self.index(columns);
            let row =
                if cursor == 0 { *index.first.get(&self.key(columns, args))? } else { cursor };
            (row, index.next[row])
        };
        (row < self.0.count).then(|| (self.row(row), (next < self.0.count).then_some(next)))
    }

    fn row(&self, row: usize) -> &[Term] {
        &self.0.cells[row * self.arity()..][..self.arity()]
    }

    fn key(&self, columns: u64, row: &[Term]) -> u64 {
        let mut hasher = self.0.hasher.build_hasher();
        row.iter()
            .zip(0..u64::BITS)
            .filter(|(_, column)| columns >> column & 1 == 1)
            .for_each(|(term, _)| term.hash(&mut hasher));
        hasher.finish()
    }

    fn index(&self, columns: u64) -> Rc<Index> {
        if let Some((_, index)) =
            self.0.indexes.borrow().iter().find(|(known, _)| *known == columns)
        {
            return index.clone();
        }
        let count = self.0.count;
        let mut index = Index { first: HashMap::new(), next: vec![count; count] };
        for row in (0..count).rev() {
            index.next[row] =
                index.first.insert(self.key(columns, self.row(row)), row).unwrap_or(count);
        }
        let index = Rc::new(index);
        self.0.indexes.borrow_mut().push((columns, index.clone()));
        index
    }
}

impl fmt::Debug for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} ({} rows)", self.name(), self.arity(), self.0.count)
    }
}

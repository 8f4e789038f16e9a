//! What a propagator is, and its view of its variables.

use std::fmt;

use kanren_core::{Halt, Outcome, SharedVec};

use crate::set::IntSet;

/// The position of a variable's domain in the store.
pub(crate) type CellId = usize;

/// Removes values that cannot be part of a solution of one constraint.
///
/// It is run again after each change to its variables, its own included, so one pass is enough.
/// When all its variables are fixed, it must fail unless the constraint holds.
///
/// ```
/// use kanren_core::{Outcome, Solver, Term, conj, post};
/// use kanren_fd::{Fd, Propagator, Status, Vars, infd};
///
/// /// The first argument divides the second.
/// struct Divides;
///
/// impl Propagator for Divides {
///     fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
///         let Some(multiple) = vars.value(1) else { return Ok(Status::Active) };
///         let divisors = vars.domain(0).iter().filter(|&d| d != 0 && multiple.wrapping_rem(d) == 0);
///         vars.intersect(0, &divisors.collect())?;
///         Ok(Status::Entailed)
///     }
/// }
///
/// let solver = Solver::new(Fd.with_propagator("dividesfd", 2, Divides))?;
/// let divisors = solver.run(|q| conj([infd([q], 2..=20), post("dividesfd", [Term::from(q), 15.into()])]));
/// assert_eq!(divisors.printed()?, ["3", "5", "15"]);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub trait Propagator: 'static {
    /// Narrows the domains.
    ///
    /// # Errors
    /// Fails if the constraint cannot hold.
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status>;

    /// The least change to a variable that is worth another run.
    fn event(&self) -> Event {
        Event::Domain
    }
}

/// A change to a domain. Each also counts as those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Event {
    /// One value is left.
    Fixed,
    /// The least or the greatest value is gone.
    Bounds,
    /// Some value is gone.
    Domain,
}

/// Whether a propagator has to run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It may. It is retired anyway once it has accepted values for all its variables.
    Active,
    /// All remaining values satisfy the constraint.
    Entailed,
}

impl Status {
    #[inline]
    pub(crate) fn entailed_if(is_entailed: bool) -> Outcome<Self> {
        Ok(if is_entailed { Self::Entailed } else { Self::Active })
    }
}

/// The arguments of a constraint, by position. Two positions may be one variable.
///
/// No domain is empty: a method that would empty one fails instead. Bounds are `i128`, so that sums
/// and products of two of them cannot overflow. All methods panic on a position past the end.
pub struct Vars<'a> {
    pub(crate) cells: &'a [CellId],
    pub(crate) domains: &'a mut SharedVec<IntSet>,
    pub(crate) changes: &'a mut Vec<(CellId, Event)>,
}

impl Vars<'_> {
    /// The number of arguments.
    #[inline]
    pub fn count(&self) -> usize {
        self.cells.len()
    }

    /// The values that remain.
    #[inline]
    pub fn domain(&self, position: usize) -> &IntSet {
        &self.domains[self.cells[position]]
    }

    /// The value, if only one remains.
    #[inline]
    pub fn value(&self, position: usize) -> Option<i64> {
        self.domain(position).only()
    }

    /// The least and the greatest value.
    #[inline]
    pub fn bounds(&self, position: usize) -> (i128, i128) {
        let (low, high) = self.domain(position).bounds().unwrap_or_default();
        (low.into(), high.into())
    }

    /// Whether two positions are one variable.
    pub fn is_same(&self, a: usize, b: usize) -> bool {
        self.cells[a] == self.cells[b]
    }

    /// Keeps the values from `low` to `high`.
    #[inline]
    pub fn restrict(&mut self, position: usize, low: i128, high: i128) -> Outcome {
        let (min, max) = self.bounds(position);
        if low <= min && max <= high {
            Ok(())
        } else {
            self.narrow(position, self.domain(position).between(low, high))
        }
    }

    /// Removes one value.
    #[inline]
    pub fn remove(&mut self, position: usize, value: i128) -> Outcome {
        match i64::try_from(value) {
            Ok(value) if self.domain(position).contains(value) => {
                self.subtract(position, &value.into())
            }
            _ => Ok(()),
        }
    }

    /// Keeps the members of `values`.
    #[inline]
    pub fn intersect(&mut self, position: usize, values: &IntSet) -> Outcome {
        self.narrow(position, self.domain(position).intersection(values))
    }

    /// Removes the members of `values`.
    #[inline]
    pub fn subtract(&mut self, position: usize, values: &IntSet) -> Outcome {
        self.narrow(position, self.domain(position).difference(values))
    }

    #[inline]
    fn narrow(&mut self, position: usize, subset: IntSet) -> Outcome {
        let (cell, old) = (self.cells[position], self.domain(position));
        let event = match subset.bounds().ok_or(Halt::Fail)? {
            _ if subset == *old => return Ok(()),
            (low, high) if low == high => Event::Fixed,
            bounds if old.bounds() != Some(bounds) => Event::Bounds,
            _ => Event::Domain,
        };
        self.domains[cell] = subset;
        self.changes.push((cell, event));
        Ok(())
    }
}

impl fmt::Debug for Vars<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.count()).map(|position| self.domain(position))).finish()
    }
}

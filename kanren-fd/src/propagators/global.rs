//! Constraints on any number of variables.

use kanren_core::{Halt, Outcome};

use crate::{
    propagator::{Event, Propagator, Status, Vars},
    set::IntSet,
};

/// All differ. The variables are different ones.
pub(crate) struct Distinct;

impl Propagator for Distinct {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let open: smallvec::SmallVec<[_; 32]> =
            (0..vars.count()).filter(|&position| vars.value(position).is_none()).collect();
        let taken: IntSet = (0..vars.count()).filter_map(|position| vars.value(position)).collect();
        Halt::unless(taken.len() == (vars.count() - open.len()) as u128)?;
        let mut available = IntSet::EMPTY;
        for &position in &open {
            vars.subtract(position, &taken)?;
            if available.len() < open.len() as u128 {
                available = available.union(vars.domain(position));
            }
        }
        Halt::unless(available.len() >= open.len() as u128)?;
        Status::entailed_if(open.len() <= 1)
    }

    fn event(&self) -> Event {
        Event::Fixed
    }
}

/// The variables are the index, the value, and then the items.
pub(crate) struct Element;

impl Propagator for Element {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let fits = |position: usize| !vars.domain(position).intersection(vars.domain(1)).is_empty();
        let candidates = (0..).zip(2..vars.count());
        let candidates: Vec<_> = candidates
            .filter(|&(index, position)| vars.domain(0).contains(index) && fits(position))
            .collect();
        let values = IntSet::from_intervals(
            candidates.iter().flat_map(|&(_, position)| vars.domain(position).runs()),
        );
        vars.intersect(0, &candidates.iter().map(|&(index, _)| index).collect())?;
        vars.intersect(1, &values)?;
        if let [(_, position)] = candidates[..] {
            vars.intersect(position, &vars.domain(1).clone())?;
        }
        Ok(Status::Active)
    }
}

/// The variables are one of these rows.
pub(crate) struct Table(pub(crate) Vec<Vec<i64>>);

impl Propagator for Table {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let is_possible = |row: &&Vec<i64>| {
            row.iter().enumerate().all(|(position, &value)| vars.domain(position).contains(value))
        };
        let possible: Vec<_> = self.0.iter().filter(is_possible).collect();
        Halt::unless(!possible.is_empty())?;
        for position in 0..vars.count() {
            vars.intersect(position, &possible.iter().map(|row| row[position]).collect())?;
        }
        Ok(Status::Active)
    }
}

//! The domains that `--domains` can name.

use clap::ValueEnum;
use kanren::{DomainSet, Error, Solver, neq::Neq};

pub(crate) const DEFAULT: &str = "neq";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum DomainName {
    /// =/=, absento, symbolo, numbero and stringo
    Neq,
}

pub(crate) fn solver(names: &[DomainName]) -> Result<Solver, Error> {
    let mut set = DomainSet::new();
    for name in std::collections::BTreeSet::from_iter(names) {
        match name {
            DomainName::Neq => set.add(Neq),
        }
    }
    Solver::new(set)
}

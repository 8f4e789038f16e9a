//! The domains that `--domains` can name.

use std::collections::BTreeSet;

use clap::{Args, ValueEnum};
use kanren::{
    DomainSet, Error, Solver,
    fd::{Fd, Labelling},
    goals::{Goals, GoalsTree},
    neq::Neq,
    nominal::Nominal,
    table::Table,
    violation::Violation,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum DomainName {
    /// =/=, absento, symbolo, numbero and stringo
    Neq,
    /// Finite domains of integers
    Fd,
    /// Noms, binders and freshness: fresh-nom, tie and hash
    Nominal,
    /// Tabled relations
    Table,
    /// Any goal as a constraint: constraint, noto, booleano, listo, presento and others
    Goals,
    /// The constraints of neq, written as goals
    GoalsTree,
    /// The constraints of neq, with booleano, listo and not-pairo, from violation predicates
    Violation,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Domains")]
pub(crate) struct DomainOptions {
    /// The constraint domains to link, separated by commas
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "neq,fd,nominal,table,goals"
    )]
    domains: Vec<DomainName>,
    /// How fd labels answers: leftmost or first-fail, and up, down, bisect or bisect-down
    #[arg(long, value_name = "LIST", default_value = "leftmost,up")]
    fd_labelling: Labelling,
    /// Print the remaining domains and constraints instead of labelling
    #[arg(long)]
    fd_residuals: bool,
    /// Stop a query whose tables and their answers number more than this
    #[arg(long, value_name = "N")]
    max_table_entries: Option<u64>,
}

impl DomainOptions {
    pub(crate) fn solver(&self) -> Result<Solver, Error> {
        let mut set = DomainSet::new();
        for name in BTreeSet::from_iter(&self.domains) {
            match name {
                DomainName::Neq => set.add(Neq),
                DomainName::Nominal => set.add(Nominal),
                DomainName::Table => {
                    set.add(self.max_table_entries.into_iter().fold(Table, Table::with_max_entries))
                }
                DomainName::Goals => set.add(Goals),
                DomainName::GoalsTree => set.add((
                    GoalsTree,
                    (!self.domains.contains(&DomainName::Goals)).then_some(Goals),
                )),
                DomainName::Violation => set.add(Violation::standard()),
                DomainName::Fd if self.fd_residuals => {
                    set.add(Fd.with_labelling(self.fd_labelling).with_residuals())
                }
                DomainName::Fd => set.add(Fd.with_labelling(self.fd_labelling)),
            }
        }
        Solver::new(set)
    }
}

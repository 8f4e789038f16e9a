//! The domains that `--domains` can name.

use std::io;

use clap::{
    Args,
    builder::{PossibleValue, PossibleValuesParser},
};

use crate::{
    DomainSet, Solver,
    fd::{Fd, Labelling},
    goals::{Goals, GoalsTree},
    neq::Neq,
    nominal::Nominal,
    script::{Error, ErrorKind, Interpreter},
    table::Table,
    violation::Violation,
};

#[derive(Args, Clone)]
#[command(next_help_heading = "Domains")]
pub(super) struct DomainOptions {
    /// The constraint domains to link, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub(super) domains: Vec<String>,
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
    fn has(&self, name: &str) -> bool {
        self.domains.iter().any(|linked| linked == name)
    }
}

type Link = dyn Fn(&DomainOptions, &mut DomainSet) + Send + Sync;

struct Entry {
    name: String,
    about: String,
    link: Box<Link>,
}

pub(super) struct Registry {
    entries: Vec<Entry>,
    pub(super) defaults: String,
}

impl Registry {
    pub(super) fn standard() -> Self {
        let mut this =
            Self { entries: Vec::new(), defaults: "neq,fd,nominal,table,goals".to_owned() };
        this.add("neq", "=/=, absento, symbolo, numbero and stringo", |_, set| set.add(Neq));
        this.add("fd", "Finite domains of integers", |options, set| {
            let fd = Fd.with_labelling(options.fd_labelling);
            set.add(if options.fd_residuals { fd.with_residuals() } else { fd });
        });
        this.add("nominal", "Noms, binders and freshness: fresh-nom, tie and hash", |_, set| {
            set.add(Nominal)
        });
        this.add("table", "Tabled relations", |options, set| {
            set.add(options.max_table_entries.into_iter().fold(Table, Table::with_max_entries));
        });
        this.add(
            "goals",
            "Any goal as a constraint: constraint, noto, booleano, listo and others",
            |_, set| set.add(Goals),
        );
        this.add("goals-tree", "The constraints of neq, written as goals", |options, set| {
            set.add((GoalsTree, (!options.has("goals")).then_some(Goals)));
        });
        this.add(
            "violation",
            "Those of neq, booleano, listo and not-pairo, from violation predicates",
            |_, set| set.add(Violation::standard()),
        );
        this
    }

    pub(super) fn add(
        &mut self,
        name: &str,
        about: &str,
        link: impl Fn(&DomainOptions, &mut DomainSet) + Send + Sync + 'static,
    ) {
        self.entries.retain(|entry| entry.name != name);
        self.entries.push(Entry {
            name: name.to_owned(),
            about: about.to_owned(),
            link: Box::new(link),
        });
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    /// Tells a subcommand the values of its `--domains`.
    pub(super) fn describe(&self, command: clap::Command) -> clap::Command {
        let values = self.entries.iter().map(|it| PossibleValue::new(&it.name).help(&it.about));
        let parser = PossibleValuesParser::new(values);
        command.mut_arg("domains", |arg| arg.value_parser(parser).default_value(&self.defaults))
    }

    /// Domains are linked in the order of the registry, so that of the list changes nothing.
    pub(super) fn solver(&self, options: &DomainOptions) -> Result<Solver, crate::Error> {
        let mut set = DomainSet::new();
        let chosen = self.entries.iter().filter(|entry| options.has(&entry.name));
        chosen.for_each(|entry| (entry.link)(options, &mut set));
        Solver::new(set)
    }

    /// Says which domains would define a name that a script lacks.
    pub(super) fn with_hint(&self, error: Error, options: &DomainOptions) -> Error {
        let ErrorKind::Unbound(name) = error.kind() else { return error };
        let serves = |domain: &&str| {
            let alone = DomainOptions { domains: vec![(*domain).to_owned()], ..options.clone() };
            self.solver(&alone).is_ok_and(|solver| {
                solver.serves(name.as_str())
                    || Interpreter::new(solver, io::sink()).names().contains(&name.as_str())
            })
        };
        let servers: Vec<_> =
            self.names().filter(|domain| !options.has(domain)).filter(serves).collect();
        if servers.is_empty() {
            return error;
        }
        error.with_help(format!("add `{}` to --domains", servers.join("` or `")))
    }
}

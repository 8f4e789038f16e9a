//! The `kanren` command as a library, so that a program can offer it with domains of its own.
//!
//! ```no_run
//! # let my_domain = || kanren::neq::Neq;
//! kanren::cli::Cli::new()
//!     .with_domain("mine", "What my domain serves", my_domain)
//!     .with_default_domains("mine,fd")
//!     .main();
//! ```

mod domains;
mod editor;
mod options;
mod output;
mod repl;
mod run;
mod watch;

use std::{fmt, process::ExitCode};

use clap::{CommandFactory, FromArgMatches, Parser};
use domains::Registry;

use crate::Domains;

/// Constraint logic programming in the miniKanren family.
#[derive(Parser)]
#[command(name = "kanren", version)]
enum Command {
    /// Run scripts in one environment, and print the value of each top-level expression
    #[command(
        after_help = "Exit status: 0 fine, 1 a test failed, 2 an error, 3 a limit was reached."
    )]
    Run(run::Run),
    /// Try definitions and queries one at a time
    Repl(repl::Repl),
}

/// The command, with the domains that its `--domains` can name.
#[must_use]
pub struct Cli(Registry);

impl Cli {
    /// The command with all of this crate's domains.
    pub fn new() -> Self {
        Self(Registry::standard())
    }

    /// Adds a domain, or replaces the one of that name, and links it by default.
    /// Each thread calls `make` for its own.
    pub fn with_domain<D: Domains>(
        mut self,
        name: &str,
        about: &str,
        make: impl Fn() -> D + Send + Sync + 'static,
    ) -> Self {
        self.0.add(name, about, move |_, set| set.add(make()));
        self.0.defaults += &format!(",{name}");
        self
    }

    /// Sets what is linked when there is no `--domains`, in the same notation.
    pub fn with_default_domains(mut self, list: &str) -> Self {
        self.0.defaults = list.to_owned();
        self
    }

    /// Does what the arguments of the process ask. It takes over Ctrl-C, and exits the process
    /// if the arguments are wrong.
    pub fn main(self) -> ExitCode {
        let command = Command::command().mut_subcommands(|command| self.0.describe(command));
        let command = Command::from_arg_matches(&command.get_matches());
        ExitCode::from(match command.unwrap_or_else(|error| error.exit()) {
            Command::Run(run) => run.main(&self.0),
            Command::Repl(repl) => repl.main(&self.0),
        })
    }
}

impl Default for Cli {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Cli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cli").field("default_domains", &self.0.defaults).finish_non_exhaustive()
    }
}

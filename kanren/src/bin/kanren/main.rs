//! The `kanren` command.

#![forbid(unsafe_code)]

mod domains;

use std::{
    io::{self, BufWriter},
    path::PathBuf,
    process::ExitCode,
    time::Duration,
};

use clap::{Args, Parser};
use domains::DomainOptions;
use kanren::{
    Limits,
    script::{Error, ErrorKind, Interpreter},
};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Constraint logic programming in the miniKanren family.
#[derive(Parser)]
#[command(name = "kanren", version)]
enum Command {
    /// Run scripts in one environment, and print the value of each top-level expression
    #[command(
        after_help = "Exit status: 0 fine, 1 a test failed, 2 an error, 3 a limit was reached."
    )]
    Run(Run),
}

#[derive(Args)]
struct Run {
    /// Stop a query or a loop after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The scripts, in order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    domains: DomainOptions,
}

fn seconds(text: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Run {
    fn limits(&self) -> Limits {
        let limits = self.max_steps.into_iter().fold(Limits::new(), Limits::max_steps);
        self.timeout.into_iter().fold(limits, Limits::timeout)
    }

    /// Whether all tests passed.
    fn execute(&self) -> Result<bool, Error> {
        let mut interpreter =
            Interpreter::new(self.domains.solver()?, BufWriter::new(io::stdout()));
        interpreter.set_limits(self.limits());
        let ran = self.files.iter().try_for_each(|file| interpreter.run_file(file));
        ran.and(interpreter.print_tally())?;
        Ok(interpreter.tally().failed == 0)
    }
}

fn main() -> ExitCode {
    let Command::Run(run) = Command::parse();
    ExitCode::from(match run.execute() {
        Ok(true) => 0,
        Ok(false) => 1,
        Err(error) if *error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => 0,
        Err(error) => {
            eprintln!("error: {error}");
            if matches!(error.kind(), ErrorKind::Stopped(_)) { 3 } else { 2 }
        }
    })
}

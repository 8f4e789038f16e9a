//! Runs workloads under several designs and peers, checks that they agree, and measures them.
//!
//! | module | job |
//! |---|---|
//! | `workload`, `design`, `peer` | what can be run, and under what |
//! | `substitution` | the designs that replay recorded unifications |
//! | `trial` | one run, in a process of its own |
//! | `suite` | all runs: first the check, then the measurement |
//! | `report` | the results, as JSON, as text and as a page |

#![forbid(unsafe_code)]

mod design;
mod peer;
mod report;
mod substitution;
mod suite;
mod trial;
mod workload;

use std::{
    fs,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::Parser;

use crate::{
    peer::Peer,
    report::{Report, Settings},
    workload::Workload,
};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

/// Compare constraint designs, search strategies and other systems side by side.
#[derive(Parser)]
#[command(after_help = "Exit status: 0 fine, 1 the designs disagree, 2 an error.")]
struct Options {
    /// Script files, or the names of workloads or studies [default: all workloads]
    #[arg(value_name = "WORKLOAD")]
    workloads: Vec<String>,
    /// Run these designs, in place of those that each workload names
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = design::names())]
    designs: Vec<String>,
    /// Add a Scheme miniKanren. The shell runs COMMAND with a script's path in place of {}
    #[arg(long, value_name = "NAME=COMMAND", value_parser = Peer::scheme)]
    peer: Vec<Peer>,
    /// Leave out Prolog and proto-vulcan
    #[arg(long)]
    no_default_peers: bool,
    #[command(flatten)]
    settings: Settings,
    /// The folder for report.json and report.html
    #[arg(long, value_name = "FOLDER", default_value = "target/report")]
    out: PathBuf,
    /// Show a stored report again, and run nothing
    #[arg(long, value_name = "FILE", conflicts_with = "workloads")]
    show: Option<PathBuf>,
    /// Run the trial that standard input describes
    #[arg(long, hide = true)]
    trial: bool,
}

impl Options {
    fn report(&self) -> Result<Report> {
        if let Some(path) = &self.show {
            return Report::read(path);
        }
        let mut peers = self.peer.clone();
        peers.extend(Peer::DEFAULTS.into_iter().filter(|_| !self.no_default_peers));
        suite::run(&Workload::select(&self.workloads)?, &self.designs, peers, self.settings)
    }

    /// Whether the designs agreed.
    fn main(&self) -> Result<bool> {
        if self.trial {
            return trial::serve().map(|()| true);
        }
        let unwritable = |error| format!("cannot write to {}: {error}", self.out.display());
        fs::create_dir_all(&self.out).map_err(unwritable)?;
        let report = self.report()?;
        fs::write(self.out.join("report.json"), serde_json::to_string_pretty(&report)?)
            .map_err(unwritable)?;
        fs::write(self.out.join("report.html"), report::page(&report)?).map_err(unwritable)?;
        let text = format!(
            "{}\nWrote report.json and report.html in {}\n",
            report::text(&report),
            self.out.display()
        );
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(report.disagreements.is_empty()),
        }
    }
}

fn main() -> ExitCode {
    match Options::parse().main() {
        Ok(agree) => ExitCode::from(u8::from(!agree)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

//! The results of a suite. Their fields are the stored format.

mod charts;
mod machine;
mod page;
mod table;

use std::{collections::BTreeMap, fmt, fs, path::Path};

use kanren::Stats;
use serde::{Deserialize, Serialize};

use self::machine::Machine;
pub(crate) use self::{page::page, table::text};
use crate::Result;

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Report {
    version: u64,
    machine: Machine,
    pub(crate) settings: Settings,
    /// What each design is.
    pub(crate) designs: BTreeMap<String, String>,
    /// The peers that are missing, and why.
    pub(crate) skipped: BTreeMap<String, String>,
    /// If there are any, nothing was measured.
    pub(crate) disagreements: Vec<String>,
    pub(crate) cases: Vec<Case>,
}

#[derive(Clone, Copy, clap::Args, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// How often to measure each
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) runs: u32,
    /// Give up on a run after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0, value_parser = seconds)]
    pub(crate) timeout: f64,
    /// Give up on a design that takes more memory than this
    #[arg(long, value_name = "MiB", default_value_t = 2048)]
    pub(crate) max_memory: u64,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0)
        .ok_or("expected a number above zero")
}

/// One workload at one size.
#[derive(Serialize, Deserialize)]
pub(crate) struct Case {
    pub(crate) study: String,
    pub(crate) workload: String,
    pub(crate) about: String,
    pub(crate) size: Option<u64>,
    pub(crate) rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Row {
    /// A design or a peer.
    pub(crate) subject: String,
    pub(crate) measurement: Option<Measurement>,
    pub(crate) failure: Option<Failure>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Measurement {
    /// One for each run.
    pub(crate) seconds: Vec<f64>,
    pub(crate) peak_bytes: Option<u64>,
    pub(crate) stats: Option<Stats>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", content = "message", rename_all = "kebab-case")]
pub(crate) enum Failure {
    Timeout,
    OutOfMemory,
    /// It met a limit at a smaller size.
    NotTried,
    Unserved(String),
    Error(String),
}

impl Report {
    pub(crate) fn new(settings: Settings) -> Self {
        let (designs, skipped, disagreements, cases) = Default::default();
        Self {
            version: VERSION,
            machine: Machine::this(),
            settings,
            designs,
            skipped,
            disagreements,
            cases,
        }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let json: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
            if json["version"] != VERSION {
                return Err(format!(
                    "it has format version {}, and this release reads {VERSION}",
                    json["version"]
                )
                .into());
            }
            Ok(serde_json::from_value(json)?)
        };
        Ok(read().map_err(|error| format!("cannot read {}: {error}", path.display()))?)
    }

    fn studies(&self) -> impl Iterator<Item = &[Case]> {
        self.cases.chunk_by(|a, b| a.study == b.study)
    }

    fn method(&self) -> String {
        let Settings { runs, timeout, max_memory } = self.settings;
        format!(
            "{}. Median of {runs} alternated runs, each in its own process, without start-up. Limits: {timeout} s, {max_memory} MiB.",
            self.machine
        )
    }

    /// What is wrong or missing.
    fn notes(&self) -> impl Iterator<Item = String> {
        let skipped = self.skipped.iter().map(|(peer, why)| format!("Skipped {peer}: {why}."));
        skipped.chain(
            self.disagreements
                .iter()
                .map(|it| format!("The answers differ, so nothing was measured. {it}")),
        )
    }
}

impl Case {
    pub(crate) fn title(&self) -> String {
        self.size.map_or_else(|| self.workload.clone(), |size| format!("{} {size}", self.workload))
    }

    fn median_of(&self, subject: &str) -> Option<f64> {
        self.rows.iter().find(|row| row.subject == subject)?.times().map(|[_, median, _]| median)
    }
}

impl Row {
    pub(crate) fn new(subject: &str) -> Self {
        Self { subject: subject.to_owned(), measurement: None, failure: None }
    }

    /// The least, the median and the greatest.
    fn times(&self) -> Option<[f64; 3]> {
        let mut seconds = self.measurement.as_ref()?.seconds.clone();
        seconds.sort_by(f64::total_cmp);
        let (least, count) = (*seconds.first()?, seconds.len());
        Some([least, seconds[(count - 1) / 2].midpoint(seconds[count / 2]), seconds[count - 1]])
    }
}

/// The subjects of some cases, each once, in their order.
fn subjects(cases: &[Case]) -> Vec<&str> {
    let mut subjects = Vec::new();
    for row in cases.iter().flat_map(|case| &case.rows) {
        if !subjects.contains(&row.subject.as_str()) {
            subjects.push(&row.subject);
        }
    }
    subjects
}

impl Failure {
    pub(crate) fn error(message: impl fmt::Display) -> Self {
        Self::Error(message.to_string())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timeout => f.write_str("timeout"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::NotTried => f.write_str("not tried, after a limit at a smaller size"),
            Self::Unserved(why) => write!(f, "cannot serve it: {why}"),
            Self::Error(error) => write!(f, "error: {error}"),
        }
    }
}

//! One run of a workload, in a process of its own that enforces the limits.

mod answers;
mod script;
mod shell;
#[cfg(feature = "proto-vulcan")]
pub(crate) mod vulcan;

use std::{
    env,
    io::{self, Write},
    path::PathBuf,
    process::{Command, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use kanren::Stats;
use serde::{Deserialize, Serialize};

pub(crate) use answers::Answers;
pub(crate) use shell::{START, STOP};

use crate::{
    Result,
    report::{Failure, Settings},
};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Trial {
    /// `text` replaces that of the file, if there is any.
    Script {
        design: String,
        path: PathBuf,
        text: Option<String>,
    },
    Shell {
        command: String,
    },
    #[cfg(feature = "proto-vulcan")]
    Vulcan {
        workload: String,
    },
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sample {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: Option<u64>,
    pub(crate) stats: Option<Stats>,
    pub(crate) answers: Answers,
}

pub(crate) type Outcome = Result<Sample, Failure>;

impl Trial {
    pub(crate) fn run(&self, settings: Settings) -> Result<Outcome> {
        let mut command = Command::new(env::current_exe()?);
        command.arg("--trial").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let input = serde_json::to_vec(&(self, settings))?;
        child.stdin.take().ok_or("the trial has no input")?.write_all(&input)?;
        let output = child.wait_with_output()?;
        Ok(serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
            Err(Failure::Error(format!(
                "{}: {}",
                output.status,
                String::from_utf8_lossy(&output.stderr).trim()
            )))
        }))
    }

    fn perform(self) -> Outcome {
        let sample = match self {
            Self::Script { design, path, text } => script::run(&design, &path, text.as_deref())?,
            Self::Shell { command } => return shell::run(&command),
            #[cfg(feature = "proto-vulcan")]
            Self::Vulcan { workload } => {
                let start = Instant::now();
                let count = vulcan::twin(&workload).map_or(0, |twin| twin());
                let seconds = start.elapsed().as_secs_f64();
                Sample {
                    seconds,
                    peak_bytes: own_peak(),
                    stats: None,
                    answers: Answers::of(&count.to_string()),
                }
            }
        };
        Ok(sample)
    }
}

/// The most memory that this process has had, where the system tells.
fn own_peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
}

/// The child's side of [`Trial::run`].
pub(crate) fn serve() -> Result<()> {
    /// To record and replay unifications recurses on the depth of the search.
    const STACK: usize = 1 << 30;
    let (trial, settings): (Trial, Settings) = serde_json::from_reader(io::stdin())?;
    let (done, outcomes) = mpsc::channel();
    ctrlc::set_handler(|| {
        shell::kill();
        std::process::exit(2);
    })?;
    thread::Builder::new().stack_size(STACK).spawn(move || done.send(trial.perform()).is_ok())?;
    let start = Instant::now();
    let outcome = loop {
        let memory = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        match outcomes.recv_timeout(Duration::from_millis(50)) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => return Err("the trial panicked".into()),
            Err(_) if start.elapsed().as_secs_f64() > settings.timeout => {
                break Err(Failure::Timeout);
            }
            Err(_) if memory() >> 20 > settings.max_memory => break Err(Failure::OutOfMemory),
            Err(_) => {}
        }
    };
    shell::kill();
    Ok(io::stdout().write_all(&serde_json::to_vec(&outcome)?)?)
}

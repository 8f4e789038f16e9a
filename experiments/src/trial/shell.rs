//! Runs a peer's command, and times it from its marks.

use std::{
    io::{self, BufRead, BufReader, Read, Seek},
    os::unix::process::CommandExt,
    process::{Command, Stdio},
    sync::OnceLock,
    time::Instant,
};

use rustix::process::{Pid, Signal, kill_process_group};
use wait4::Wait4;

use super::{Answers, Outcome, Sample};
use crate::report::Failure;

pub(crate) const START: &str = "@start";
pub(crate) const STOP: &str = "@stop";

/// The process group of the command. A trial has one at most.
static GROUP: OnceLock<Pid> = OnceLock::new();

/// Ends the command and all that it has started, if any of that is left.
pub(super) fn kill() {
    GROUP.get().map(|&group| kill_process_group(group, Signal::KILL));
}

pub(super) fn run(command: &str) -> Outcome {
    observe(command).map_err(Failure::error)?
}

fn observe(command: &str) -> io::Result<Outcome> {
    let mut complaints = tempfile::tempfile()?;
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).process_group(0).stdin(Stdio::null()).stdout(Stdio::piped());
    let mut child = shell.stderr(complaints.try_clone()?).spawn()?;
    GROUP.get_or_init(|| Pid::from_child(&child));
    let (mut start, mut stop, mut printed) = (None, None, String::new());
    for line in
        child.stdout.take().into_iter().flat_map(|output| BufReader::new(output).split(b'\n'))
    {
        match String::from_utf8_lossy(&line?).trim() {
            START => (start, printed) = (Some(Instant::now()), String::new()),
            STOP => stop = Some(Instant::now()),
            // Prolog's lists read as Scheme's once their commas are gone.
            line if line.starts_with('[') => printed += &(line.replace(',', " ") + "\n"),
            line => printed += &format!("{line}\n"),
        }
    }
    let ended = child.wait4()?;
    let Some((start, stop)) = start.zip(stop).filter(|_| ended.status.success()) else {
        complaints.rewind()?;
        complaints.take(300).read_to_string(&mut printed).ok();
        return Ok(Err(Failure::Error(format!(
            "{}, without a result: {}",
            ended.status,
            printed.trim()
        ))));
    };
    let (seconds, peak_bytes) = ((stop - start).as_secs_f64(), Some(ended.rusage.maxrss));
    Ok(Ok(Sample { seconds, peak_bytes, stats: None, answers: Answers::of(&printed) }))
}

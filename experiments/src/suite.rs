//! Runs everything once to check the answers, and then again and again to measure.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};
use tempfile::TempDir;

use crate::{
    Result,
    design::Design,
    peer::Peer,
    report::{Case, Failure, Measurement, Report, Row, Settings},
    trial::{Answers, Trial},
    workload::Workload,
};

/// The trials of one case, in the order of its rows.
struct Plan {
    trials: Vec<Trial>,
    answers: Option<Answers>,
    /// They hold the peers' programs.
    folders: Vec<TempDir>,
}

pub(crate) fn run(
    workloads: &[Workload],
    designs: &[String],
    mut peers: Vec<Peer>,
    settings: Settings,
) -> Result<Report> {
    let mut report = Report::new(settings);
    peers.retain(|peer| {
        peer.absence().map(|why| report.skipped.insert(peer.name().to_owned(), why)).is_none()
    });
    let mut plans = Vec::new();
    for workload in workloads {
        let sizes = workload.sizes.iter().copied().map(Some);
        for size in sizes.chain(workload.sizes.is_empty().then_some(None)) {
            let designs = if designs.is_empty() { &workload.designs } else { designs };
            plans.push(plan(workload, size, designs, &peers, &mut report)?);
        }
    }
    let trials: usize = plans.iter().map(|plan| plan.trials.len()).sum();
    let progress = ProgressBar::new(trials as u64 * (u64::from(settings.runs) + 1));
    progress
        .set_style(ProgressStyle::with_template("{elapsed:>4} {bar:30} {percent:>3}% {wide_msg}")?);
    for (position, plan) in plans.iter_mut().enumerate() {
        announce(&progress, "checking", &report.cases[position]);
        check(plan, position, &mut report, &progress)?;
    }
    for (plan, case) in
        plans.iter().zip(&mut report.cases).filter(|_| report.disagreements.is_empty())
    {
        announce(&progress, "measuring", case);
        measure(plan, case, settings, &progress)?;
    }
    progress.finish_and_clear();
    Ok(report)
}

fn announce(progress: &ProgressBar, doing: &str, case: &Case) {
    progress.set_message(format!("{doing} {}", case.title()));
    if !io::stderr().is_terminal() {
        eprintln!("{}", progress.message());
    }
}

fn plan(
    workload: &Workload,
    size: Option<u64>,
    designs: &[String],
    peers: &[Peer],
    report: &mut Report,
) -> Result<Plan> {
    let mut plan = Plan { trials: Vec::new(), answers: None, folders: Vec::new() };
    let mut rows = Vec::new();
    for design in designs {
        let text = size.map(|_| workload.text(size));
        plan.trials.push(Trial::Script {
            design: design.clone(),
            path: workload.path.clone(),
            text,
        });
        report.designs.insert(design.clone(), Design::named(design)?.about.to_owned());
        rows.push(Row::new(design));
    }
    for peer in peers {
        let folder = plan.folders.push_mut(tempfile::tempdir()?);
        if let Some(trial) = peer.prepare(workload, size, folder.path())? {
            plan.trials.push(trial);
            rows.push(Row::new(peer.name()));
        }
    }
    let Workload { study, name, about, .. } = workload;
    report.cases.push(Case {
        study: study.clone(),
        workload: name.clone(),
        about: about.clone(),
        size,
        rows,
    });
    Ok(plan)
}

fn check(
    plan: &mut Plan,
    position: usize,
    report: &mut Report,
    progress: &ProgressBar,
) -> Result<()> {
    let (earlier, [case, ..]) = report.cases.split_at_mut(position) else { return Ok(()) };
    let smaller = earlier.last().filter(|it| it.workload == case.workload && it.size < case.size);
    let (title, mut first) = (case.title(), None);
    for (index, (trial, row)) in plan.trials.iter().zip(&mut case.rows).enumerate() {
        let was_too_much = |row: &Row| {
            matches!(row.failure, Some(Failure::Timeout | Failure::OutOfMemory | Failure::NotTried))
        };
        let is_hopeless =
            smaller.and_then(|smaller| smaller.rows.get(index)).is_some_and(was_too_much);
        match if is_hopeless { Err(Failure::NotTried) } else { trial.run(report.settings)? } {
            Err(failure) => row.failure = Some(failure),
            Ok(sample) => {
                let expected = plan.answers.get_or_insert_with(|| sample.answers.clone());
                let first = first.get_or_insert_with(|| row.subject.clone());
                if expected.digest != sample.answers.digest {
                    let (other, excerpts) =
                        (&row.subject, [&expected.excerpt, &sample.answers.excerpt]);
                    report.disagreements.push(format!(
                        "{title}: {first} gives {}, but {other} gives {}",
                        excerpts[0], excerpts[1]
                    ));
                }
            }
        }
        progress.inc(1);
    }
    // A name that no design serves is a mistake in the script.
    let is_broken =
        |row: &Row| matches!(row.failure, Some(Failure::Error(_) | Failure::Unserved(_)));
    match case.rows.first().and_then(|row| row.failure.as_ref()) {
        Some(failure) if case.rows.iter().all(is_broken) => {
            Err(format!("nothing can run {title}: {failure}").into())
        }
        _ => Ok(()),
    }
}

/// The subjects take turns, so that a change in the machine's load touches all alike.
fn measure(plan: &Plan, case: &mut Case, settings: Settings, progress: &ProgressBar) -> Result<()> {
    for _ in 0..settings.runs {
        for (trial, row) in plan.trials.iter().zip(&mut case.rows) {
            progress.inc(1);
            if row.failure.is_some() {
                continue;
            }
            match trial.run(settings)? {
                Ok(sample)
                    if plan
                        .answers
                        .as_ref()
                        .is_some_and(|it| it.digest == sample.answers.digest) =>
                {
                    let measurement = row.measurement.get_or_insert_with(Measurement::default);
                    measurement.seconds.push(sample.seconds);
                    measurement.peak_bytes = measurement.peak_bytes.max(sample.peak_bytes);
                    measurement.stats = sample.stats;
                }
                other => {
                    let changed = || Failure::error("its answers differ from run to run");
                    (row.measurement, row.failure) =
                        (None, Some(other.err().unwrap_or_else(changed)));
                }
            }
        }
    }
    Ok(())
}

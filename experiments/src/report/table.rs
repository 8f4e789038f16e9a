//! The results as tables.

use indicatif::HumanCount;

use super::{Case, Report, Row, subjects};

pub(super) const COLUMNS: [&str; 9] = [
    "workload",
    "design",
    "median",
    "spread",
    "relative",
    "memory",
    "steps",
    "unifications",
    "wake-ups",
];

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.1.. => format!("{:.0} ms", seconds * 1e3),
        0.01.. => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{:.2} ms", seconds * 1e3),
    }
}

fn ratio(ratio: f64) -> String {
    let decimals = match ratio {
        100.0.. => 0,
        10.0.. => 1,
        0.1.. => 2,
        _ => 4,
    };
    format!("{ratio:.decimals$}x")
}

/// A cell for each column, or else the first two and what went wrong.
pub(super) fn cells(case: &Case, row: &Row) -> Vec<String> {
    let is_first = std::ptr::eq(row, &case.rows[0]);
    let mut cells = vec![if is_first { case.title() } else { String::new() }, row.subject.clone()];
    let Some((measurement, [least, median, most])) = row.measurement.as_ref().zip(row.times())
    else {
        cells.push(
            row.failure.as_ref().map_or_else(|| "not measured".to_owned(), ToString::to_string),
        );
        return cells;
    };
    let counts = measurement.stats.map(|it| {
        [it.steps, it.unifications, it.wakeups].map(|count| HumanCount(count).to_string())
    });
    cells.extend([
        duration(median),
        format!("{:.0}%", 100.0 * (most - least) / median),
        case.median_of(&case.rows[0].subject)
            .map(|first| ratio(median / first))
            .unwrap_or_default(),
        measurement
            .peak_bytes
            .map(|bytes| format!("{} MiB", bytes.div_ceil(1 << 20)))
            .unwrap_or_default(),
    ]);
    cells.extend(counts.unwrap_or_default());
    cells
}

/// The time of each subject relative to the first, as a geometric mean where both finished.
pub(super) fn summary(cases: &[Case]) -> String {
    let [first, others @ ..] = &subjects(cases)[..] else { return String::new() };
    let mean = |other: &&str| {
        let log_ratio = |case: &Case| Some((case.median_of(other)? / case.median_of(first)?).ln());
        let logs: Vec<_> = cases.iter().filter_map(log_ratio).collect();
        let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        (!logs.is_empty()).then(|| format!("{other} {} ({})", ratio(mean), logs.len()))
    };
    let means: Vec<_> = others.iter().filter_map(mean).collect();
    if means.is_empty() {
        return String::new();
    }
    format!(
        "Time relative to {first}, as a geometric mean (of so many cases): {}.",
        means.join(", ")
    )
}

pub(crate) fn text(report: &Report) -> String {
    let mut text = format!("{}\n", report.method());
    for cases in report.studies() {
        let rows = cases.iter().flat_map(|case| case.rows.iter().map(move |row| cells(case, row)));
        let lines: Vec<Vec<String>> =
            [COLUMNS.map(str::to_owned).to_vec()].into_iter().chain(rows).collect();
        let is_aligned = |line: &[String], column| column < 2 || line.len() == COLUMNS.len();
        let width = |column: usize| {
            lines
                .iter()
                .filter(|line| is_aligned(line, column))
                .map(|line| line[column].chars().count())
                .max()
        };
        let widths: Vec<_> = (0..COLUMNS.len()).filter_map(width).collect();
        text += &format!("\n== {}\n", cases[0].study);
        for line in &lines {
            let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
                if column < 2 { format!("{cell:width$}") } else { format!("{cell:>width$}") }
            };
            text +=
                Vec::from_iter(line.iter().zip(&widths).enumerate().map(pad)).join("  ").trim_end();
            text += "\n";
        }
        text += &format!("{}\n", summary(cases));
    }
    text + &report.notes().map(|note| format!("\n{note}")).collect::<String>()
}

//! Runs a workload under a design.

use std::{
    cell::{Cell, RefCell},
    io::{self, Write},
    path::Path,
    rc::Rc,
    time::{Duration, Instant},
};

use kanren::{
    Stats, ferns,
    parallel::{Parallel, Worker},
    script::{Error, ErrorKind, Interpreter},
    succeed,
};

use super::{Answers, Outcome, Sample, own_peak};
use crate::{
    design::{Design, Search},
    report::Failure,
    substitution::{record, replay},
};

#[derive(Clone, Default)]
struct Printed(Rc<RefCell<Vec<u8>>>);

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn run(design: &str, path: &Path, text: Option<&str>) -> Outcome {
    let design = Design::named(design).map_err(Failure::error)?;
    let measured = match design.search {
        Search::Threads(threads) => {
            let all = Parallel::new()
                .with_threads(threads)
                .broadcast(|worker| measure(design, path, text, Some(worker)));
            all.map_err(Failure::error)?.swap_remove(0)
        }
        _ => measure(design, path, text, None),
    };
    let (time, stats, printed) = measured.map_err(|error| match error.kind() {
        ErrorKind::Unbound(_) | ErrorKind::Unsupported => Failure::Unserved(error.to_string()),
        _ => Failure::error(error),
    })?;
    Ok(Sample {
        seconds: time.as_secs_f64(),
        peak_bytes: own_peak(),
        stats: Some(stats),
        answers: Answers::of(&printed),
    })
}

fn measure(
    design: &Design,
    path: &Path,
    text: Option<&str>,
    worker: Option<Worker>,
) -> Result<(Duration, Stats, String), Error> {
    let (printed, replayed) = (Printed::default(), Rc::new(Cell::new(None)));
    let mut interpreter = Interpreter::new((design.solver)()?, printed.clone());
    interpreter.run(design.name, design.vocabulary)?;
    set_search(&mut interpreter, design.search, worker, replayed.clone());
    let start = Instant::now();
    match text {
        Some(text) => interpreter.run(&path.display().to_string(), text)?,
        None => interpreter.run_file(path)?,
    }
    let time = replayed.get().unwrap_or(start.elapsed());
    Ok((time, interpreter.stats(), String::from_utf8_lossy(&printed.0.take()).into_owned()))
}

/// Only the time in `replayed` counts for a design that replays unifications.
fn set_search(
    interpreter: &mut Interpreter,
    search: Search,
    worker: Option<Worker>,
    replayed: Rc<Cell<Option<Duration>>>,
) {
    match (search, worker) {
        (_, Some(worker)) => interpreter.set_search(move |query| {
            let mut answers = worker.solve(query.count, query.limits, || {
                Ok(query.solver.solve(query.term, query.goal))
            });
            (query.give(&mut answers), answers.stats())
        }),
        (Search::Ferns, _) => interpreter.set_search(|query| {
            let mut answers = ferns::run(query.solver, query.term, query.goal.clone());
            (query.give(&mut answers), answers.stats())
        }),
        (Search::Replay(representation), _) => interpreter.set_search(move |query| {
            let (mut stats, solver) = (Stats::default(), query.solver);
            let searched = record(query.term, query.goal).and_then(|recording| {
                stats.unifications = recording.unifications;
                let (time, values) = replay(recording, representation)?;
                replayed.set(Some(replayed.get().unwrap_or_default() + time));
                query.give(values.into_iter().flat_map(|value| solver.solve(value, &succeed())))
            });
            (searched, stats)
        }),
        (Search::Solver | Search::Threads(_), None) => {}
    }
}

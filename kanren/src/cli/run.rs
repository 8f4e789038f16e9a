//! `kanren run`.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::PathBuf,
    sync::Arc,
};

use clap::Args;

use super::{
    domains::Registry,
    options::Options,
    output::{noting_doubts, report, write_json},
    watch::{Watch, catch_interrupts},
};
use crate::{
    Limits, StopReason,
    parallel::{Parallel, Shard, Worker},
    script::{Error, ErrorKind, Interpreter},
};

#[derive(Args)]
pub(super) struct Run {
    /// The scripts, in order. `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "eval")]
    files: Vec<PathBuf>,
    /// Code to run after the files. May be repeated
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true)]
    eval: Vec<String>,
    /// Write each answer as a line of JSON when it is found, and all else to standard error
    #[arg(long)]
    json: bool,
    /// Search each query on this many threads. 0 is one for each core
    #[arg(long, value_name = "N", conflicts_with_all = ["trace", "trace_depth", "profile"])]
    threads: Option<usize>,
    /// Search only part I of N of each query, such as 3/64. I counts from 1
    #[arg(long, value_name = "I/N", conflicts_with_all = ["trace", "trace_depth", "profile"])]
    shard: Option<Shard>,
    #[command(flatten)]
    options: Options,
}

enum Script<'a> {
    File(&'a PathBuf),
    /// What can be read only once is kept, since every thread runs it.
    Bytes(String, Vec<u8>),
}

/// All that the threads of a run have in common.
struct Job<'a> {
    run: &'a Run,
    registry: &'a Registry,
    scripts: Vec<Script<'a>>,
    watch: Arc<Watch>,
}

impl Run {
    pub(super) fn main(&self, registry: &Registry) -> u8 {
        let passed = self.scripts().and_then(|scripts| {
            catch_interrupts();
            let job = Job { run: self, registry, scripts, watch: Watch::ending_the_process() };
            self.options
                .observers
                .observe(|| job.watch.over(&self.options, |limits| job.start(&limits)))
        });
        passed.map_or_else(
            |error| report(&registry.with_hint(error, &self.options.domains)),
            |passed| u8::from(!passed),
        )
    }

    fn scripts(&self) -> Result<Vec<Script<'_>>, Error> {
        let files = self.files.iter().map(|path| {
            if path.as_os_str() == "-" {
                keep("<stdin>", Ok(io::stdin()))
            } else if fs::metadata(path).is_ok_and(|found| found.is_file()) {
                Ok(Script::File(path))
            } else {
                keep(&path.display().to_string(), File::open(path))
            }
        });
        let code = self.eval.iter().map(|code| keep("<-e>", Ok(code.as_bytes())));
        files.chain(code).collect()
    }
}

fn keep<'a>(name: &str, input: io::Result<impl Read>) -> Result<Script<'a>, Error> {
    let mut bytes = Vec::new();
    let read = input
        .and_then(|input| input.take(Interpreter::MAX_SCRIPT_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| crate::Error::host(format!("cannot read {name}: {error}")))?;
    Ok(Script::Bytes(name.to_owned(), bytes))
}

impl Job<'_> {
    /// Whether all tests passed.
    fn start(&self, limits: &Limits) -> Result<bool, Error> {
        let (threads, shard) =
            (self.run.threads.unwrap_or(1), self.run.shard.unwrap_or(Shard::WHOLE));
        if (threads, shard) == (1, Shard::WHOLE) {
            return self.execute(limits, None);
        }
        let parallel = Parallel::new().with_threads(threads).with_shard(shard);
        let mut results = parallel.broadcast(|worker| self.execute(limits, Some(worker)))?;
        // The first worker speaks for all, unless it was only stopped because another one was.
        let is_cancelled = |result: &Result<_, Error>| {
            result
                .as_ref()
                .is_err_and(|error| *error.kind() == ErrorKind::Stopped(StopReason::Cancelled))
        };
        let has_cause = |result: &Result<_, _>| result.is_err() && !is_cancelled(result);
        let cause = results.iter().position(has_cause).filter(|_| is_cancelled(&results[0]));
        results.swap_remove(cause.unwrap_or(0))
    }

    /// Every worker runs the whole of the scripts, and gets all answers. The first one prints.
    fn execute(&self, limits: &Limits, worker: Option<Worker>) -> Result<bool, Error> {
        let solver = self.run.options.solver(self.registry)?;
        let is_silent = worker.as_ref().is_some_and(|worker| worker.index() > 0);
        let mut interpreter = if is_silent {
            Interpreter::new(solver, io::sink())
        } else if self.run.json {
            let mut interpreter = Interpreter::new(solver, self.watch.around(io::stderr()));
            interpreter.on_answer(write_json(self.watch.around(io::stdout())));
            interpreter
        } else {
            Interpreter::new(solver, self.watch.around(io::stdout()))
        };
        interpreter.set_limits(limits.clone());
        let is_part = self.run.shard.is_some_and(|shard| shard != Shard::WHOLE);
        if let Some(worker) = worker {
            interpreter.set_search(move |query| {
                let start = || Ok(query.solver.solve(query.term, query.goal));
                let mut answers = worker.solve(query.count, query.limits, start);
                let given =
                    if is_part { query.give_part(&mut answers) } else { query.give(&mut answers) };
                (given, answers.stats())
            });
        }
        let run_all = |interpreter: &mut Interpreter| {
            let ran = self.scripts.iter().try_for_each(|script| match script {
                Script::File(path) => interpreter.run_file(path),
                Script::Bytes(name, bytes) => interpreter.run_reader(name, &bytes[..]),
            });
            ran.and(interpreter.print_tally())
        };
        if is_silent {
            run_all(&mut interpreter)
        } else {
            noting_doubts(&mut interpreter, run_all)
        }?;
        Ok(interpreter.tally().failed == 0)
    }
}

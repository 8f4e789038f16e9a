//! Watches a run from outside: for Ctrl-C and memory, and to show that it is getting on.

use std::{
    io::{self, BufWriter, IsTerminal, Write},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};

use super::{options::Options, output::complain};
use crate::{Limits, StopReason};

const INTERVAL: Duration = Duration::from_millis(5);
/// Progress is shown after the output has been quiet for this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// When Ctrl-C was pressed, if it was.
static INTERRUPTED: Mutex<Option<Instant>> = Mutex::new(None);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C stop the search. If that has not stopped after a while, another ends the process.
pub(super) fn catch_interrupts() {
    let handler = || {
        let mut first = INTERRUPTED.lock().unwrap_or_else(PoisonError::into_inner);
        if !IS_INTERRUPTED.swap(true, Relaxed) {
            *first = Some(Instant::now());
        } else if first.is_some_and(|first| first.elapsed() > PATIENCE) {
            std::process::exit(3);
        }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        complain(format_args!("warning: Ctrl-C will end the process at once: {error}\n"));
    }
}

#[derive(Default)]
pub(super) struct Watch {
    is_over_memory: AtomicBool,
    steps: AtomicU64,
    screen: Mutex<Screen>,
}

#[derive(Default)]
struct Screen {
    progress: Option<ProgressBar>,
    last_output: Option<Instant>,
    /// The progress line would overwrite a line that a script has begun.
    is_mid_line: bool,
}

impl Watch {
    /// Runs `work` with the limits of `options`.
    pub(super) fn over<T>(
        self: &Arc<Self>,
        options: &Options,
        work: impl FnOnce(Limits) -> T,
    ) -> T {
        IS_INTERRUPTED.store(false, Relaxed);
        self.is_over_memory.store(false, Relaxed);
        let shows_progress = io::stderr().is_terminal() && !options.observers.is_tracing();
        let (this, max_memory) = (self.clone(), options.limits.max_memory);
        let limits = options.limits.start().monitor(move |steps| this.check(steps));
        if !shows_progress && max_memory.is_none() {
            return work(limits);
        }
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || self.watch(&ended, max_memory, shows_progress));
            let _running = running;
            work(limits)
        })
    }

    fn check(&self, steps: u64) -> Option<StopReason> {
        // Threads that all wrote every count would slow each other down.
        if steps % (1 << 16) < 256 {
            self.steps.store(steps, Relaxed);
        }
        let memory = self.is_over_memory.load(Relaxed).then_some(StopReason::MemoryLimit);
        IS_INTERRUPTED.load(Relaxed).then_some(StopReason::Cancelled).or(memory)
    }

    fn watch(&self, ended: &mpsc::Receiver<()>, max_memory: Option<u64>, shows_progress: bool) {
        let start = Instant::now();
        while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let memory = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            if max_memory.is_some_and(|max| memory > max) {
                self.is_over_memory.store(true, Relaxed);
            }
            let mut screen = self.screen.lock().unwrap_or_else(PoisonError::into_inner);
            let is_quiet =
                screen.last_output.map_or(start, |last| last.max(start)).elapsed() > PATIENCE;
            if shows_progress && is_quiet && !screen.is_mid_line {
                let (seconds, steps) =
                    (start.elapsed().as_secs(), HumanCount(self.steps.load(Relaxed)));
                let message =
                    format!("running for {seconds} s: {steps} steps, {}", HumanBytes(memory));
                screen.progress.get_or_insert_with(progress_line).set_message(message);
            }
        }
        self.screen.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// A buffered writer that takes the progress line away before it writes to a terminal.
    pub(super) fn around(
        self: &Arc<Self>,
        output: impl Write + IsTerminal + 'static,
    ) -> Box<dyn Write> {
        if output.is_terminal() {
            Box::new(Terminal(self.clone(), output))
        } else {
            Box::new(BufWriter::new(output))
        }
    }
}

fn progress_line() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg}");
    style.into_iter().fold(ProgressBar::new_spinner(), ProgressBar::with_style)
}

impl Screen {
    fn clear(&mut self) {
        self.progress.take().inspect(|progress| progress.finish_and_clear());
    }
}

struct Terminal<W>(Arc<Watch>, W);

impl<W: Write> Write for Terminal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut screen = self.0.screen.lock().unwrap_or_else(PoisonError::into_inner);
        screen.clear();
        let Some(&last) = bytes.last() else { return Ok(0) };
        (screen.last_output, screen.is_mid_line) = (Some(Instant::now()), last != b'\n');
        self.1.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

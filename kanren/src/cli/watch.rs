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
    /// Whether to end the process if the work does not heed a limit.
    is_strict: bool,
    is_over_memory: AtomicBool,
    steps: AtomicU64,
    /// It is locked during a write, so that one which waits for its reader is never cut short.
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
    /// A few operations count no steps, such as printing a term that sharing has made vast.
    pub(super) fn ending_the_process() -> Arc<Self> {
        Arc::new(Self { is_strict: true, ..Self::default() })
    }

    /// Runs `work` with the limits of `options`.
    pub(super) fn over<T>(
        self: &Arc<Self>,
        options: &Options,
        work: impl FnOnce(Limits) -> T,
    ) -> T {
        IS_INTERRUPTED.store(false, Relaxed);
        self.is_over_memory.store(false, Relaxed);
        let this = self.clone();
        let limits = options.limits.start().monitor(move |steps| this.check(steps));
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let watched = limits.clone();
            scope.spawn(move || self.watch(&ended, options, &watched));
            let _running = running;
            work(limits)
        })
    }

    fn check(&self, steps: u64) -> Option<StopReason> {
        // Threads that all wrote every count would slow each other down.
        if steps > 0 && steps % (1 << 16) < 256 {
            self.steps.store(steps, Relaxed);
        }
        let memory = self.is_over_memory.load(Relaxed).then_some(StopReason::MemoryLimit);
        IS_INTERRUPTED.load(Relaxed).then_some(StopReason::Cancelled).or(memory)
    }

    fn watch(&self, ended: &mpsc::Receiver<()>, options: &Options, limits: &Limits) {
        let shows_progress = io::stderr().is_terminal() && !options.observers.is_tracing();
        let (start, max_memory) = (Instant::now(), options.limits.max_memory);
        let interval = if max_memory.is_some() { INTERVAL } else { 20 * INTERVAL };
        let mut stopped = None;
        while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            let memory = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            if max_memory.is_some_and(|max| memory > max) {
                self.is_over_memory.store(true, Relaxed);
            }
            let steps = self.steps.load(Relaxed);
            stopped = stopped.or_else(|| Some((limits.reached(0)?, Instant::now())));
            let mut screen = self.screen.lock().unwrap_or_else(PoisonError::into_inner);
            let quiet_since =
                |since: Instant| screen.last_output.map_or(since, |last| last.max(since)).elapsed();
            // To print the answers so far and free the search may take as long as the search did.
            let is_stuck = |(_, when): &(_, Instant)| {
                self.is_strict && quiet_since(*when) > 2 * (PATIENCE + (*when - start))
            };
            if let Some((reason, _)) = stopped.filter(is_stuck) {
                screen.clear();
                complain(format_args!(
                    "error: stopped: {reason}, in an operation that cannot be interrupted\n"
                ));
                std::process::exit(3);
            } else if shows_progress && quiet_since(start) > PATIENCE && !screen.is_mid_line {
                let (seconds, steps, memory) =
                    (start.elapsed().as_secs(), HumanCount(steps), HumanBytes(memory));
                let message = format!("running for {seconds} s: {steps} steps, {memory}");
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
        let watched = Watched { watch: self.clone(), is_terminal: output.is_terminal(), output };
        if watched.is_terminal { Box::new(watched) } else { Box::new(BufWriter::new(watched)) }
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

struct Watched<W> {
    watch: Arc<Watch>,
    is_terminal: bool,
    output: W,
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut screen = self.watch.screen.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_terminal {
            screen.clear();
        }
        let written = self.output.write_all(bytes);
        let Some(&last) = bytes.last() else { return Ok(0) };
        (screen.last_output, screen.is_mid_line) =
            (Some(Instant::now()), self.is_terminal && last != b'\n');
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

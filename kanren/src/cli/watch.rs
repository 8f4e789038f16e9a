//! Watches a run from outside: for signals, time and memory, and to show that it is getting on.
//!
//! Work looks at its limits when it counts steps, and then prints what it has and ends by itself.
//! Some work counts none, such as printing a term that sharing has made vast, or freeing a search.
//! So a thread *cuts off* what overruns a limit: it ends the process, or in the REPL the output.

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
use signal_hook::consts::SIGTERM;

use super::{options::Options, output::complain};
use crate::{Limits, StopReason};

const INTERVAL: Duration = Duration::from_millis(25);
/// Memory can grow by megabytes in a millisecond.
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);
/// How long work may go on after a limit. The rest of a second is for the process to end.
const GRACE: Duration = Duration::from_millis(750);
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
    is_terminated: Arc<AtomicBool>,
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
    /// The limit because of which nothing more may be written.
    cut_off: Option<StopReason>,
}

/// A limit that has been reached, while the work has not ended.
struct Overrun {
    reason: StopReason,
    deadline: Instant,
    max_memory: u64,
}

impl Overrun {
    fn new(reason: StopReason, spent: Duration, memory: u64, max_memory: Option<u64>) -> Self {
        // A signal sets no deadline, and to print the answers may take as long as to find them did.
        let grace = if reason == StopReason::Cancelled { 2 * (PATIENCE + spent) } else { GRACE };
        let max_memory = max_memory.map_or(u64::MAX, |max| max.max(memory).saturating_add(max / 6));
        Self { reason, deadline: Instant::now() + grace, max_memory }
    }
}

fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Watch {
    /// For a process that has nothing else to do, so that SIGTERM can stop it as Ctrl-C does.
    pub(super) fn ending_the_process() -> Arc<Self> {
        let watch = Self { is_strict: true, ..Self::default() };
        if let Err(error) = signal_hook::flag::register(SIGTERM, watch.is_terminated.clone()) {
            complain(format_args!("warning: SIGTERM will end the process at once: {error}\n"));
        }
        Arc::new(watch)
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
        // An allocator keeps much of what earlier inputs have freed.
        let earlier = if self.is_strict { 0 } else { resident_bytes() };
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let watched = limits.clone();
            scope.spawn(move || self.watch(&ended, options, &watched, earlier));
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
        (IS_INTERRUPTED.load(Relaxed) || self.is_terminated.load(Relaxed))
            .then_some(StopReason::Cancelled)
            .or(memory)
    }

    /// Memory counts from `earlier`, or from the least that the process has had since.
    fn watch(
        &self,
        ended: &mpsc::Receiver<()>,
        options: &Options,
        limits: &Limits,
        mut earlier: u64,
    ) {
        let shows_progress = io::stderr().is_terminal() && !options.observers.is_tracing();
        let (start, max_memory) = (Instant::now(), options.limits.max_memory);
        let interval = if max_memory.is_some() { MEMORY_INTERVAL } else { INTERVAL };
        let mut overrun: Option<Overrun> = None;
        while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            let resident = resident_bytes();
            earlier = earlier.min(resident);
            let memory = resident - earlier;
            if max_memory.is_some_and(|max| memory > max) {
                self.is_over_memory.store(true, Relaxed);
            }
            overrun = overrun.or_else(|| {
                Some(Overrun::new(limits.reached(0)?, start.elapsed(), memory, max_memory))
            });
            let (steps, asked) = (self.steps.load(Relaxed), Instant::now());
            let mut screen = self.screen.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(overrun) = &mut overrun {
                // A long wait for the lock is one for a slow reader, which is not the work's fault.
                overrun.deadline += asked.elapsed().saturating_sub(INTERVAL);
                if Instant::now() > overrun.deadline || memory > overrun.max_memory {
                    self.cut_off(&mut screen, overrun.reason);
                }
            }
            let is_quiet =
                screen.last_output.map_or(start, |last| last.max(start)).elapsed() > PATIENCE;
            if shows_progress && is_quiet && !screen.is_mid_line {
                let (seconds, steps, memory) =
                    (start.elapsed().as_secs(), HumanCount(steps), HumanBytes(memory));
                let message = format!("running for {seconds} s: {steps} steps, {memory}");
                screen.progress.get_or_insert_with(progress_line).set_message(message);
            }
        }
        let mut screen = self.screen.lock().unwrap_or_else(PoisonError::into_inner);
        screen.clear();
        screen.cut_off = None;
    }

    fn cut_off(&self, screen: &mut Screen, reason: StopReason) {
        screen.cut_off = Some(reason);
        if self.is_strict {
            screen.clear();
            complain(format_args!("error: {}\n", cut_off_by(reason)));
            std::process::exit(3);
        }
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

fn cut_off_by(reason: StopReason) -> String {
    format!("stopped: {reason}; the work was cut off, so output may be missing")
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
        if let Some(reason) = screen.cut_off {
            return Err(io::Error::other(cut_off_by(reason)));
        } else if self.is_terminal {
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

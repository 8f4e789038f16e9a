//! Prints calls and failures as they happen.

use std::{
    fmt,
    io::Write,
    sync::{Mutex, PoisonError},
};

use tracing::{Event, Subscriber};
use tracing_subscriber::{Layer, layer::Context};

use crate::event::{Fields, subject};

/// Deeper lines are not indented further. Each line also starts with its depth.
const DEEPEST_INDENT: usize = 24;

/// A layer that writes a line for each call of a relation, each goal that ends a branch, and each
/// answer. The lines of different branches are mixed as the search mixes them.
#[must_use]
pub struct Trace {
    output: Mutex<Box<dyn Write + Send>>,
    max_depth: u64,
}

impl Trace {
    /// A trace of any depth. Errors in writing to `output` are ignored.
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self { output: Mutex::new(Box::new(output)), max_depth: u64::MAX }
    }

    /// Leaves out what happens inside more than `calls` nested calls.
    pub fn with_max_depth(self, calls: u64) -> Self {
        Self { max_depth: calls, ..self }
    }
}

impl<S: Subscriber> Layer<S> for Trace {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let Some(kind @ ("call" | "fail" | "answer")) =
            event.metadata().target().strip_prefix("kanren::")
        else {
            return;
        };
        let Fields { place, depth, .. } = Fields::of(event);
        if depth > self.max_depth {
            return;
        }
        let indent =
            usize::try_from(depth).map_or(DEEPEST_INDENT, |depth| depth.min(DEEPEST_INDENT));
        let place = place.map(|place| format!("  ; {place}")).unwrap_or_default();
        let line = format!("{depth:>3} {:indent$}{kind} {}{place}\n", "", subject(event));
        // A trace that cannot be written is no reason to stop the search.
        let _ =
            self.output.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes());
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("max_depth", &self.max_depth).finish_non_exhaustive()
    }
}

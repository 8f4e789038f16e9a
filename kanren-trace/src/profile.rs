//! Counts work for each relation.

use std::{
    cmp::Reverse,
    collections::BTreeMap,
    fmt,
    sync::{Arc, Mutex, PoisonError},
};

use tracing::{Event, Subscriber};
use tracing_subscriber::{Layer, layer::Context};

use crate::event::Fields;

/// A layer that counts calls, steps and failures by relation. Clones share the counts.
/// It prints as a table.
#[derive(Clone, Debug, Default)]
pub struct Profile(Arc<Mutex<BTreeMap<Option<String>, ProfileRow>>>);

/// The work done in the body of the relations of one name, without that of those they call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProfileRow {
    /// The name, or `None` for the goals of the query itself.
    pub relation: Option<String>,
    /// How often it was called.
    pub calls: u64,
    /// The steps of the search in it.
    pub steps: u64,
    /// The branches that ended in it.
    pub failures: u64,
}

impl Profile {
    /// A profile that has counted nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The counts so far, most steps first.
    pub fn rows(&self) -> Vec<ProfileRow> {
        let counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let named = |(name, row): (&Option<String>, &ProfileRow)| ProfileRow {
            relation: name.clone(),
            ..*row
        };
        let mut rows: Vec<_> = counts.iter().map(named).collect();
        rows.sort_by_key(|row| Reverse(row.steps));
        rows
    }
}

impl<S: Subscriber> Layer<S> for Profile {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let (calls, failures) = match event.metadata().target() {
            "kanren::call" => (1, 0),
            "kanren::fail" => (0, 1),
            "kanren::step" => (0, 0),
            _ => return,
        };
        let Fields { relation, steps, .. } = Fields::of(event);
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let row = counts.entry(relation).or_default();
        (row.calls, row.steps, row.failures) =
            (row.calls + calls, row.steps + steps, row.failures + failures);
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows();
        let total = rows.iter().map(|row| row.steps).sum::<u64>().max(1);
        writeln!(f, "{:>12} {:>6} {:>12} {:>12}  relation", "steps", "share", "calls", "failures")?;
        for ProfileRow { relation, calls, steps, failures } in rows {
            let (share, name) =
                (100.0 * steps as f64 / total as f64, relation.as_deref().unwrap_or("(query)"));
            writeln!(f, "{steps:>12} {share:>5.1}% {calls:>12} {failures:>12}  {name}")?;
        }
        Ok(())
    }
}

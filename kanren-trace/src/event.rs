//! The fields of the core's events.

use std::fmt::{self, Write};

use tracing::{
    Event,
    field::{Field, Visit},
};

/// Goals are cut off after this many bytes, since a term may be vast.
const LONGEST_GOAL: usize = 300;

#[derive(Default)]
pub(crate) struct Fields {
    pub(crate) relation: Option<String>,
    pub(crate) place: Option<String>,
    pub(crate) depth: u64,
    pub(crate) steps: u64,
}

impl Fields {
    pub(crate) fn of(event: &Event<'_>) -> Self {
        let mut fields = Self::default();
        event.record(&mut fields);
        fields
    }
}

impl Visit for Fields {
    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "depth" => self.depth = value,
            "steps" => self.steps = value,
            _ => {}
        }
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        match field.name() {
            "relation" => self.relation = Some(value.to_owned()),
            "place" => self.place = Some(value.to_owned()),
            _ => {}
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn fmt::Debug) {}
}

/// The goal or the answer of an event. It takes work to write out, so it is read apart.
pub(crate) fn subject(event: &Event<'_>) -> String {
    let mut text = Abridged(String::new());
    event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
        if matches!(field.name(), "goal" | "answer") && write!(text, "{value:?}").is_err() {
            text.0 += " ...";
        }
    });
    text.0
}

struct Abridged(String);

impl Write for Abridged {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fitting = &text[..text.floor_char_boundary(LONGEST_GOAL - self.0.len())];
        self.0 += fitting;
        if fitting.len() == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

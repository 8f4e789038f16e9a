//! Script text, and places in it.

use std::{fmt, ops::Range, sync::Arc};

#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// Whether U+FFFD stands for bytes that could not be decoded.
    pub(crate) is_lossy: bool,
}

/// A stretch of a script. It prints as `name:line:column`.
#[derive(Clone)]
pub struct Span {
    source: Arc<Source>,
    bytes: Range<usize>,
}

impl Span {
    pub(crate) fn new(source: &Arc<Source>, bytes: Range<usize>) -> Self {
        Self { source: source.clone(), bytes }
    }

    /// The place of code that a script has made.
    pub(crate) fn nowhere(name: &str) -> Self {
        Self::new(&Arc::new(Source::new(name, "")), 0..0)
    }

    /// The name of the script.
    pub fn source_name(&self) -> &str {
        &self.source.name
    }

    /// The whole text of the script.
    pub fn source_text(&self) -> &str {
        &self.source.text
    }

    /// Where the stretch is in [`source_text`](Self::source_text).
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// The line and the column, in characters, where it starts. Both count from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.bytes.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

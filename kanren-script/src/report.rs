//! Errors as people read them: with the source, and a mark under the place.

use unicode_width::UnicodeWidthStr;

use crate::{error::Error, source::Span};

/// How much of a line is shown on each side of the place's start, in bytes.
const REACH: usize = 120;

impl Error {
    /// The error on several lines, with its place, the line of source there and any help.
    pub fn report(&self) -> String {
        let mut text = format!("error: {self}\n");
        if let Some(span) = self.span() {
            text += &excerpt(span);
        }
        text.extend(self.help().map(|help| format!("help: {help}\n")));
        text
    }
}

fn excerpt(span: &Span) -> String {
    let (text, bytes) = (span.source_text(), span.bytes());
    let line_start = text[..bytes.start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[bytes.start..].find('\n').map_or(text.len(), |length| bytes.start + length);
    let start = text.ceil_char_boundary(line_start.max(bytes.start.saturating_sub(REACH)));
    let end = text.floor_char_boundary(line_end.min(bytes.start + REACH));
    // Control characters would act on the reader's terminal.
    let shown = |part: &str| part.replace(char::is_control, " ");
    let indent = shown(&text[start..bytes.start]).width();
    let marks = "^".repeat(shown(&text[bytes.start..bytes.end.min(end)]).width().max(1));
    let number = span.line_and_column().0.to_string();
    let (line, margin) = (shown(&text[start..end]), number.len());
    format!(" {number} | {line}\n {:margin$} : {:indent$}{marks}\n", "", "")
}

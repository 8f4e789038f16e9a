//! Errors as people read them: with the source, and a mark under the place.

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Report};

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
    let shown = |part: &str| part.replace(|c: char| c.is_control() && c != '\t', " ");
    let marked_end = bytes.end.min(end);
    let before = "\n".repeat(span.line_and_column().0 - 1) + &shown(&text[start..bytes.start]);
    let marked = shown(&text[bytes.start..marked_end]);
    let label = LabeledSpan::underline((before.len(), marked.len()));
    let source = before + &marked + &shown(&text[marked_end..end]);
    let report = Report::new(MietteDiagnostic::new("").with_label(label)).with_source_code(source);
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_context_lines(1);
    let mut drawn = String::new();
    // Writing to a string cannot fail, and the message is complete without the excerpt.
    let _ = handler.render_report(&mut drawn, report.as_ref());
    // miette shows a whole line only with its neighbours, which are blank here.
    let number = format!("{} |", span.line_and_column().0);
    let is_body =
        |line: &&str| line.trim_start().starts_with(&number) || line.trim_start().starts_with(':');
    drawn.lines().filter(is_body).map(|line| format!("{line}\n")).collect()
}

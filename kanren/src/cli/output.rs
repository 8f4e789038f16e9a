//! What the command writes, other than what scripts print.

use std::{
    fmt,
    io::{self, Write},
};

use serde_json::json;

use crate::script::{Error, ErrorKind, Found};

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn complain(text: impl fmt::Display) {
    let _ = write!(io::stderr(), "{text}");
}

/// Reports the error, if it is one, and returns the exit status for it.
pub(super) fn report(error: &Error) -> u8 {
    let status = match error.kind() {
        ErrorKind::Exit(status) => return *status,
        ErrorKind::Io(io::ErrorKind::BrokenPipe) => return 0,
        ErrorKind::Stopped(_) => 3,
        _ => 2,
    };
    complain(error.report());
    status
}

/// Writes each answer as one line of JSON.
pub(super) fn write_json(mut output: impl Write) -> impl FnMut(Found<'_>) -> io::Result<()> {
    // To find a line takes a pass over the script, so it is done once for each query.
    let mut place = (0, String::new());
    move |Found { answer, query, span, .. }| {
        if place.0 != query {
            place = (query, span.to_string());
        }
        let (text, answer) = (answer.to_string(), serde_json::to_value(answer)?);
        let object =
            json!({"version": 1, "query": query, "place": place.1, "text": text, "answer": answer});
        output.write_all(format!("{object}\n").as_bytes())?;
        output.flush()
    }
}

/// Ends the process quietly when its pipe closes, for output that cannot pass an error on.
pub(super) struct UntilClosed<W>(pub(super) W);

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                std::process::exit(0);
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

//! What the command writes, other than what scripts print.

use std::{
    fmt,
    io::{self, Write},
};

use serde_json::json;

use crate::script::{Error, ErrorKind, Found, Interpreter};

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

/// Runs `work`, and then says once if some of what its queries found is not proven.
pub(super) fn noting_doubts<T>(
    interpreter: &mut Interpreter,
    work: impl FnOnce(&mut Interpreter) -> T,
) -> T {
    let doubts = |it: &Interpreter| (it.unproven_answers(), it.stats().assumptions);
    let before = doubts(interpreter);
    let result = work(interpreter);
    let after = doubts(interpreter);
    let unproven = match after.0 - before.0 {
        0 => None,
        1 => Some("1 answer is unproven: its constraints may have no solution".to_owned()),
        n => Some(format!("{n} answers are unproven: their constraints may have no solution")),
    };
    let assumed = "a committed choice rests on unproven constraints, so answers may be missing";
    let notes =
        Vec::from_iter(unproven.into_iter().chain((after.1 > before.1).then(|| assumed.into())));
    if !notes.is_empty() {
        complain(format_args!("note: {}\n", notes.join("; ")));
    }
    result
}

/// Writes each answer as one line of JSON.
pub(super) fn write_json(mut output: impl Write) -> impl FnMut(Found<'_>) -> io::Result<()> {
    // To find a line takes a pass over the script, so it is done once for each query.
    let mut place = (0, String::new());
    move |Found { answer, query, span, .. }| {
        if place.0 != query {
            place = (query, span.to_string());
        }
        let object = json!({
            "version": 1,
            "query": query,
            "place": place.1,
            "text": answer.to_string(),
            "proven": answer.is_proven(),
            "answer": serde_json::to_value(answer)?,
        });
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

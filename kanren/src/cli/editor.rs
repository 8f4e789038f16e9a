//! Line editing for the REPL: completion, and input over several lines.

use rustyline::{
    Context, Helper, Highlighter, Hinter,
    completion::Completer,
    validate::{ValidationContext, ValidationResult, Validator},
};

use crate::script::Interpreter;

#[derive(Default, Helper, Highlighter, Hinter)]
pub(super) struct Assistant {
    /// All that a word can be completed to.
    pub(super) words: Vec<String>,
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_delimiter = |c: char| c.is_whitespace() || "()[]'`,@\"".contains(c);
        let begun = line[..cursor].rsplit(is_delimiter).next().unwrap_or_default();
        let words = self.words.iter().filter(|word| !begun.is_empty() && word.starts_with(begun));
        Ok((cursor - begun.len(), words.cloned().collect()))
    }
}

pub(super) fn is_unfinished(input: &str) -> bool {
    !input.trim_start().starts_with(':') && Interpreter::is_unfinished(input)
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

//! What a run printed, in a form that designs can be compared by.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    io,
};

use kanren::{Solver, Term, script::Interpreter};
use serde::{Deserialize, Serialize};

const SHOWN_CHARACTERS: usize = 100;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Answers {
    pub(crate) digest: u64,
    /// The start of what the digest is of.
    pub(crate) excerpt: String,
}

impl Answers {
    /// The order within each printed list does not count, nor how it is laid out.
    pub(crate) fn of(printed: &str) -> Self {
        let printed: Vec<_> = printed.lines().filter(|line| !line.starts_with("; time:")).collect();
        let printed = printed.join("\n");
        let data = Interpreter::new(Solver::default(), io::sink()).eval(&format!("'({printed}\n)"));
        let text =
            data.map_or(printed, |data| Vec::from_iter(data.elements().map(sorted)).join(" "));
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        Self { digest: hasher.finish(), excerpt: text.chars().take(SHOWN_CHARACTERS).collect() }
    }
}

fn sorted(datum: &Term) -> String {
    let Some(mut items) = datum.to_vec() else { return datum.to_string() };
    items.sort();
    Term::from(items).to_string()
}

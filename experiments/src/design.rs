//! The designs. To add one, add an entry to [`DESIGNS`].

use clap::builder::{PossibleValue, PossibleValuesParser};
use kanren::{
    Error, SearchStrategy, Solver,
    fd::Fd,
    goals::{Disjunction, Goals, GoalsTree},
    neq::Neq,
    nominal::Nominal,
    table::Table,
    violation::{Mode, Violation},
};

use crate::{Result, substitution::Representation};

/// One way to run a workload.
pub(crate) struct Design {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) solver: fn() -> Result<Solver, Error>,
    pub(crate) search: Search,
    /// A script that runs first. Designs that differ in their programs define the same names here.
    pub(crate) vocabulary: &'static str,
}

#[derive(Clone, Copy)]
pub(crate) enum Search {
    Solver,
    Ferns,
    Threads(usize),
    Replay(Representation),
}

const fn design(
    name: &'static str,
    about: &'static str,
    solver: fn() -> Result<Solver, Error>,
) -> Design {
    Design { name, about, solver, search: Search::Solver, vocabulary: "" }
}

impl Design {
    const fn searching(self, search: Search) -> Self {
        Self { search, ..self }
    }

    const fn defining(self, vocabulary: &'static str) -> Self {
        Self { vocabulary, ..self }
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        Ok(DESIGNS
            .iter()
            .find(|design| design.name == name)
            .ok_or_else(|| format!("there is no design `{name}`"))?)
    }
}

pub(crate) fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        DESIGNS.iter().map(|design| PossibleValue::new(design.name).help(design.about)),
    )
}

fn neq() -> Result<Solver, Error> {
    Solver::new(Neq)
}

fn default() -> Result<Solver, Error> {
    Solver::new((Neq, Fd, Nominal, Table, Goals))
}

fn depth_first() -> Result<Solver, Error> {
    Ok(default()?.with_strategy(SearchStrategy::DepthFirst))
}

const fn replay(name: &'static str, about: &'static str, representation: Representation) -> Design {
    design(name, about, neq).searching(Search::Replay(representation))
}

#[rustfmt::skip]
const DESIGNS: &[Design] = &[
    design("default", "neq, fd, nominal, table and goals, in the standard order", default),
    design("neq", "Tree constraints by hooks, and no other domain", neq),
    design("violation", "Violation predicates, on what a change is connected to", || Solver::new(Violation::standard())),
    design("violation-all", "Violation predicates, on the whole store", || Solver::new(Violation::standard().with_mode(Mode::Exhaustive))),
    design("goals-eager", "Goals as constraints, with every disjunct watched", || Solver::new((Goals, GoalsTree))),
    design("goals-lazy", "Goals as constraints, with two disjuncts watched", || Solver::new((Goals.with_disjunction(Disjunction::Lazy), GoalsTree))),
    design("goals-written", "The same, with an absento that a script defines as a goal", || Solver::new((Goals, GoalsTree))).defining(include_str!("../vocabularies/absento.scm")),

    design("fd", "Arithmetic by finite domains", default).defining(include_str!("../vocabularies/fd.scm")),
    design("binary", "Arithmetic by relations on lists of bits", neq).defining(include_str!("../vocabularies/binary.scm")),
    design("generate", "Arithmetic by generating numbers and testing them", neq).defining(include_str!("../vocabularies/generate.scm")),
    design("generators", "booleano, listo and presento as plain relations", neq).defining(include_str!("../vocabularies/generators.scm")),
    design("untabled", "A tabled relation as a plain one", neq).defining(include_str!("../vocabularies/untabled.scm")),
    design("nominal", "Binders as ties of noms", default).defining(include_str!("../vocabularies/nominal.scm")),
    design("names", "Binders as lists, and their names kept apart by =/=", neq).defining(include_str!("../vocabularies/names.scm")),

    design("dfs", "The default domains, depth-first", depth_first),
    design("iddfs", "The default domains, by iterative deepening", || Ok(default()?.with_strategy(SearchStrategy::IterativeDeepening))),
    design("micro", "The default domains, by the textbook search", || Ok(default()?.with_strategy(SearchStrategy::Micro))),
    design("ferns", "The default domains, searched with ferns", default).searching(Search::Ferns),
    design("two-threads", "The default domains, on two threads", default).searching(Search::Threads(2)),

    replay("alist", "A substitution as an association list", Representation::List),
    replay("birth-records", "The list, with a record of each variable's birth", Representation::BirthRecords),
    replay("rhs-check", "The list, searched until the variable is some value", Representation::RhsCheck),
    replay("rpds", "A substitution as a persistent hash trie", Representation::HashTrie),
    replay("core", "The core's substitution: cells, and a 4-way trie", Representation::Core(SearchStrategy::Interleaving)),
    replay("core-trail", "That of its depth-first search: cells, and a trail", Representation::Core(SearchStrategy::DepthFirst)),
];

//! The options that `run` and `repl` share.

use std::{io, time::Duration};

use bytesize::ByteSize;
use clap::{Args, ValueEnum};
use tracing_subscriber::layer::SubscriberExt;

use super::{
    domains::{DomainOptions, Registry},
    output::{UntilClosed, complain},
};
use crate::{
    Error, Limits, SearchStrategy, Solver,
    trace::{Profile, Trace},
};

#[derive(Args, Clone)]
pub(super) struct Options {
    /// The order in which branches are tried
    #[arg(long, value_name = "ORDER", default_value = "interleave")]
    pub(super) search: Search,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
    #[command(flatten)]
    pub(super) domains: DomainOptions,
    #[command(flatten)]
    pub(super) observers: Observers,
}

impl Options {
    pub(super) fn solver(&self, registry: &Registry) -> Result<Solver, Error> {
        if matches!(self.search, Search::Micro) && self.observers.is_on() {
            return Err(Error::Unsupported("the micro search cannot be traced or profiled".into()));
        }
        Ok(registry.solver(&self.domains)?.with_strategy(match self.search {
            Search::Interleave => SearchStrategy::Interleaving,
            Search::Dfs => SearchStrategy::DepthFirst,
            Search::Iddfs => SearchStrategy::IterativeDeepening,
            Search::Micro => SearchStrategy::Micro,
        }))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Search {
    /// miniKanren's standard order, which is complete
    Interleave,
    /// Depth-first: fast and small, but an endless branch hides all after it
    Dfs,
    /// Iterative deepening: complete and small
    Iddfs,
    /// The standard order again, by the short and slow search that specifies it
    Micro,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitOptions {
    /// Stop a query or a loop after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop when the process has this much memory, such as 500M or 2GiB. A bare number is MiB
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub(super) max_memory: Option<u64>,
}

impl LimitOptions {
    /// The clock starts now.
    pub(super) fn start(&self) -> Limits {
        let limits = self.max_steps.into_iter().fold(Limits::new(), Limits::max_steps);
        self.timeout.into_iter().fold(limits, Limits::timeout)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    const MIB: u64 = 1 << 20;
    match text.parse::<u64>() {
        Ok(count @ ..MIB) => Ok(count * MIB),
        Ok(_) => Err("so large a number needs a unit, such as B or M"),
        Err(_) => text
            .parse()
            .map(|ByteSize(bytes)| bytes)
            .map_err(|_| "expected a size, such as 500M or 2GiB"),
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Finding out why")]
pub(super) struct Observers {
    /// Print each call of a relation, and the goal that ends each branch, to standard error
    #[arg(long)]
    pub(super) trace: bool,
    /// Trace only this many nested calls
    #[arg(long, value_name = "N")]
    pub(super) trace_depth: Option<u64>,
    /// Print the steps, calls and failures of each relation to standard error
    #[arg(long)]
    profile: bool,
}

impl Observers {
    pub(super) fn is_tracing(&self) -> bool {
        self.trace || self.trace_depth.is_some()
    }

    fn is_on(&self) -> bool {
        self.is_tracing() || self.profile
    }

    pub(super) fn observe<T>(&self, work: impl FnOnce() -> T) -> T {
        if !self.is_on() {
            return work();
        }
        let trace = Trace::new(UntilClosed(io::stderr()))
            .with_max_depth(self.trace_depth.unwrap_or(u64::MAX));
        let profile = self.profile.then(Profile::new);
        let layers = tracing_subscriber::registry().with(self.is_tracing().then_some(trace));
        let result = tracing::subscriber::with_default(layers.with(profile.clone()), work);
        profile.into_iter().for_each(complain);
        result
    }
}

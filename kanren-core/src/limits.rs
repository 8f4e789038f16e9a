//! Bounds on a search, and the counters that they are checked against.

use std::{
    cell::Cell,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};

use crate::error::{Error, StopReason};

/// When to give up on a search. The default is never.
///
/// ```
/// use kanren_core::{Error, Limits, Solver, StopReason, relation};
///
/// relation! {
///     fn nevero() { nevero() }
/// }
///
/// let limits = Limits::new().max_steps(1_000);
/// let mut answers = Solver::default().run(|_| nevero()).with_limits(limits);
/// assert!(matches!(answers.next(), Some(Err(Error::Stopped(StopReason::StepLimit)))));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    max_steps: Option<u64>,
    deadline: Option<Instant>,
    cancel: Option<CancelToken>,
    monitors: Vec<Monitor>,
}

#[derive(Clone)]
struct Monitor(Arc<dyn Fn(u64) -> Option<StopReason> + Send + Sync>);

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Monitor")
    }
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows this many [steps](Stats::steps).
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Stops at this moment.
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Stops this long from now.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(timeout), ..self }
    }

    /// Stops when `token` is cancelled.
    pub fn cancel_on(self, token: &CancelToken) -> Self {
        Self { cancel: Some(token.clone()), ..self }
    }

    /// Shows `monitor` the count of steps every few dozen steps, and stops if it gives a reason.
    /// There may be several.
    pub fn monitor(
        mut self,
        monitor: impl Fn(u64) -> Option<StopReason> + Send + Sync + 'static,
    ) -> Self {
        self.monitors.push(Monitor(Arc::new(monitor)));
        self
    }

    /// The limit, if any, that forbids work which has come to `steps` steps.
    pub fn reached(&self, steps: u64) -> Option<StopReason> {
        if self.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            Some(StopReason::Cancelled)
        } else if self.max_steps.is_some_and(|max| steps > max) {
            Some(StopReason::StepLimit)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(StopReason::Deadline)
        } else {
            self.monitors.iter().find_map(|monitor| monitor.0(steps))
        }
    }
}

/// Stops searches from outside, from any thread. Clones share one switch.
///
/// ```
/// use kanren_core::{CancelToken, Limits, StopReason};
///
/// let token = CancelToken::new();
/// let limits = Limits::new().cancel_on(&token);
/// std::thread::spawn(move || token.cancel()).join().unwrap();
/// assert_eq!(limits.reached(0), Some(StopReason::Cancelled));
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that holds this token.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The work that a search has done. The counts are the same on every run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Stats {
    /// Suspensions, choices, wake-ups, and units of work that domains report.
    pub steps: u64,
    /// Relation calls.
    pub calls: u64,
    /// Unifications that goals asked for.
    pub unifications: u64,
    /// Constraints posted.
    pub posts: u64,
    /// Calls of [`process_prefix`](crate::Domain::process_prefix).
    pub wakeups: u64,
    /// Branches that failed.
    pub failures: u64,
    /// Answers given.
    pub answers: u64,
    /// Committed choices, such as that of a `conda`, that rest on constraints which were not proven
    /// satisfiable, and that no answer has come of. Unless it is zero, answers may be missing.
    #[serde(skip)]
    pub assumptions: u64,
}

impl std::ops::Add for Stats {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, u64::saturating_add)
    }
}

impl std::ops::Sub for Stats {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, u64::saturating_sub)
    }
}

impl Stats {
    fn combine(self, other: Self, with: fn(u64, u64) -> u64) -> Self {
        Self {
            steps: with(self.steps, other.steps),
            calls: with(self.calls, other.calls),
            unifications: with(self.unifications, other.unifications),
            posts: with(self.posts, other.posts),
            wakeups: with(self.wakeups, other.wakeups),
            failures: with(self.failures, other.failures),
            answers: with(self.answers, other.answers),
            assumptions: with(self.assumptions, other.assumptions),
        }
    }
}

/// Counts steps against limits, through a shared reference so that read-only hooks can too.
#[derive(Default)]
pub(crate) struct Meter {
    limits: Limits,
    steps: Cell<u64>,
    unchecked_until: Cell<u64>,
    /// The last step of the work that may be cut off, if such work is running.
    allowance: Option<u64>,
    /// Whether a step was refused because of that, and not because of the limits.
    is_used_up: Cell<bool>,
}

/// The last step of some work, and of the work around it.
pub(crate) struct Allowance {
    own: u64,
    outer: Option<u64>,
}

impl Meter {
    /// Reading the clock costs about as much as a step, so it is read only this often.
    const CHECK_INTERVAL: u64 = 64;

    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.check_next_step();
    }

    pub(crate) fn check_next_step(&self) {
        self.unchecked_until.set(0);
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Refuses further steps after `steps` more, until the allowance is [revoked](Self::revoke).
    pub(crate) fn allow(&mut self, steps: u64) -> Allowance {
        let (own, outer) = (self.steps().saturating_add(steps), self.allowance);
        self.allowance = Some(outer.map_or(own, |outer| outer.min(own)));
        self.unchecked_until.update(|until| until.min(own));
        Allowance { own, outer }
    }

    /// Returns whether this very allowance cut the work off.
    pub(crate) fn revoke(&mut self, Allowance { own, outer }: Allowance) -> bool {
        self.allowance = outer;
        self.steps() >= own && self.is_used_up.take()
    }

    #[inline]
    pub(crate) fn tick(&self) -> Result<(), Error> {
        let steps = self.steps.get() + 1;
        if steps > self.unchecked_until.get() {
            self.check(steps).map_err(Error::Stopped)?;
        }
        self.steps.set(steps);
        Ok(())
    }

    #[cold]
    fn check(&self, steps: u64) -> Result<(), StopReason> {
        if let Some(reason) = self.limits.reached(steps) {
            return Err(reason);
        }
        let allowance = self.allowance.unwrap_or(u64::MAX);
        self.is_used_up.set(steps > allowance);
        if steps > allowance {
            return Err(StopReason::StepLimit);
        }
        let max = self.limits.max_steps.unwrap_or(u64::MAX).min(allowance);
        self.unchecked_until.set(max.min(steps + Self::CHECK_INTERVAL));
        Ok(())
    }
}

//! Every long computation spends steps from a budget, which is where it can be stopped.
//!
//! Choices that shape a result depend on steps alone. The clock and the memory gauge can only end a
//! computation, so a replay prints the same text on every machine.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Limit, Limits, OrderedMap};

/// Why a computation ended without its result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Stop {
    #[error("interrupted")]
    Interrupted,
    #[error("the time limit of {} s was reached; raise it with `--timeout` or `:set timeout`", .0.as_secs_f64())]
    Timeout(Duration),
    #[error("{}the limit is {value} {}; raise it with `:set {} N`",
        .needed.as_ref().map_or("too big: ".into(), |needed| format!("this would take {needed}: ")),
        .limit.unit(), .limit.option())]
    Limit { limit: Limit, value: u64, needed: Option<String> },
    /// The steps granted by [`Budget::attempt`] are spent.
    #[error("the effort is spent; raise it with `:set effort N`")]
    Effort,
}

pub type Limited<T> = Result<T, Stop>;

/// What a long computation is doing. It prints as a line such as `finding states: 120000 so far (2 s)`.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    activity: &'static str,
    done: Option<u64>,
    total: Option<u64>,
    elapsed: Duration,
}

impl Progress {
    /// How long the statement has run.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let count = match (self.done, self.total) {
            (Some(done), Some(total)) => format!(": {done} of {total}"),
            (Some(done), None) => format!(": {done} so far"),
            _ => String::new(),
        };
        write!(out, "{}{count} ({} s)", self.activity, self.elapsed.as_secs())
    }
}

pub type Watcher = Rc<dyn Fn(Progress)>;

thread_local! {
    /// Formula nodes and their operands that are alive on this thread.
    pub static LIVE_NODES: Cell<u64> = const { Cell::new(0) };
}

const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;
const STEPS_TO_FINISH: u64 = 1 << 20;
const GAUGE_INTERVAL: Duration = Duration::from_millis(40);
const MEGABYTE: u64 = 1_000_000;

/// A law, a rewrite rule or a method, by its name in the manual.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Activity {
    Law(&'static str),
    Rule(&'static str),
    Method(&'static str),
}

/// How often something ran, and the steps that it spent itself.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub runs: u64,
    pub steps: u64,
}

/// One step is about ten nanoseconds of work.
pub struct Budget {
    limits: Limits,
    timeout: Option<Duration>,
    interrupt: Arc<AtomicBool>,
    watcher: Option<Watcher>,
    started: Instant,
    spent: Cell<u64>,
    allowed: Cell<u64>,
    next_check: Cell<u64>,
    progress: Cell<Progress>,
    has_caught_fault: Cell<bool>,
    /// Only when tracing; and the steps that it has accounted for.
    trace: Option<RefCell<OrderedMap<Activity, Tally>>>,
    traced_steps: Cell<u64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default(), None, Arc::default(), None)
    }
}

impl Budget {
    pub fn new(
        limits: Limits,
        timeout: Option<Duration>,
        interrupt: Arc<AtomicBool>,
        watcher: Option<Watcher>,
    ) -> Self {
        Self {
            limits,
            timeout,
            interrupt,
            watcher,
            started: Instant::now(),
            spent: Cell::new(0),
            allowed: Cell::new(u64::MAX),
            next_check: Cell::new(STEPS_BETWEEN_CHECKS),
            progress: Cell::new(Progress {
                activity: "working",
                done: None,
                total: None,
                elapsed: Duration::ZERO,
            }),
            has_caught_fault: Cell::new(false),
            trace: None,
            traced_steps: Cell::new(0),
        }
    }

    pub fn tracing(self, is_on: bool) -> Self {
        Self { trace: is_on.then(RefCell::default), ..self }
    }

    /// Books the steps of `work` to the activity that its outcome names, apart from those booked within it.
    #[inline]
    pub fn traced_as<T>(&self, work: impl FnOnce() -> T, activity: impl FnOnce(&T) -> Option<Activity>) -> T {
        let Some(trace) = &self.trace else { return work() };
        let unbooked = || self.spent.get() - self.traced_steps.get();
        let before = unbooked();
        let outcome = work();
        if let Some(activity) = activity(&outcome) {
            let mut trace = trace.borrow_mut();
            let steps = unbooked() - before;
            let tally = trace.entry(activity).or_default();
            *tally = Tally { runs: tally.runs + 1, steps: tally.steps + steps };
            self.traced_steps.set(self.traced_steps.get() + steps);
        }
        outcome
    }

    pub fn traced<T>(&self, method: &'static str, work: impl FnOnce() -> T) -> T {
        self.traced_as(work, |_| Some(Activity::Method(method)))
    }

    /// In the order in which they first came to an end.
    pub fn trace(&self) -> Vec<(Activity, Tally)> {
        self.trace.iter().flat_map(|trace| trace.borrow().clone()).collect()
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Limited<()> {
        let spent = self.spent.get().saturating_add(steps as u64);
        self.spent.set(spent);
        if spent < self.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Runs `work` for at most `steps` steps; `None` if it needs more.
    pub fn attempt<T>(&self, steps: u64, work: impl FnOnce() -> Limited<T>) -> Limited<Option<T>> {
        let outer = self.allowed.get();
        self.allow(outer.min(self.spent.get().saturating_add(steps)));
        let outcome = work();
        self.allow(outer);
        match outcome {
            Err(Stop::Effort) if self.spent.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// Like `attempt`, for work that only adds to an answer: running out of time or memory ends it too, and
    /// leaves the answer standing.
    pub fn optional<T>(&self, steps: u64, work: impl FnOnce() -> Limited<T>) -> Limited<Option<T>> {
        match self.attempt(steps, work) {
            Err(Stop::Timeout(_) | Stop::Limit { .. }) => {
                // Printing the answer still takes a few steps.
                self.next_check.set(self.allowed.get().min(self.spent.get().saturating_add(STEPS_TO_FINISH)));
                Ok(None)
            }
            other => other,
        }
    }

    pub fn limit(&self, limit: Limit) -> u64 {
        self.limits.get(limit)
    }

    /// Refuses an `amount` above the limit, in the limit's unit.
    #[inline]
    pub fn admit(&self, limit: Limit, amount: u64) -> Limited<()> {
        let value = self.limit(limit);
        if amount <= value { Ok(()) } else { Err(Stop::Limit { limit, value, needed: None }) }
    }

    /// Refuses a number of `bytes` above a limit that is counted in megabytes.
    pub fn admit_bytes(&self, limit: Limit, bytes: u64) -> Limited<()> {
        self.admit(limit, bytes.div_ceil(MEGABYTE))
    }

    /// Names the work under way for the progress display.
    pub fn report(&self, activity: &'static str, done: Option<u64>, total: Option<u64>) {
        self.progress.set(Progress { activity, done, total, ..self.progress.get() });
    }

    /// Records that a short form failed its check, so that the statement can warn of it.
    pub fn catch_fault(&self) {
        self.has_caught_fault.set(true);
    }

    pub fn has_caught_fault(&self) -> bool {
        self.has_caught_fault.get()
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    fn allow(&self, steps: u64) {
        self.allowed.set(steps);
        self.next_check.set(self.next_check.get().min(steps));
    }

    #[cold]
    fn check(&self) -> Limited<()> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        }
        let elapsed = self.started.elapsed();
        if let Some(timeout) = self.timeout.filter(|timeout| elapsed > *timeout) {
            return Err(Stop::Timeout(timeout));
        }
        self.admit(Limit::Nodes, LIVE_NODES.get())?;
        if elapsed > self.progress.get().elapsed + GAUGE_INTERVAL {
            self.progress.set(Progress { elapsed, ..self.progress.get() });
            if let Some(usage) = memory_stats::memory_stats() {
                self.admit_bytes(Limit::Memory, usage.physical_mem as u64)?;
            }
            if let Some(watcher) = &self.watcher {
                watcher(self.progress.get());
            }
        }
        if self.spent.get() >= self.allowed.get() {
            return Err(Stop::Effort);
        }
        self.next_check.set(self.allowed.get().min(self.spent.get().saturating_add(STEPS_BETWEEN_CHECKS)));
        Ok(())
    }
}

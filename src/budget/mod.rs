//! Limits on a computation: work, time, memory and cancellation.
//!
//! Every loop that can run long calls [`Budget::spend`] with an estimate of its work in *ticks*.
//! A tick is about 10 ns: one operation on a term with word-sized coefficients. Ticks do not
//! depend on the clock, so a run that is limited by them repeats exactly. The clock, the memory
//! meter and the cancellation flags are read once in [`POLL_TICKS`] ticks.
//!
//! A thread may wait for its turn on a core at such a reading, so no lock may be held across a
//! call that spends.

mod memory;
mod team;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use memory::Metered;
pub use team::Cores;

/// The ticks in one *step*, the unit of `within N steps`: about a microsecond of work.
pub const TICKS_PER_STEP: u64 = 100;

const POLL_TICKS: u64 = 10_000;

/// Why a computation ended before it had a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// The work allowed was spent.
    #[error("step limit")]
    Steps,
    /// The deadline passed.
    #[error("timeout")]
    Time,
    /// The process holds more memory than it may.
    #[error("memory limit")]
    Memory,
    /// An [`Interrupt`] was raised.
    #[error("interrupted")]
    Interrupted,
    /// A degree or a number would be too large to represent.
    #[error("a polynomial grew too large")]
    TooLarge,
}

/// A flag that stops a computation from another thread or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops whatever watches this flag.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag, so that the next computation can run.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is up.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The limits of one thread's computation, and the work that it has done.
#[derive(Debug)]
pub struct Budget {
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    max_ticks: Cell<u64>,
    deadline: Cell<Option<Instant>>,
    max_bytes: Option<usize>,
    interrupts: Vec<Interrupt>,
    /// Set when the thread is one of several that share cores and limits.
    seat: Option<team::Seat>,
}

impl Budget {
    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Budget {
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            max_ticks: Cell::new(u64::MAX),
            deadline: Cell::new(None),
            max_bytes: None,
            interrupts: Vec::new(),
            seat: None,
        }
    }

    /// Stops once `time` has passed, counted from now.
    pub fn with_timeout(self, time: Option<Duration>) -> Self {
        self.deadline.set(time.and_then(|time| Instant::now().checked_add(time)));
        self
    }

    /// Stops once the process holds more than `bytes`, as counted by [`Metered`].
    pub fn with_memory(mut self, bytes: Option<usize>) -> Self {
        self.max_bytes = bytes;
        self
    }

    /// Stops once `interrupt` is raised.
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.interrupts.push(interrupt);
        self
    }

    /// Accounts for `ticks` of work, and fails if a limit has been reached.
    #[inline]
    pub fn spend(&self, ticks: usize) -> Result<(), Stopped> {
        let spent = self.spent.get().saturating_add(ticks as u64);
        self.spent.set(spent);
        if spent < self.next_poll.get() { Ok(()) } else { self.check() }
    }

    /// Reads every limit now.
    #[cold]
    pub fn check(&self) -> Result<(), Stopped> {
        self.next_poll.set(0);
        self.reserve(0)?;
        let team_has_ticks = self.seat.as_ref().is_none_or(|seat| seat.poll(self.spent.get()));
        if self.interrupts.iter().any(Interrupt::is_raised) {
            return Err(Stopped::Interrupted);
        }
        if self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stopped::Time);
        }
        if !team_has_ticks || self.spent.get() >= self.max_ticks.get() {
            return Err(Stopped::Steps);
        }
        self.next_poll.set(self.spent.get().saturating_add(POLL_TICKS).min(self.max_ticks.get()));
        Ok(())
    }

    /// Fails if allocating `bytes` more would pass the memory limit. Call it before one large
    /// allocation; growth in small pieces is caught by [`spend`](Self::spend).
    pub fn reserve(&self, bytes: usize) -> Result<(), Stopped> {
        const BEYOND_ANY_MACHINE: usize = usize::MAX >> (usize::BITS / 2 - 4);
        match self.max_bytes {
            Some(max) if memory::in_use().saturating_add(bytes) > self.allowance(max, bytes) => {
                Err(Stopped::Memory)
            }
            _ if usize::BITS == 64 && bytes > BEYOND_ANY_MACHINE => Err(Stopped::TooLarge),
            _ => Ok(()),
        }
    }

    /// In a team, a thread that holds little may pass the limit slightly, so that the thread that
    /// holds much is the one to stop.
    fn allowance(&self, max: usize, wanted: usize) -> usize {
        let margin = max / 16;
        match &self.seat {
            Some(seat) if seat.bytes_held().saturating_add(wanted) < margin => {
                max.saturating_add(margin)
            }
            _ => max,
        }
    }

    /// The ticks spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Runs `work` for at most `ticks`. Gives `None` if `work` was stopped and this budget was not.
    pub fn within<T>(
        &self,
        ticks: u64,
        work: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.max_ticks.get();
        self.max_ticks.set(outer.min(self.spent.get().saturating_add(ticks)));
        self.next_poll.set(0);
        let result = work();
        self.max_ticks.set(outer);
        self.resume(result)
    }

    /// As [`within`](Self::within), by the clock.
    pub fn within_time<T>(
        &self,
        time: Duration,
        work: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.deadline.get();
        self.deadline.set(outer.into_iter().chain(Instant::now().checked_add(time)).min());
        self.next_poll.set(0);
        let result = work();
        self.deadline.set(outer);
        self.resume(result)
    }

    fn resume<T>(&self, result: Result<T, Stopped>) -> Result<Option<T>, Stopped> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.check().map(|()| None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(budget: &Budget) -> Result<(), Stopped> {
        loop {
            budget.spend(7)?;
        }
    }

    #[test]
    fn an_inner_limit_leaves_the_outer_budget_running() {
        let budget = Budget::unlimited();
        assert_eq!(budget.within(700, || spin(&budget)), Ok(None));
        assert_eq!(budget.spent(), 700);
        assert_eq!(budget.within_time(Duration::ZERO, || spin(&budget)), Ok(None));
        assert_eq!(budget.spend(1), Ok(()));
    }

    #[test]
    fn an_outer_limit_passes_through_an_inner_one() {
        let budget = Budget::unlimited().with_timeout(Some(Duration::ZERO));
        assert_eq!(budget.within(u64::MAX, || spin(&budget)), Err(Stopped::Time));
    }

    #[test]
    fn an_interrupt_stops_work_until_it_is_cleared() {
        let interrupt = Interrupt::default();
        let budget = Budget::unlimited().with_interrupt(interrupt.clone());
        interrupt.raise();
        assert_eq!(spin(&budget), Err(Stopped::Interrupted));
        interrupt.clear();
        assert_eq!(budget.check(), Ok(()));
    }

    #[test]
    fn an_allocation_past_the_memory_limit_is_refused() {
        let budget = Budget::unlimited().with_memory(Some(1 << 30));
        assert_eq!(budget.reserve(1 << 31), Err(Stopped::Memory));
    }
}

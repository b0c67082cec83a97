//! The limits that a budget can have: work, a deadline, memory and interrupts.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::counter::Watch;
use super::team::Seat;
use super::{Budget, Stopped, memory};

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

#[derive(Debug)]
pub(super) struct Limits {
    pub max_ticks: Cell<u64>,
    pub deadline: Cell<Option<Instant>>,
    pub max_bytes: Cell<Option<usize>>,
    pub interrupts: RefCell<Vec<Interrupt>>,
    /// Set when the thread is one of several that share cores and limits.
    pub seat: Option<Seat>,
}

impl Limits {
    pub fn none() -> Self {
        Limits {
            max_ticks: Cell::new(u64::MAX),
            deadline: Cell::new(None),
            max_bytes: Cell::new(None),
            interrupts: RefCell::default(),
            seat: None,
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
}

impl Watch for Limits {
    fn poll(&self, spent: u64) -> Result<u64, Stopped> {
        let team_has_ticks = self.seat.as_ref().is_none_or(|seat| seat.poll(spent));
        if self.interrupts.borrow().iter().any(Interrupt::is_raised) {
            return Err(Stopped::Interrupted);
        }
        if self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stopped::Time);
        }
        if !team_has_ticks || spent >= self.max_ticks.get() {
            return Err(Stopped::Steps);
        }
        Ok(self.max_ticks.get())
    }

    fn has_room(&self, bytes: usize) -> bool {
        let fits = |max| memory::in_use().saturating_add(bytes) <= self.allowance(max, bytes);
        self.max_bytes.get().is_none_or(fits)
    }
}

impl Budget {
    pub(super) fn limited_by(limits: Limits) -> Self {
        Budget { watch: (Box::new(limits) as Box<dyn Watch>).into(), ..Budget::unlimited() }
    }

    pub(super) fn limits(&self) -> &Limits {
        let watch: &dyn Any = &**self.watch.get_or_init(|| Box::new(Limits::none()));
        watch.downcast_ref().expect("limits are the only watch")
    }

    /// Stops once `time` has passed, counted from now.
    pub fn with_timeout(self, time: Option<Duration>) -> Self {
        self.limits().deadline.set(time.and_then(|time| Instant::now().checked_add(time)));
        self
    }

    /// The time until the deadline. Without one it is the longest there is.
    pub fn time_left(&self) -> Duration {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
        self.limits().deadline.get().map_or(Duration::MAX, left)
    }

    /// Stops once the process holds more than `bytes`, as counted by [`Metered`](super::Metered).
    pub fn with_memory(self, bytes: Option<usize>) -> Self {
        self.limits().max_bytes.set(bytes);
        self
    }

    /// Whether there is a memory limit.
    pub fn limits_memory(&self) -> bool {
        self.limits().max_bytes.get().is_some()
    }

    /// Stops once `interrupt` is raised.
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        self.limits().interrupts.borrow_mut().push(interrupt);
        self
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
        let outer = self.limits().max_ticks.get();
        self.limits().max_ticks.set(outer.min(self.spent.get().saturating_add(ticks)));
        self.next_poll.set(0);
        let result = work();
        self.limits().max_ticks.set(outer);
        self.resume(result)
    }

    /// As [`within`](Self::within), by the clock.
    pub fn within_time<T>(
        &self,
        time: Duration,
        work: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.limits().deadline.get();
        self.limits().deadline.set(outer.into_iter().chain(Instant::now().checked_add(time)).min());
        self.next_poll.set(0);
        let result = work();
        self.limits().deadline.set(outer);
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

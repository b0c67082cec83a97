//! The count of work done, which is all that trusted code sees of a budget. The limits stand
//! behind [`Watch`], so they can stop a computation and cannot change its result.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::fmt::Debug;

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
    /// The truth of a quantified formula was needed, and was not found.
    #[error("a quantified formula was not decided")]
    Quantifier,
}

/// Decides when a computation must stop.
pub(super) trait Watch: Any + Debug + Send {
    /// Reads every limit after `spent` ticks, and gives the most ticks that may be spent in all.
    fn poll(&self, spent: u64) -> Result<u64, Stopped>;

    /// Whether `bytes` more may be allocated.
    fn has_room(&self, bytes: usize) -> bool;
}

/// A limit on ticks alone.
impl Watch for u64 {
    fn poll(&self, spent: u64) -> Result<u64, Stopped> {
        if spent < *self { Ok(*self) } else { Err(Stopped::Steps) }
    }

    fn has_room(&self, _: usize) -> bool {
        true
    }
}

/// The limits of one thread's computation, and the work that it has done.
#[derive(Debug)]
pub struct Budget {
    pub(super) spent: Cell<u64>,
    pub(super) next_poll: Cell<u64>,
    pub(super) watch: OnceCell<Box<dyn Watch>>,
}

impl Budget {
    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Budget { spent: Cell::new(0), next_poll: Cell::new(0), watch: OnceCell::new() }
    }

    /// A budget for trusted code that runs while a problem is read. It takes no other limit.
    pub fn of_ticks(ticks: u64) -> Self {
        Budget { watch: OnceCell::from(Box::new(ticks) as Box<dyn Watch>), ..Self::unlimited() }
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
        let most = self.watch.get().map_or(Ok(u64::MAX), |watch| watch.poll(self.spent.get()))?;
        self.next_poll.set(self.spent.get().saturating_add(POLL_TICKS).min(most));
        Ok(())
    }

    /// Fails if allocating `bytes` more would pass the memory limit. Call it before one large
    /// allocation; growth in small pieces is caught by [`spend`](Self::spend).
    pub fn reserve(&self, bytes: usize) -> Result<(), Stopped> {
        const BEYOND_ANY_MACHINE: usize = usize::MAX >> (usize::BITS / 2 - 4);
        match self.watch.get() {
            Some(watch) if !watch.has_room(bytes) => Err(Stopped::Memory),
            _ if usize::BITS == 64 && bytes > BEYOND_ANY_MACHINE => Err(Stopped::TooLarge),
            _ => Ok(()),
        }
    }
}

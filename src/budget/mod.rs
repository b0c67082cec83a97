//! Limits on a computation: work, time, memory and cancellation.
//!
//! Every loop that can run long calls [`Budget::spend`] with an estimate of its work in *ticks*.
//! A tick is about 10 ns: one operation on a term with word-sized coefficients. Ticks do not
//! depend on the clock, so a run that is limited by them repeats exactly. The clock, the memory
//! meter and the cancellation flags are read once in 10,000 ticks.
//!
//! A thread may wait for its turn on a core at such a reading, so no lock may be held across a
//! call that spends.

mod counter;
mod limits;
mod memory;
mod team;

pub use counter::{Budget, Stopped};
pub use limits::Interrupt;
pub use memory::Metered;
pub use team::Cores;

/// The ticks in one *step*, the unit of `within N steps`: about a microsecond of work.
pub const TICKS_PER_STEP: u64 = 100;

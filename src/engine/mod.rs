//! The algorithms. They know nothing of goals, strategies or terminals.

mod fact;
pub mod groebner;
pub mod local;
pub mod simplex;
pub mod sat;

pub use fact::{Fact, Verdict};

//! The algorithms. They know nothing of goals, strategies or terminals.

pub mod cell;
mod fact;
pub mod groebner;
pub mod mcsat;
pub mod local;
pub mod icp;
pub mod simplex;
pub mod sat;

pub use fact::{Fact, Verdict};

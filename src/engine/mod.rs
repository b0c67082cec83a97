//! The algorithms. They know nothing of goals, strategies or terminals.

pub mod muchnik;
pub mod vts;
pub mod witness;
pub mod cad;
pub mod cell;
pub mod dense;
mod fact;
pub mod hypothesis;
pub mod numeric;
pub mod positivity;
pub mod sos;
pub mod groebner;
pub mod smt;
pub mod tiwari;
pub mod mcsat;
pub mod local;
pub mod icp;
pub mod linear;
pub mod subtropical;
pub mod simplex;
pub mod sat;

pub use fact::{Fact, Verdict};

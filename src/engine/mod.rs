//! The algorithms. They know nothing of goals, strategies or terminals.

pub mod cad;
pub mod cell;
mod classes;
pub mod dense;
mod fact;
pub mod finite;
pub mod game;
pub mod groebner;
pub mod hypothesis;
pub mod icp;
pub mod identities;
pub mod linear;
pub mod local;
pub mod mcsat;
pub mod muchnik;
pub mod numeric;
pub mod optimise;
pub mod positivity;
pub mod sat;
pub mod simplex;
pub mod smt;
pub mod sos;
pub mod subtropical;
pub mod templates;
pub mod tiwari;
pub mod vts;
pub mod witness;

pub use classes::Classes;
pub use fact::{Fact, Verdict};

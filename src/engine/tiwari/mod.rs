//! Tiwari's search for a Positivstellensatz refutation ("An algebraic approach for the
//! unsatisfiability of nonlinear constraints", 2005), and its variant with interval propagation
//! and saturation in section 6.3 of Passmore's thesis.
//!
//! Each inequality becomes an equation with a slack variable of known sign. A Gröbner basis is
//! searched for a *witness*: a polynomial that the signs of its terms keep away from zero. If there
//! is none, the order of the terms is changed, or a new and lowest variable names a term, which
//! lets other terms lead and cancel.

mod detect;
mod extend;
mod pairs;
mod reorder;
mod search;
mod state;
mod witness;

pub use search::{Saturation, Tightening, bounded, full};
pub use witness::Signs;

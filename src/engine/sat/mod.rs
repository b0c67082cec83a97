//! Conflict-driven clause learning, as a core that theories drive.
//!
//! It follows MiniSat: watched literals, activity, saved phases, Luby restarts, recursive
//! minimisation, and deletion by glue. Beyond that, a level may be opened by a theory's own
//! decision, and a literal may hold by *evaluation*, as in de Moura and Jovanović's MCSAT.
//! Restarts may follow the glue of learned clauses, as in Glucose. Every clause carries its proof.

mod activity;
mod analysis;
mod clauses;
mod encode;
mod given;
mod literal;
mod schedule;
mod solver;
#[cfg(test)]
mod tests;
mod theory;

pub use activity::Activity;
pub use clauses::Lifetime;
pub use literal::{BoolVar, Lit};
pub use solver::{Level, Rewind, Solver};
pub use theory::{Check, Theory};

//! The built-in tactics, a file each.

mod elim_div;
mod elim_ite;
mod elim_unconstrained;
mod mcsat;
mod simplify;
mod solve_eqs;
mod local_search;
mod interval_cp;

use std::sync::Arc;

use super::Tactic;

/// What a tactic's file needs.
mod prelude {
    pub use crate::budget::Stopped;
    pub use crate::tactic::{
        Arguments, Case, Context, Example, Kind, Outcome, Param, Spec, Tactic,
    };
}

pub fn all() -> Vec<Arc<dyn Tactic>> {
    vec![
        // Preprocessing
        Arc::new(elim_ite::ElimIte),
        Arc::new(elim_div::ElimDiv),
        Arc::new(simplify::Simplify),
        Arc::new(solve_eqs::SolveEqs),
        Arc::new(elim_unconstrained::ElimUnconstrained),
        // Simplification
        // Splitting
        // Intervals
        Arc::new(interval_cp::IntervalCp),
        // Saturation
        // Ideals
        // Positivity
        // Search for models
        Arc::new(local_search::LocalSearch),
        // Quantifier elimination
        // Complete engines
        Arc::new(mcsat::Mcsat),
    ]
}

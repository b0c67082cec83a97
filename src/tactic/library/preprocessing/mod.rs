//! Tactics that prepare a goal as it was read.

mod elim_div;
mod elim_ite;
mod elim_unconstrained;
mod lift_tables;
mod simplify;
mod solve_eqs;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(elim_ite::ElimIte),
        Arc::new(elim_div::ElimDiv),
        Arc::new(simplify::Simplify),
        Arc::new(solve_eqs::SolveEqs),
        Arc::new(elim_unconstrained::ElimUnconstrained),
        Arc::new(lift_tables::LiftTables),
    ]
}

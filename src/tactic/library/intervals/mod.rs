//! Tactics that work with the ranges of terms.

mod branch_and_prune;
mod interval_cp;
mod interval_split;
mod quick_sat;
mod univ_sturm_ineqs;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(branch_and_prune::BranchAndPrune),
        Arc::new(interval_split::IntervalSplit),
        Arc::new(quick_sat::QuickSat),
        Arc::new(univ_sturm_ineqs::UnivSturmIneqs),
        Arc::new(interval_cp::IntervalCp),
    ]
}

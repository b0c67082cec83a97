//! Tactics that split a case into simpler ones.

mod dehomogenize;
mod idm_zpb;
mod split_cases;
mod split_ineqs;
mod split_parts;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(split_parts::SplitParts),
        Arc::new(dehomogenize::Dehomogenize),
        Arc::new(split_ineqs::SplitIneqs),
        Arc::new(idm_zpb::IdmZpb),
        Arc::new(idm_zpb::IdmZpbGen),
        Arc::new(split_cases::SplitCases),
    ]
}

//! Tactics on the ideal of a case's equations.

mod groebner;
mod rcr_ineqs;
mod rcr_svars;
#[cfg(test)]
mod table_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tiwari_tests;
mod triv_ideals;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(groebner::Groebner),
        Arc::new(triv_ideals::TrivIdeals),
        Arc::new(rcr_ineqs::RcrIneqs),
        Arc::new(rcr_svars::RcrSvars),
    ]
}

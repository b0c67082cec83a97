//! Tactics for cases that have quantifiers.

mod cegis;
mod free_exists;
mod miniscope;
mod multipliers;
mod qsat;
#[cfg(test)]
mod template_tests;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(free_exists::FreeExists),
        Arc::new(miniscope::Miniscope),
        Arc::new(qsat::Qsat),
        Arc::new(cegis::Cegis),
        Arc::new(multipliers::Multipliers),
    ]
}

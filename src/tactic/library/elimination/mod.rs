//! Tactics that eliminate variables.

mod muchnik;
mod vts;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![Arc::new(vts::Vts), Arc::new(muchnik::Muchnik)]
}

//! Tactics that eliminate variables.

mod muchnik;
mod vts;

use std::sync::Arc;

use crate::tactic::Tactic;
use crate::tactic::kit::nested::AnyPrefix;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![Arc::new(AnyPrefix(vts::Vts)), Arc::new(AnyPrefix(muchnik::Muchnik))]
}

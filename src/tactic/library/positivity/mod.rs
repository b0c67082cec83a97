//! Tactics that look for a witness that a polynomial is positive.

mod boxes;
mod gbrni;
mod simp_real_null;
mod sos;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(simp_real_null::SimpRealNull),
        Arc::new(gbrni::BoundedGbrni),
        Arc::new(gbrni::FullGbrni),
        Arc::new(boxes::Positivity),
        Arc::new(sos::Sos),
    ]
}

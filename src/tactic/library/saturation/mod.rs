//! Tactics that add consequences to a case.

mod apply_rule;
mod factor_sign;
mod satur_lin;
mod satur_quad;
mod satur_root_bounds;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(apply_rule::ApplyRule),
        Arc::new(apply_rule::ApplyRuleset),
        Arc::new(satur_lin::SaturLin),
        Arc::new(factor_sign::FactorSign),
        Arc::new(satur_quad::SaturQuad),
        Arc::new(satur_root_bounds::SaturRootBounds),
    ]
}

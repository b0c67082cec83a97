//! Tactics for inequalities as they stand on paper: with quotients, roots and symmetry.

mod bound_roots;
mod clear_denominators;
#[cfg(test)]
mod tests;
mod wlog;

use std::sync::Arc;

use crate::tactic::{Kind, Param, Tactic};

const BY: Param = Param {
    name: "by",
    kind: Kind::StrategyOr("auto-side"),
    help: "Briefly tries the side questions, such as whether a denominator is positive.",
};

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(clear_denominators::ClearDenominators),
        Arc::new(wlog::Wlog),
        Arc::new(bound_roots::BoundRoots),
    ]
}

//! Tactics for cases that have quantifiers.

mod free_exists;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![Arc::new(free_exists::FreeExists)]
}

//! The built-in tactics: a folder for each group of the manual, and in it a file for each tactic.

mod elimination;
mod engines;
mod ideals;
mod intervals;
mod models;
mod positivity;
mod preprocessing;
mod saturation;
mod simplification;
mod splitting;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::{Registry, Tactic};

type Members = fn() -> Vec<Arc<dyn Tactic>>;

/// Each group's title, and its tactics.
pub const GROUPS: &[(&str, Members)] = &[
    ("Preprocessing", preprocessing::tactics),
    ("Simplification", simplification::tactics),
    ("Splitting", splitting::tactics),
    ("Intervals", intervals::tactics),
    ("Saturation", saturation::tactics),
    ("Ideals", ideals::tactics),
    ("Positivity", positivity::tactics),
    ("Search for models", models::tactics),
    ("Quantifier elimination", elimination::tactics),
    ("Complete engines", engines::tactics),
];

impl Registry {
    pub fn builtin() -> Self {
        Registry::new(GROUPS.iter().flat_map(|(_, members)| members()).collect())
    }
}

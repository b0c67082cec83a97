//! The built-in tactics: a folder for each group of the manual, and in it a file for each tactic.

mod elimination;
mod engines;
mod ideals;
mod inequalities;
mod intervals;
mod models;
mod positivity;
mod preprocessing;
mod quantifiers;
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
    ("Inequalities", inequalities::tactics),
    ("Search for models", models::tactics),
    ("Quantifiers", quantifiers::tactics),
    ("Quantifier elimination", elimination::tactics),
    ("Complete engines", engines::tactics),
];

/// The tactics of the first release. Any later one gives way to a user's strategy of its name.
const FIRST_TACTICS: &str = "elim-ite elim-div simplify solve-eqs elim-unconstrained demod-num \
    demod-lin canon-tms simp-arith simp-gls simp-zrhs fert-tsos \
    simp-parity degree-shift split-parts dehomogenize split-ineqs idm-zpb \
    idm-zpb-gen split-cases branch-and-prune interval-split quick-sat \
    univ-sturm-ineqs interval-cp apply-rule apply-ruleset satur-lin \
    factor-sign satur-quad satur-root-bounds groebner triv-ideals \
    rcr-ineqs rcr-svars simp-real-null bounded-gbrni full-gbrni positivity \
    sos guess-and-solve subtropical local-search numeric-sat vts muchnik \
    smt mcsat cad qepcad apcad-fd simplex linearize redlog-vts";

impl Registry {
    /// Whether a bare `name` means a strategy of that name, if there is one.
    pub fn gives_way(&self, name: &str) -> bool {
        let is_builtin =
            || GROUPS.iter().flat_map(|(_, members)| members()).any(|t| t.spec().name == name);
        self.get(name).is_none()
            || !FIRST_TACTICS.split(' ').any(|first| first == name) && is_builtin()
    }

    pub fn builtin() -> Self {
        Registry::new(GROUPS.iter().flat_map(|(_, members)| members()).collect())
    }
}

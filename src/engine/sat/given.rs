//! Solving under given values. Level 1 holds the literals that those make true.
//!
//! A conflict there is resolved until only such literals are left. That clause follows from the
//! others, and is false at the given values: an interpolant (Jovanović and Dutertre, 2021).

use crate::logic::Formula;

use super::{Lifetime, Lit, Solver};

impl Solver {
    /// Goes back to level 0, ready for new values.
    pub fn forget_given(&mut self) {
        self.has_given = true;
        self.backtrack(0);
        if !self.blame.is_empty() {
            let (lits, proof) = (std::mem::take(&mut self.blame), self.refutation.take());
            self.add_clause(lits, proof.unwrap_or_default(), Lifetime::Learned);
        }
    }

    /// Notes, at level 1, that the given values make `lit` true.
    pub fn give(&mut self, lit: Lit) {
        match self.value(lit) {
            None => self.evaluate(lit, 1),
            Some(false) if self.refutation.is_none() => {
                self.refutation = self.proof_of(!lit).cloned();
                self.blame = vec![!lit];
            }
            _ => {}
        }
    }

    /// The clause that the [`refutation`](Self::refutation) proves.
    pub fn blame(&self) -> Vec<Formula> {
        self.blame.iter().map(|&lit| self.formula(lit)).collect()
    }
}

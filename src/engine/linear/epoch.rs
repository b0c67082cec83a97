//! Changes of course in a long search.
//!
//! A large problem often has several refutations of very different lengths, and activity keeps the
//! search on the first that it meets. So each *epoch* starts from another part of the problem,
//! with the clauses learned so far. Epochs grow, which keeps the search complete.

use crate::engine::sat::{BoolVar, Solver};
use crate::num::Rng;

/// In conflicts.
const FIRST_LENGTH: usize = 1000;

pub struct Epoch {
    number: usize,
    length: usize,
    conflicts: usize,
}

impl Default for Epoch {
    fn default() -> Self {
        Epoch { number: 0, length: FIRST_LENGTH, conflicts: 0 }
    }
}

impl Epoch {
    /// For a search that keeps its course.
    pub fn endless() -> Self {
        Epoch { length: usize::MAX, ..Epoch::default() }
    }

    pub fn count_conflict(&mut self, solver: &mut Solver) {
        self.conflicts += 1;
        if self.conflicts == self.length {
            *self = Epoch {
                number: self.number + 1,
                length: self.length + self.length / 4,
                conflicts: 0,
            };
            let first = Rng::new(self.number as u64).below(solver.vars().len());
            solver.refocus(BoolVar::new(first));
        }
    }

    /// Whether to try zero first for an unknown, and not its last value. Zeros remove products and
    /// so give short conflicts, but last values are the better way to a model.
    pub fn prefers_zero(&self) -> bool {
        self.number % 2 == 1
    }
}

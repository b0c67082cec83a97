//! The order of shared polynomials.

use std::cmp::Ordering;

use super::{Poly, SharedPoly};

/// The order of the polynomials, which does not depend on when they were made.
impl Ord for SharedPoly {
    fn cmp(&self, other: &SharedPoly) -> Ordering {
        if self == other { Ordering::Equal } else { Poly::cmp(self, other) }
    }
}

impl PartialOrd for SharedPoly {
    fn partial_cmp(&self, other: &SharedPoly) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

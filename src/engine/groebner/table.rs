//! The table of inequalities (Junges, 2013, section 4.1.3).
//!
//! A row holds the normal forms of one polynomial under the successive bases of a stack. A new
//! basis reduces the last of them further, and going back drops only those of the bases that go.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Basis, Reduction};
use crate::budget::{Budget, Stopped};
use crate::poly::Poly;

struct Cell {
    /// The backtrack number: how many inputs the basis had.
    inputs: usize,
    /// Of the row's own polynomial. Its quotients are the reasons.
    reduction: Arc<Reduction>,
}

#[derive(Default)]
pub struct Table(FxHashMap<Poly, Vec<Cell>>);

impl Table {
    /// Drops what rests on more than the first so many inputs.
    pub fn backtrack(&mut self, inputs: usize) {
        self.0.retain(|_, row| {
            row.truncate(row.partition_point(|cell| cell.inputs <= inputs));
            !row.is_empty()
        });
    }

    /// The normal form of `poly` under a complete basis.
    pub fn reduce(
        &mut self,
        poly: &Poly,
        basis: &mut Basis,
        budget: &Budget,
    ) -> Result<Arc<Reduction>, Stopped> {
        budget.spend(5 + poly.weight())?;
        let inputs = basis.inputs.len();
        let reduction = match self.0.get(poly).and_then(|row| row.last()) {
            None => Arc::new(basis.reduce(poly, budget)?),
            Some(last) if last.inputs == inputs || last.reduction.remainder.is_zero() => {
                return Ok(last.reduction.clone());
            }
            Some(last) => further(&last.reduction, basis, budget)?,
        };
        self.0.entry(poly.clone()).or_default().push(Cell { inputs, reduction: reduction.clone() });
        Ok(reduction)
    }
}

/// `earlier`, carried on under a greater basis.
fn further(
    earlier: &Arc<Reduction>,
    basis: &mut Basis,
    budget: &Budget,
) -> Result<Arc<Reduction>, Stopped> {
    let mut later = basis.reduce(&earlier.remainder, budget)?;
    if later.quotients.is_empty() {
        return Ok(earlier.clone());
    }
    for (rule, quotient) in &earlier.quotients {
        budget.spend(5 * quotient.weight() * later.scale.words())?;
        later.quotients.push((*rule, quotient.scale(&later.scale)));
    }
    later.scale *= &earlier.scale;
    Ok(Arc::new(later))
}

//! Exact projection onto the solutions of a sparse homogeneous linear system, along the axes of its
//! pivots. Gaussian elimination takes the rarest unknown first, which keeps the rows short.

use std::collections::BTreeSet;

use num_traits::{One, Zero};

use crate::budget::{Budget, Stopped};
use crate::num::{Approximate, Rational, RationalExt};

use super::program::{Vector, combine};

/// A pivot is at least this share of the greatest entry of its row, so that errors grow slowly.
const PIVOT_THRESHOLD: f64 = 0.05;

pub struct Projection {
    /// Each pivot as a combination of free unknowns and later pivots.
    solved: Vec<(usize, Vector)>,
}

fn cost(row: &Vector) -> usize {
    row.iter().map(|(_, value)| 15 + value.bits() as usize / 2).sum()
}

impl Projection {
    pub fn new(mut rows: Vec<Vector>, unknowns: usize, budget: &Budget) -> Result<Self, Stopped> {
        let mut occurrences = vec![BTreeSet::new(); unknowns];
        for (r, row) in rows.iter().enumerate() {
            row.iter().for_each(|(unknown, _)| _ = occurrences[*unknown].insert(r));
        }
        let mut candidates: Vec<Vec<usize>> = rows.iter().map(large_entries).collect();
        let mut solved = Vec::new();
        loop {
            budget.spend(rows.len() + candidates.iter().map(Vec::len).sum::<usize>() / 4)?;
            let all =
                candidates.iter().enumerate().flat_map(|(r, c)| c.iter().map(move |&u| (r, u)));
            let fill =
                |&(r, unknown): &(usize, usize)| (occurrences[unknown].len() - 1) * rows[r].len();
            let Some((r, pivot)) = all.min_by_key(fill) else { return Ok(Projection { solved }) };

            let mut value = std::mem::take(&mut rows[r]);
            candidates[r].clear();
            value.iter().for_each(|(unknown, _)| _ = occurrences[*unknown].remove(&r));
            let divisor = -take_entry(&mut value, pivot);
            value.iter_mut().for_each(|(_, entry)| *entry /= &divisor);
            for other in std::mem::take(&mut occurrences[pivot]) {
                let row = &mut rows[other];
                budget.spend(cost(row) + 2 * cost(&value))?;
                let factor = take_entry(row, pivot);
                *row = combine([(Rational::one(), &*row), (factor, &value)]);
                for (unknown, _) in &value {
                    if row.binary_search_by_key(unknown, |(at, _)| *at).is_ok() {
                        occurrences[*unknown].insert(other);
                    } else {
                        occurrences[*unknown].remove(&other);
                    }
                }
                candidates[other] = large_entries(row);
            }
            solved.push((pivot, value));
        }
    }

    /// The solution that agrees with `point` on the free unknowns.
    pub fn apply(
        &self,
        mut point: Vec<Rational>,
        budget: &Budget,
    ) -> Result<Vec<Rational>, Stopped> {
        for (pivot, value) in self.solved.iter().rev() {
            budget.spend(2 * cost(value))?;
            let terms = value.iter().map(|(unknown, factor)| factor * &point[*unknown]);
            point[*pivot] = terms.fold(Rational::zero(), |sum, term| sum + term);
        }
        Ok(point)
    }
}

fn take_entry(row: &mut Vector, unknown: usize) -> Rational {
    row.remove(row.partition_point(|(at, _)| *at < unknown)).1
}

fn large_entries(row: &Vector) -> Vec<usize> {
    let size = |value: &Rational| value.to_f64().abs();
    let least = PIVOT_THRESHOLD * row.iter().fold(0.0, |most, (_, value)| size(value).max(most));
    row.iter().filter(|(_, value)| size(value) >= least).map(|(unknown, _)| *unknown).collect()
}

//! Macaulay matrices. One holds only where its entries stand, so it serves for any primes.

use crate::budget::{Budget, Stopped};
use crate::num::Rng;

use super::kernel::add_row;
use super::lanes::{Lanes, Modular, Ring, Sums};

/// The coefficients of each polynomial that has been found, from its leading term down.
pub type Coefficients = Vec<Vec<Lanes>>;

/// A multiple of a polynomial by a monomial.
pub struct Row {
    pub poly: usize,
    pub columns: Vec<u32>,
}

/// Its columns are monomials, from the greatest down.
pub struct Matrix {
    /// For each column, a monic row that starts there.
    pub reducers: Vec<Option<Row>>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Default)]
pub struct Reduced {
    pub columns: Vec<u32>,
    pub values: Vec<Lanes>,
}

pub struct Echelon {
    /// Monic, reduced by each other, and in order of their first columns.
    pub found: Vec<Reduced>,
    /// For each row of the matrix, whether it was needed.
    pub needed: Vec<bool>,
}

struct Elimination<'a> {
    matrix: &'a Matrix,
    polys: &'a Coefficients,
    ring: &'a Ring,
    budget: &'a Budget,
    /// The row at work. It is zero between rows.
    sums: Vec<Sums>,
    /// By first column.
    found: Vec<Option<Reduced>>,
}

impl Matrix {
    /// What the rows add to the span of the reducers.
    pub fn echelon(
        &self,
        polys: &Coefficients,
        ring: &Ring,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Modular<Echelon> {
        let width = self.reducers.len();
        let (sums, found) = (vec![Sums::default(); width], vec![None; width]);
        let mut work = Elimination { matrix: self, polys, ring, budget, sums, found };
        let (mut needed, mut idle) = (vec![false; self.rows.len()], 0_usize);
        for (at, row) in self.rows.iter().enumerate() {
            work.add(row, Lanes::ONE)?;
            let reduced = work.reduce(row.columns[0] as usize)?;
            needed[at] = !reduced.columns.is_empty();
            idle = if needed[at] { 0 } else { idle + 1 };
            if needed[at] {
                work.keep(reduced)?;
            } else if idle > 1 && idle.is_power_of_two() {
                // If a random combination of the other rows reduces to zero, so does each.
                self.rows[at + 1..].iter().try_for_each(|row| work.add(row, ring.random(rng)))?;
                if work.reduce(0)?.columns.is_empty() {
                    break;
                }
            }
        }
        for first in (0..width).rev() {
            if let Some(row) = work.found[first].take() {
                add_row(&mut work.sums, &row.columns, &row.values, Lanes::ONE, ring);
                work.found[first] = Some(work.reduce(first)?);
            }
        }
        Ok(Echelon { found: work.found.into_iter().flatten().collect(), needed })
    }
}

impl Elimination<'_> {
    fn add(&mut self, row: &Row, factor: Lanes) -> Result<(), Stopped> {
        add_row(&mut self.sums, &row.columns, &self.polys[row.poly], factor, self.ring);
        self.budget.spend(1 + row.columns.len() / 5)
    }

    /// Reduces the row at work, which is zero before column `from`, and takes it out.
    fn reduce(&mut self, from: usize) -> Result<Reduced, Stopped> {
        let mut rest = Reduced::default();
        self.budget.spend((self.sums.len() - from) / 4)?;
        for column in from..self.sums.len() {
            if self.sums[column].is_zero() {
                continue;
            }
            let value = self.ring.reduce(&std::mem::take(&mut self.sums[column]));
            let (columns, values) = match (&self.matrix.reducers[column], &self.found[column]) {
                _ if value.is_zero() => continue,
                (Some(row), _) => (&row.columns, &self.polys[row.poly]),
                (_, Some(row)) => (&row.columns, &row.values),
                (None, None) => {
                    rest.columns.push(column as u32);
                    rest.values.push(value);
                    continue;
                }
            };
            self.budget.spend(3 + columns.len() / 5)?;
            add_row(&mut self.sums, &columns[1..], &values[1..], self.ring.neg(value), self.ring);
        }
        Ok(rest)
    }

    fn keep(&mut self, mut row: Reduced) -> Modular<()> {
        let (first, inverse) = (row.columns[0] as usize, self.ring.invert(row.values[0])?);
        self.budget.spend(60 + row.values.len())?;
        row.values.iter_mut().for_each(|value| *value = self.ring.mul(*value, inverse));
        self.found[first] = Some(row);
        Ok(())
    }
}

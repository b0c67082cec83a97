//! The dual simplex method in floating point, for few columns and many sparse rows.
//!
//! A basis is as many rows as there are columns. Only its inverse is dense, so a row that is never
//! violated costs next to nothing, and rows can be added between runs.

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{add_multiple, dot};

const FEASIBLE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-9;
/// The size of the changes to the costs that break ties.
const PERTURBATION: f64 = 1e-10;
/// Where a column is taken to end if it has no bound.
const FAR: f64 = 1e5;
/// A multiplier below this is noise.
const NOISE: f64 = 1e-12;

/// The sum is at least `least`.
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub least: f64,
}

/// Rows with their multipliers.
pub enum Outcome {
    /// Their sum is the cost, but for the columns that lack a bound.
    Optimal(Vec<(usize, f64)>),
    /// Their sum is zero, and yet positive.
    Infeasible(Vec<(usize, f64)>),
    Unfinished,
}

pub struct Simplex {
    cost: Vec<f64>,
    /// `None` is a bound that was made up.
    basis: Vec<Option<usize>>,
    /// For each row of the basis, the direction that leaves it and keeps the others.
    edges: Vec<Vec<f64>>,
    multipliers: Vec<f64>,
    pub point: Vec<f64>,
}

impl Simplex {
    /// `bounds` has, for each column, the rows that bound it from below and from above.
    pub fn new(cost: Vec<f64>, bounds: &[[Option<usize>; 2]], rows: &[Row]) -> Self {
        let n = cost.len();
        let mut simplex =
            Simplex { basis: vec![], edges: vec![], multipliers: vec![], point: vec![], cost };
        for (j, &cost) in simplex.cost.iter().enumerate() {
            let side = usize::from(cost < 0.0 || cost == 0.0 && bounds[j][0].is_none());
            let (sign, row) = ([1.0, -1.0][side], bounds[j][side]);
            simplex.basis.push(row);
            simplex.edges.push((0..n).map(|i| if i == j { sign } else { 0.0 }).collect());
            simplex
                .multipliers
                .push(cost.abs() + PERTURBATION * (1.0 + (j as f64 * 0.618).fract()));
            simplex.point.push(sign * row.map_or(-FAR, |row| rows[row].least));
        }
        simplex
    }

    pub fn value(&self) -> f64 {
        dot(&self.cost, &self.point)
    }

    pub fn run(&mut self, rows: &[Row], budget: &Budget) -> Result<Outcome, Stopped> {
        let (n, entries) =
            (self.cost.len(), rows.iter().map(|row| 1 + row.terms.len()).sum::<usize>());
        let along = |row: &Row, x: &[f64]| row.terms.iter().map(|&(j, a)| a * x[j]).sum::<f64>();
        for _ in 0..50 + 10 * n {
            let lacks = rows.iter().map(|row| row.least - along(row, &self.point)).enumerate();
            let worst =
                lacks.fold((0, FEASIBLE), |worst, row| if row.1 > worst.1 { row } else { worst });
            let (entering, lack) = worst;
            if lack == FEASIBLE {
                return Ok(Outcome::Optimal(self.combination(|k| dot(&self.cost, &self.edges[k]))));
            }
            let slopes: Vec<f64> =
                self.edges.iter().map(|edge| along(&rows[entering], edge)).collect();
            let Some(leaving) = self.leaving(&slopes) else {
                let mut conflict = self.combination(|k| -slopes[k]);
                conflict.push((entering, 1.0));
                return Ok(Outcome::Infeasible(conflict));
            };
            let edge: Vec<f64> = self.edges[leaving].iter().map(|e| e / slopes[leaving]).collect();
            let (ratio, mut changed) = (self.multipliers[leaving] / slopes[leaving], 0);
            for (k, &slope) in slopes.iter().enumerate().filter(|(_, slope)| slope.abs() > 1e-15) {
                add_multiple(&mut self.edges[k], -slope, &edge);
                self.multipliers[k] = (self.multipliers[k] - ratio * slope).max(0.0);
                changed += 1;
            }
            add_multiple(&mut self.point, lack, &edge);
            (self.basis[leaving], self.edges[leaving], self.multipliers[leaving]) =
                (Some(entering), edge, ratio);
            budget.spend(
                10 + entries / 6 + n * (changed + 3 * rows[entering].terms.len() + 10) / 25,
            )?;
        }
        Ok(Outcome::Unfinished)
    }

    /// Harris's ratio test: the largest pivot among those that lose next to nothing.
    fn leaving(&self, slopes: &[f64]) -> Option<usize> {
        let rising = || (0..slopes.len()).filter(|&k| slopes[k] > LEAST_PIVOT);
        let most = rising()
            .map(|k| (self.multipliers[k] + NOISE) / slopes[k])
            .fold(f64::INFINITY, f64::min);
        rising()
            .filter(|&k| self.multipliers[k] <= most * slopes[k])
            .max_by(|&a, &b| slopes[a].total_cmp(&slopes[b]))
    }

    fn combination(&self, multiplier: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
        let rows =
            self.basis.iter().enumerate().filter_map(|(k, row)| Some(((*row)?, multiplier(k))));
        rows.filter(|&(_, multiplier)| multiplier > NOISE).collect()
    }
}

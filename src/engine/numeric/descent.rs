//! Levenberg and Marquardt's method on the violated literals, with conjugate gradients for its steps.

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{add_multiple, dot};
use crate::logic::Relation;

use super::penalty::{Evaluation, Gauge, Penalty};

/// A cost that is zero but for rounding.
pub const SOLVED: f64 = 1e-22;
/// The steps in which a solution that has been moved a little is found again.
pub const REPAIR_STEPS: usize = 25;
/// A weak inequality with less room than this is tight.
const TIGHT: f64 = 1e-8;
/// The descent stops when this many steps have not taken a twentieth off the cost.
const PATIENCE: usize = 8;
const MAX_INNER_STEPS: usize = 80;

/// The entries of a gradient, by coordinate.
pub type Row = Vec<(usize, f64)>;

#[derive(Clone, Copy)]
pub struct Descent<'a> {
    pub penalty: &'a Penalty,
    pub gauge: Gauge<'a>,
    pub max_steps: usize,
    /// The coordinates that are known not to be negative.
    pub positive: &'a [bool],
    pub budget: &'a Budget,
}

impl Descent<'_> {
    /// Moves the coordinates of `x` that are not `frozen` towards a local minimum.
    pub fn minimize(&self, x: &mut Vec<f64>, frozen: &[bool]) -> Result<Evaluation, Stopped> {
        let mut here = self.penalty.evaluate(x, self.gauge, self.budget)?;
        let (mut damping, mut history) = (0.1, Vec::new());
        while here.cost > SOLVED && here.cost.is_finite() && history.len() < self.max_steps {
            if history.iter().rev().nth(PATIENCE - 1).is_some_and(|old| here.cost > 0.95 * old) {
                break;
            }
            history.push(here.cost);
            let is_equation =
                |literal: usize| self.gauge.is_equation(literal, &self.penalty.literals[literal]);
            let active = here.chosen.iter().filter(|&&(l, excess)| excess != 0.0 || is_equation(l));
            let (literals, residuals): (Vec<usize>, Vec<f64>) = active.copied().unzip();
            let rows = self.jacobian(&literals, x, frozen)?;
            loop {
                let step = self.step(&rows, &residuals, damping, x.len())?;
                let advance = |(at, step): (usize, &f64)| match self.is_logarithmic(at) {
                    true => x[at] * step.clamp(-4.0, 4.0).exp(),
                    false => x[at] + step,
                };
                let next: Vec<f64> = step.iter().enumerate().map(advance).collect();
                let there = self.penalty.evaluate(&next, self.gauge, self.budget)?;
                if there.cost < here.cost {
                    (*x, here, damping) = (next, there, (damping / 4.0).max(1e-14));
                    break;
                }
                damping = (damping * 6.0).max(1e-9);
                if damping > 1e9 {
                    return Ok(here);
                }
            }
        }
        Ok(here)
    }

    /// The literals that hold at `x` with equality, ascending.
    pub fn tight(&self, x: &[f64]) -> Result<Vec<usize>, Stopped> {
        let is_tight = |&literal: &usize| {
            let literal = &self.penalty.literals[literal];
            let has_room = literal.value(x, self.gauge.relative).abs() > TIGHT;
            literal.relation == Relation::Eq || !(literal.relation.is_strict() || has_room)
        };
        let chosen = self.penalty.evaluate(x, self.gauge, self.budget)?.chosen;
        let mut tight: Vec<_> =
            chosen.into_iter().map(|(literal, _)| literal).filter(is_tight).collect();
        tight.sort_unstable();
        Ok(tight)
    }

    pub fn is_logarithmic(&self, coordinate: usize) -> bool {
        self.gauge.relative && self.positive[coordinate]
    }

    pub fn jacobian(
        &self,
        literals: &[usize],
        x: &[f64],
        frozen: &[bool],
    ) -> Result<Vec<Row>, Stopped> {
        let mut gradient = vec![0.0; x.len()];
        let row = |&literal: &usize| {
            let literal = &self.penalty.literals[literal];
            self.budget.spend(5 + 4 * literal.ticks())?;
            literal.differentiate(x, self.gauge.relative, &mut gradient);
            let entries = literal.coordinates.iter().map(|&at| {
                let chain = if self.is_logarithmic(at) { x[at] } else { 1.0 };
                (at, std::mem::take(&mut gradient[at]) * chain)
            });
            Ok(entries.filter(|&(at, _)| !frozen[at]).collect())
        };
        literals.iter().map(row).collect()
    }

    /// Solves `(JᵀJ + λI) step = -Jᵀr` roughly, where `λ` is `damping` times the mean diagonal.
    fn step(
        &self,
        rows: &[Row],
        residuals: &[f64],
        damping: f64,
        n: usize,
    ) -> Result<Vec<f64>, Stopped> {
        let (mut remainder, mut diagonal, mut entries) = (vec![0.0; n], vec![0.0; n], 0);
        for (row, residual) in rows.iter().zip(residuals) {
            entries += row.len();
            for &(at, slope) in row {
                remainder[at] -= slope * residual;
                diagonal[at] += slope * slope;
            }
        }
        let lambda = damping * diagonal.iter().sum::<f64>() / n as f64 + f64::MIN_POSITIVE;
        let (mut step, mut direction) = (vec![0.0; n], remainder.clone());
        let mut image = diagonal;
        let mut norm = dot(&remainder, &remainder);
        let enough = 1e-7 * norm;
        for _ in 0..MAX_INNER_STEPS.min(2 * n) {
            self.budget.spend(3 + (entries + 2 * n) / 4)?;
            if norm <= enough {
                break;
            }
            image.iter_mut().zip(&direction).for_each(|(image, d)| *image = lambda * d);
            for row in rows {
                let along: f64 = row.iter().map(|&(at, slope)| slope * direction[at]).sum();
                row.iter().for_each(|&(at, slope)| image[at] += slope * along);
            }
            let length = norm / dot(&direction, &image);
            add_multiple(&mut step, length, &direction);
            add_multiple(&mut remainder, -length, &image);
            let before = std::mem::replace(&mut norm, dot(&remainder, &remainder));
            direction.iter_mut().zip(&remainder).for_each(|(d, r)| *d = r + norm / before * *d);
        }
        Ok(step)
    }
}

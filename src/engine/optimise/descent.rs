//! Local descent: an augmented Lagrangian, minimised by projected Newton steps.
//!
//! The method is that of Conn, Gould and Toint's LANCELOT (1991), with a line search.

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{Cholesky, Matrix, add_multiple, dot};
use crate::logic::Relation;

use super::program::Program;

/// The violation, relative to a row's terms, at which a point counts as a solution.
const FEASIBLE: f64 = 1e-11;
const NEARLY_FEASIBLE: f64 = 1e-8;
/// A point this far out is running away.
const FAR: f64 = 1e12;

struct Lagrangian<'a> {
    program: &'a Program,
    budget: &'a Budget,
    scales: Vec<f64>,
    /// What brings the objective, and each row, to about one.
    weight: f64,
    weights: Vec<f64>,
    margins: Vec<f64>,
    multipliers: Vec<f64>,
    penalty: f64,
}

/// A local minimum near `x`, at which each inequality holds by a relative `margin`, and each strict
/// one by some. A high `penalty` keeps it closer to `x`.
pub fn descend(
    program: &Program,
    mut x: Vec<f64>,
    penalty: f64,
    margin: f64,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stopped> {
    program.clamp(&mut x);
    let scales = program.scales(&x);
    // Unequal margins part the rows that meet in a degenerate vertex.
    let margins = program.rows.iter().enumerate().map(|(at, row)| match row.relation {
        Relation::Eq => 0.0,
        Relation::Ge => margin * (1.0 + (at as f64 * 0.618).fract()),
        _ => margin.max(1e-9),
    });
    let mut lagrangian = Lagrangian {
        weight: 1.0 / program.function.magnitude(&scales),
        weights: program.rows.iter().map(|row| 1.0 / row.function.magnitude(&scales)).collect(),
        margins: margins.collect(),
        multipliers: vec![0.0; program.rows.len()],
        program,
        budget,
        scales,
        penalty,
    };
    let mut violation = f64::INFINITY;
    for _ in 0..30 {
        let before = x.clone();
        lagrangian.minimise(&mut x)?;
        if !x.iter().all(|x| x.abs() < FAR) {
            if program.rows.is_empty() || lagrangian.penalty > 1e6 {
                return Ok(None);
            }
            (x, lagrangian.penalty) = (before, lagrangian.penalty * 100.0);
            continue;
        }
        let forces: Vec<f64> = (0..program.rows.len()).map(|at| lagrangian.force(at, &x)).collect();
        let changes =
            forces.iter().zip(&lagrangian.multipliers).map(|(new, old)| (new - old).abs());
        let previous =
            std::mem::replace(&mut violation, changes.fold(0.0, f64::max) / lagrangian.penalty);
        lagrangian.multipliers = forces;
        if violation < FEASIBLE || lagrangian.penalty > 1e11 {
            break;
        } else if violation > 0.1 * previous {
            lagrangian.penalty *= if violation > 0.9 * previous { 100.0 } else { 10.0 };
        }
    }
    Ok((violation < NEARLY_FEASIBLE && program.function.value(&x).is_finite()).then_some(x))
}

impl Lagrangian<'_> {
    /// The multiplier that a row would get at `x`.
    fn force(&self, at: usize, x: &[f64]) -> f64 {
        let row = &self.program.rows[at];
        let slack = self.weights[at] * row.function.value(x) - self.margins[at];
        let force = self.multipliers[at] - self.penalty * slack;
        if row.is_equation() { force } else { force.max(0.0) }
    }

    fn value(&self, x: &[f64]) -> Result<f64, Stopped> {
        self.budget.spend(10 + self.program.cost() / 2)?;
        let forces: f64 = (0..self.weights.len()).map(|at| self.force(at, x).powi(2)).sum();
        Ok(self.weight * self.program.function.value(x) + forces / (2.0 * self.penalty))
    }

    fn derivatives(&self, x: &[f64]) -> (Vec<f64>, Matrix) {
        let (mut gradient, mut hessian) = (vec![0.0; x.len()], Matrix::zeros(x.len(), x.len()));
        add_multiple(&mut gradient, self.weight, &self.program.function.gradient(x));
        self.program.function.add_hessian(x, self.weight, &mut hessian);
        for (at, (row, weight)) in self.program.rows.iter().zip(&self.weights).enumerate() {
            let force = self.force(at, x);
            if force == 0.0 && !row.is_equation() {
                continue;
            }
            let normal = row.function.gradient(x);
            add_multiple(&mut gradient, -force * weight, &normal);
            row.function.add_hessian(x, -force * weight, &mut hessian);
            for (j, slope) in normal.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
                add_multiple(
                    hessian.column_mut(j),
                    self.penalty * weight * (weight * slope),
                    &normal,
                );
            }
        }
        (gradient, hessian)
    }

    fn minimise(&self, x: &mut Vec<f64>) -> Result<(), Stopped> {
        let (mut value, mut damping, n) = (self.value(x)?, 1e-8, x.len());
        for _ in 0..80 {
            self.budget.spend(50 + 2 * self.program.cost() + n * n / 4)?;
            let (gradient, hessian) = self.derivatives(x);
            let Some(step) = self.step(x, &gradient, &hessian, &mut damping)? else { break };
            let (mut length, gain) = (1.0, -dot(&gradient, &step));
            // Below the noise in the value, only a full step can still help.
            let is_last = gain < 1e-15 * value.abs();
            loop {
                let mut moved = x.clone();
                add_multiple(&mut moved, length, &step);
                self.program.clamp(&mut moved);
                let new = self.value(&moved)?;
                if new < value || is_last && new <= value + 1e-13 * value.abs() {
                    (*x, value) = (moved, new);
                    break;
                }
                length *= 0.3;
                if length < 1e-3 {
                    break;
                }
            }
            damping = match length {
                1.0 => (damping / 10.0).max(1e-14),
                1e-3.. => damping * 3.0,
                _ => damping.max(1e-8) * 1e3,
            };
            let is_still =
                step.iter().zip(&self.scales).all(|(by, scale)| by.abs() < 1e-14 * scale);
            if is_last || is_still || !x.iter().all(|x| x.abs() < FAR) {
                break;
            }
        }
        Ok(())
    }

    /// Newton's step in the coordinates that no limit holds back.
    fn step(
        &self,
        x: &[f64],
        gradient: &[f64],
        hessian: &Matrix,
        damping: &mut f64,
    ) -> Result<Option<Vec<f64>>, Stopped> {
        let is_blocked = |i: usize, by: f64| {
            let ([low, high], near) = (self.program.ranges[i], 1e-13 * self.scales[i]);
            by <= 0.0 && x[i] <= low + near || by >= 0.0 && x[i] >= high - near
        };
        let mut free: Vec<usize> = (0..x.len()).filter(|&i| !is_blocked(i, -gradient[i])).collect();
        while *damping < 1e20 && !free.is_empty() {
            self.budget.spend(30 + free.len().pow(2) * (20 + free.len()) / 60)?;
            let mut damped = hessian.principal(&free);
            (0..free.len()).for_each(|k| damped[(k, k)] += *damping / self.scales[free[k]].powi(2));
            let Some(factors) = Cholesky::new(&damped) else {
                *damping = (*damping * 10.0).max(1e-8);
                continue;
            };
            let solution = factors.solve(&free.iter().map(|&i| -gradient[i]).collect::<Vec<_>>());
            let mut step = vec![0.0; x.len()];
            free.iter().zip(solution).for_each(|(&i, by)| step[i] = by);
            let count = free.len();
            free.retain(|&i| !is_blocked(i, step[i]));
            if free.len() == count {
                return Ok(step.iter().all(|by| by.is_finite()).then_some(step));
            }
        }
        Ok(None)
    }
}

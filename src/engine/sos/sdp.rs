//! A primal-dual interior-point method for the homogeneous semidefinite pair
//! `A(X) = 0, X ⪰ 0` and `Z = A*(y) ⪰ 0`.
//!
//! It follows the infeasible central path from `X = Z = I` by Mehrotra's predictor and corrector
//! along the direction of Helmberg, Kojima and Monteiro. The residuals shrink in step with the gap,
//! so the path stays bounded and ends at a solution of greatest rank.

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{Cholesky, Matrix, add_multiple, dot};

use super::operator::Operator;

const MAX_ITERATIONS: usize = 70;
const FINAL_GAP: f64 = 1e-13;
/// The share of the way to the boundary that a step takes.
const STEP_SHARE: f64 = 0.9;

/// One matrix for each block.
pub type Blocks = Vec<Matrix>;

pub enum Solution {
    /// A positive definite solution.
    Interior(Blocks),
    /// The solutions all seem to be singular.
    Boundary(Limit),
    /// Zero is the only solution, or the arithmetic broke down.
    Trivial,
}

/// The end of the central path. What still shrinks from `earlier` to `last` is zero in the limit.
pub struct Limit {
    pub last: Blocks,
    pub earlier: Blocks,
    pub gap: f64,
}

struct Iterate {
    x: Blocks,
    y: Vec<f64>,
    z: Blocks,
}

enum Progress {
    Moved(Iterate),
    Ended(Solution),
}

pub fn solve(mut operator: Operator, budget: &Budget) -> Result<Solution, Stopped> {
    let start: Blocks = operator.orders().map(Matrix::identity).collect();
    let mut gram = operator.schur(&start, &start, budget)?;
    // On a face, some rows are zero but for rounding.
    let noise = 1e-14 * (0..gram.rows()).fold(1.0, |most, i| gram[(i, i)].max(most));
    for i in 0..gram.rows() {
        if gram[(i, i)] < noise {
            gram[(i, i)] = 0.0;
        }
    }
    let Some(gram) = factor(&gram, 1e-10, budget)? else { return Ok(Solution::Trivial) };
    operator.keep_rows(&gram.independent_rows());

    let first_residual = operator.residual(&start).max(1.0);
    let mut point = Iterate { x: start.clone(), y: vec![0.0; operator.rows()], z: start };
    let mut path: Vec<(f64, Blocks)> = Vec::new();
    for _ in 0..MAX_ITERATIONS {
        let gap = mean_product(&point.x, &point.z);
        let stalled = path.iter().rev().nth(3).is_some_and(|(old, _)| gap > 0.7 * old);
        if gap.is_nan() || stalled || operator.residual(&point.x) > 5.0 * gap * first_residual {
            break;
        }
        path.push((gap, point.x.clone()));
        if gap < FINAL_GAP {
            break;
        }
        let schur = Newton::at(&point, &operator, budget)?;
        match schur.and_then(|newton| newton.step(gap)) {
            Some(Progress::Moved(next)) => point = next,
            Some(Progress::Ended(solution)) => return Ok(solution),
            None => break,
        }
    }
    let limit = path.pop().and_then(|(gap, last)| {
        let (_, earlier) = path.into_iter().rfind(|(old, _)| *old > 200.0 * gap)?;
        Some(Limit { last, earlier, gap })
    });
    Ok(limit.map_or(Solution::Trivial, Solution::Boundary))
}

fn factor(schur: &Matrix, tolerance: f64, budget: &Budget) -> Result<Option<Cholesky>, Stopped> {
    budget.spend(schur.rows().pow(3) / 150 + schur.rows().pow(2))?;
    Ok(Cholesky::semidefinite(schur, tolerance))
}

fn mean_product(x: &Blocks, z: &Blocks) -> f64 {
    let sum: f64 = x.iter().zip(z).map(|(x, z)| dot(x.entries(), z.entries())).sum();
    sum / x.iter().map(Matrix::rows).sum::<usize>() as f64
}

fn moved(from: &Blocks, length: f64, direction: &Blocks) -> Blocks {
    from.iter().zip(direction).map(|(from, d)| from.clone().plus(length, d)).collect()
}

/// The Newton system at one iterate, factored.
struct Newton<'a> {
    point: &'a Iterate,
    operator: &'a Operator,
    whiten_x: Blocks,
    whiten_z: Blocks,
    z_inverse: Blocks,
    schur: Cholesky,
}

impl<'a> Newton<'a> {
    fn at(
        point: &'a Iterate,
        operator: &'a Operator,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        budget.spend(operator.step_cost())?;
        let whiten = |blocks: &Blocks| -> Option<Blocks> {
            blocks.iter().map(|block| Some(Cholesky::new(block)?.whitening())).collect()
        };
        let (Some(whiten_x), Some(whiten_z)) = (whiten(&point.x), whiten(&point.z)) else {
            return Ok(None);
        };
        let z_inverse: Blocks = whiten_z.iter().map(|f| f.transposed().times(f)).collect();
        let schur = factor(&operator.schur(&point.x, &z_inverse, budget)?, 1e-15, budget)?;
        Ok(schur.map(|schur| Newton { point, operator, whiten_x, whiten_z, z_inverse, schur }))
    }

    fn step(&self, gap: f64) -> Option<Progress> {
        let Iterate { x, y, z } = self.point;
        let dual = self.operator.adjoint(y);
        let margin = |d: &Matrix| d.clone().plus(-gap, &Matrix::identity(d.rows()));
        if dual.iter().all(|d| Cholesky::new(&margin(d)).is_some()) {
            return Some(Progress::Ended(Solution::Trivial));
        }
        let zero: Blocks = x.iter().map(|x| Matrix::zeros(x.rows(), x.rows())).collect();
        let projection = self.direction(1.0, zero.clone(), zero).x;
        let projected = moved(x, 1.0, &projection);
        // Near a singular solution the factor passes over rows, and the projection is not one.
        let solves = self.operator.residual(&projected) <= 1e-3 * self.operator.residual(x) + 1e-14;
        if solves && reach(&self.whiten_x, &projection)? > 1.5 {
            return Some(Progress::Ended(Solution::Interior(projected)));
        }

        let dual_residual = moved(&dual, -1.0, z);
        let negated = x.iter().map(|x| x.clone().scaled(-1.0)).collect();
        let predictor = self.direction(1.0, negated, dual_residual.clone());
        let centering = (1.0 - self.reach(&predictor)?.min(1.0)).powi(2).max(0.1);
        let target = (0..x.len()).map(|b| {
            let second_order = predictor.x[b].times(&predictor.z[b]).times(&self.z_inverse[b]);
            let central = self.z_inverse[b].clone().scaled(centering * gap);
            central.plus(-1.0, &x[b]).plus(-1.0, &second_order.symmetrized())
        });
        let share = 1.0 - centering;
        let dual_change = dual_residual.into_iter().map(|r| r.scaled(share)).collect();
        let corrector = self.direction(share, target.collect(), dual_change);

        let length = (STEP_SHARE * self.reach(&corrector)?).min(1.0);
        let mut y = y.clone();
        add_multiple(&mut y, length, &corrector.y);
        let (x, z) = (moved(x, length, &corrector.x), moved(z, length, &corrector.z));
        Some(Progress::Moved(Iterate { x, y, z }))
    }

    /// Solves `A(ΔX) = -share A(X)`, `ΔZ = A*(Δy) + dual_change` and `ΔX + X ΔZ Z⁻¹ = target`.
    fn direction(&self, share: f64, target: Blocks, dual_change: Blocks) -> Iterate {
        let x = moved(&target, -1.0, &self.scaled(&dual_change));
        let mut change = Iterate { x, y: vec![0.0; self.point.y.len()], z: dual_change };
        // The later rounds win back the digits that the Schur complement's condition costs.
        for _ in 0..3 {
            let residual = self.operator.apply(&moved(&change.x, share, &self.point.x));
            let y = self.schur.solve(&residual);
            let z = self.operator.adjoint(&y);
            change.x = moved(&change.x, -1.0, &self.scaled(&z));
            change.z = moved(&change.z, 1.0, &z);
            add_multiple(&mut change.y, 1.0, &y);
        }
        change
    }

    /// The symmetric part of `X ΔZ Z⁻¹`.
    fn scaled(&self, dz: &Blocks) -> Blocks {
        let blocks = self.point.x.iter().zip(dz).zip(&self.z_inverse);
        blocks.map(|((x, dz), inverse)| x.times(dz).times(inverse).symmetrized()).collect()
    }

    fn reach(&self, direction: &Iterate) -> Option<f64> {
        Some(reach(&self.whiten_x, &direction.x)?.min(reach(&self.whiten_z, &direction.z)?))
    }
}

/// How many times `direction` can be added to a point before it leaves the cone.
fn reach(whitening: &Blocks, direction: &Blocks) -> Option<f64> {
    let mut steepest = f64::MIN_POSITIVE;
    for (whitening, direction) in whitening.iter().zip(direction) {
        steepest = steepest.max(-direction.congruent(whitening).eigenvalues()?[0]);
    }
    Some(1.0 / steepest)
}

//! Facial reduction: finds the kernel that all solutions share, and takes it out of the bases.
//!
//! Every square in the proof of a sharp inequality vanishes where equality holds, so the Gram
//! matrices are singular and no rounding keeps them semidefinite. The kernel is read off the end of
//! the central path, and recognised as a rational space. A wrong guess only loses the proof.

use num_traits::{One, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{Matrix, add_multiple, dot};
use crate::num::{Approximate, Rational};

use super::program::{Program, Vector, combine};
use super::sdp::Limit;

/// Errors to allow in a kernel's entries. The looser ones are tried when nothing else helps.
const TOLERANCES: [&[f64]; 2] = [&[1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3], &[5e-3, 3e-2]];

/// Whether some basis became smaller.
pub fn reduce(program: &mut Program, limit: &Limit, budget: &Budget) -> Result<bool, Stopped> {
    let mut reduced = false;
    for tolerances in TOLERANCES {
        for (b, block) in program.blocks.iter_mut().enumerate() {
            let order = block.basis.len();
            budget.spend(200 + 2 * order.pow(3))?;
            let face = face(&limit.last[b], &limit.earlier[b], limit.gap, tolerances);
            if face.len() < order {
                let in_monomials =
                    |v: Vector| combine(v.into_iter().map(|(at, value)| (value, &block.basis[at])));
                block.basis = face.into_iter().map(in_monomials).collect();
                reduced = true;
            }
        }
        if reduced {
            break;
        }
    }
    program.blocks.retain(|block| !block.basis.is_empty());
    Ok(reduced)
}

/// A rational basis of a space that holds the range of the limit.
fn face(last: &Matrix, earlier: &Matrix, gap: f64, tolerances: &[f64]) -> Vec<Vector> {
    let vanishes = |now: f64, before: f64| now < 0.4 * before && now < gap.powf(0.2) || now < gap;
    let kept: Vec<usize> =
        (0..last.rows()).filter(|&i| !vanishes(last[(i, i)], earlier[(i, i)])).collect();
    let gram = last.principal(&kept);
    let within_kept = || {
        let (values, vectors) = (kept.len() > 1).then(|| gram.eigen())??;
        let before = earlier.principal(&kept).eigenvalues()?;
        let nullity = (0..kept.len() - 1).take_while(|&i| vanishes(values[i], before[i])).count();
        let mut cuts = (1..=nullity).rev().filter(|&cut| values[cut] > 10.0 * values[cut - 1]);
        cuts.find_map(|cut| {
            let kernel = Echelon::new((0..cut).map(|j| vectors.column(j).to_vec()).collect());
            let noise = 30.0 * values[cut - 1].max(1e-14);
            tolerances.iter().find_map(|&tolerance| kernel.complement(tolerance, &gram, noise))
        })
    };
    let units = || (0..kept.len()).map(|at| vec![(at, Rational::one())]).collect();
    let renumber = |v: Vector| v.into_iter().map(|(at, value)| (kept[at], value)).collect();
    within_kept().unwrap_or_else(units).into_iter().map(renumber).collect()
}

/// Rows in reduced echelon form, which is rational if the space that they span is.
struct Echelon {
    rows: Vec<Vec<f64>>,
    pivots: Vec<usize>,
}

impl Echelon {
    fn new(mut rows: Vec<Vec<f64>>) -> Self {
        let mut pivots = Vec::new();
        for done in 0..rows.len() {
            let (mut best, mut pivot) = (done, 0);
            for (i, row) in rows.iter().enumerate().skip(done) {
                for (j, entry) in row.iter().enumerate() {
                    if entry.abs() > rows[best][pivot].abs() {
                        (best, pivot) = (i, j);
                    }
                }
            }
            rows.swap(done, best);
            let unit: Vec<f64> = rows[done].iter().map(|entry| entry / rows[done][pivot]).collect();
            for row in &mut rows {
                let factor = -row[pivot];
                add_multiple(row, factor, &unit);
            }
            rows[done] = unit;
            pivots.push(pivot);
        }
        Echelon { rows, pivots }
    }

    /// The orthogonal complement, if the rows are close to rational ones that `gram` annihilates.
    fn complement(&self, tolerance: f64, gram: &Matrix, noise: f64) -> Option<Vec<Vector>> {
        let mut exact: Vec<Vec<Rational>> = Vec::new();
        for row in &self.rows {
            let row: Vec<_> =
                row.iter().map(|&x| recognize(x, tolerance)).collect::<Option<_>>()?;
            let v: Vec<f64> = row.iter().map(Approximate::to_f64).collect();
            let form: f64 = (0..v.len()).map(|j| v[j] * dot(gram.column(j), &v)).sum();
            if form > noise * dot(&v, &v) {
                return None;
            }
            exact.push(row);
        }
        let vector = |free: usize| {
            let bound = self.pivots.iter().zip(&exact).map(|(&pivot, row)| (pivot, -&row[free]));
            bound.filter(|(_, value)| !value.is_zero()).chain([(free, Rational::one())]).collect()
        };
        Some((0..gram.rows()).filter(|j| !self.pivots.contains(j)).map(vector).collect())
    }
}

/// A convergent of `x` within `tolerance`, whose denominator is too small for that to be chance.
fn recognize(x: f64, tolerance: f64) -> Option<Rational> {
    let (mut previous, mut current) = ((1.0, 0.0), (x.floor(), 1.0));
    let mut rest = x;
    while current.1 * current.1 * tolerance <= 0.3 {
        if (x - current.0 / current.1).abs() <= tolerance {
            return Some(Rational::from_f64(current.0)? / Rational::from_f64(current.1)?);
        }
        rest = 1.0 / (rest - rest.floor());
        let next = (rest.floor() * current.0 + previous.0, rest.floor() * current.1 + previous.1);
        (previous, current) = (current, next);
    }
    None
}

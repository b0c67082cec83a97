//! Cholesky's factorisation, left-looking and by panels, so that most of it is a matrix product.

use std::ops::Range;

use super::product::{Shape, add_product};
use super::{Matrix, add_multiple, dot_by_lanes};

/// Stands in for a pivot that vanished, and so takes its unknown out of a solution.
const HUGE_PIVOT: f64 = 1e60;
/// The columns of a panel.
const PANEL: usize = 32;

/// A symmetric matrix as `D⁻¹ L Lᵀ D⁻¹`, where the diagonal `D` scales it to a unit diagonal.
pub struct Cholesky {
    /// `L`. What lies above the diagonal has no meaning.
    lower: Matrix,
    scale: Vec<f64>,
}

impl Cholesky {
    /// `None` unless the matrix is positive definite. Only the lower triangle is read.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let positive = (0..matrix.rows).all(|i| matrix[(i, i)] > 0.0);
        positive.then(|| Self::factor(matrix, None))?
    }

    /// Passes over each row whose relative pivot is at most `tolerance`.
    pub fn semidefinite(matrix: &Matrix, tolerance: f64) -> Option<Self> {
        Self::factor(matrix, Some(tolerance))
    }

    fn factor(matrix: &Matrix, tolerance: Option<f64>) -> Option<Self> {
        let order = matrix.rows;
        let diagonal = (0..order).map(|i| matrix[(i, i)]);
        let scale: Vec<f64> = diagonal.map(|d| if d > 0.0 { 1.0 / d.sqrt() } else { 0. }).collect();
        let mut lower = matrix.clone();
        for j in 0..order {
            let column = lower.column_mut(j)[j..].iter_mut().zip(&scale[j..]);
            column.for_each(|(entry, own)| *entry = *entry * own * scale[j]);
        }
        let mut scratch = Vec::with_capacity(PANEL);
        for j in 0..order {
            let panel = j - j % PANEL;
            if j == panel {
                eliminate(&mut lower, 0..j, j..order.min(j + PANEL), &mut scratch);
            }
            eliminate(&mut lower, panel..j, j..j + 1, &mut scratch);
            let vanished = tolerance.is_some_and(|tolerance| lower[(j, j)] <= tolerance);
            let pivot = if vanished { HUGE_PIVOT } else { lower[(j, j)] };
            let root = (pivot > 0.0 && pivot.is_finite()).then(|| pivot.sqrt())?;
            lower[(j, j)] = root;
            lower.column_mut(j)[j + 1..].iter_mut().for_each(|entry| *entry /= root);
        }
        Some(Cholesky { lower, scale })
    }

    /// The rows that were not passed over.
    pub fn independent_rows(&self) -> Vec<usize> {
        (0..self.scale.len()).filter(|&i| self.lower[(i, i)] < 2.0).collect()
    }

    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = right.iter().zip(&self.scale).map(|(x, scale)| x * scale).collect();
        self.forward(&mut x, 0);
        for j in (0..x.len()).rev() {
            let column = self.lower.column(j);
            x[j] = (x[j] - dot_by_lanes(&column[j + 1..], &x[j + 1..])) / column[j];
        }
        x.iter_mut().zip(&self.scale).for_each(|(x, scale)| *x *= scale);
        x
    }

    /// The matrix `F` for which `F A Fᵀ` is the identity, and `Fᵀ F` the inverse.
    pub fn whitening(&self) -> Matrix {
        let mut result = Matrix::zeros(self.scale.len(), self.scale.len());
        for (j, &scale) in self.scale.iter().enumerate() {
            result[(j, j)] = scale;
            self.forward(result.column_mut(j), j);
        }
        result
    }

    /// Replaces `x`, which is zero before `first`, by `L⁻¹ x`.
    fn forward(&self, x: &mut [f64], first: usize) {
        for j in first..x.len() {
            let column = self.lower.column(j);
            x[j] /= column[j];
            let factor = -x[j];
            add_multiple(&mut x[j + 1..], factor, &column[j + 1..]);
        }
    }
}

/// Subtracts from the `open` columns what the `finished` ones, which lie before them, account for.
fn eliminate(lower: &mut Matrix, finished: Range<usize>, open: Range<usize>, right: &mut Vec<f64>) {
    if finished.is_empty() {
        return;
    }
    right.clear();
    open.clone().for_each(|i| right.extend(finished.clone().map(|k| -lower[(i, k)])));
    let (top, stride) = (open.start, lower.rows);
    let (before, after) = lower.entries.split_at_mut(top * stride);
    let shape = Shape { rows: stride - top, stride, depth: finished.len() };
    add_product(&mut after[top..], &before[finished.start * stride + top..], right, shape);
}

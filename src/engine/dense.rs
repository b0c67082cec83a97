//! The dense floating-point linear algebra that the numerical engines guess with, on faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::{
    LdltRegularization, cholesky_in_place, cholesky_in_place_scratch,
};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, MatMut, MatRef, Par, Side};

/// Stands in for a pivot that vanished, and so takes its unknown out of a solution.
const HUGE_PIVOT: f64 = 1e60;

/// A matrix, stored by columns.
#[derive(Clone, Debug)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Matrix { rows, columns, entries: vec![0.0; rows * columns] }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        (0..columns).for_each(|j| entries.extend((0..rows).map(|i| entry(i, j))));
        Matrix { rows, columns, entries }
    }

    pub fn identity(order: usize) -> Self {
        Self::from_fn(order, order, |i, j| f64::from(i == j))
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    pub fn column(&self, j: usize) -> &[f64] {
        &self.entries[j * self.rows..][..self.rows]
    }

    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.entries[j * self.rows..][..self.rows]
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.rows, self.columns)
    }

    fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.entries, self.rows, self.columns)
    }

    pub fn transposed(&self) -> Matrix {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)])
    }

    /// The mean of a square matrix and its transpose.
    pub fn symmetrized(&self) -> Matrix {
        Self::from_fn(self.rows, self.rows, |i, j| (self[(i, j)] + self[(j, i)]) / 2.0)
    }

    /// The rows and columns with these numbers.
    pub fn principal(&self, kept: &[usize]) -> Matrix {
        Self::from_fn(kept.len(), kept.len(), |i, j| self[(kept[i], kept[j])])
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: f64, other: &Matrix) -> Matrix {
        add_multiple(&mut self.entries, factor, &other.entries);
        self
    }

    pub fn scaled(mut self, factor: f64) -> Matrix {
        self.entries.iter_mut().for_each(|entry| *entry *= factor);
        self
    }

    pub fn times(&self, other: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(self.rows, other.columns);
        let (left, right) = (self.view(), other.view());
        faer::linalg::matmul::matmul(product.view_mut(), Accum::Replace, left, right, 1., Par::Seq);
        product
    }

    /// `basis * self * basisᵀ`.
    pub fn congruent(&self, basis: &Matrix) -> Matrix {
        basis.times(self).times(&basis.transposed())
    }

    /// The eigenvalues of a symmetric matrix, ascending, and their eigenvectors as columns.
    pub fn eigen(&self) -> Option<(Vec<f64>, Matrix)> {
        let eigen = self.finite()?.view().self_adjoint_eigen(Side::Lower).ok()?;
        let values = (0..self.rows).map(|i| eigen.S()[i]).collect();
        Some((values, Self::from_fn(self.rows, self.rows, |i, j| eigen.U()[(i, j)])))
    }

    /// The eigenvalues of a symmetric matrix, ascending.
    pub fn eigenvalues(&self) -> Option<Vec<f64>> {
        if self.finite()?.rows == 1 {
            return Some(self.entries.clone());
        }
        self.view().self_adjoint_eigenvalues(Side::Lower).ok()
    }

    fn finite(&self) -> Option<&Matrix> {
        self.entries.iter().all(|entry| entry.is_finite()).then_some(self)
    }
}

impl std::ops::Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.entries[j * self.rows + i]
    }
}

impl std::ops::IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.entries[j * self.rows + i]
    }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `target += factor * source`.
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

/// A symmetric matrix as `D⁻¹ L Lᵀ D⁻¹`, where the diagonal `D` scales it to a unit diagonal.
pub struct Cholesky {
    lower: Matrix,
    scale: Vec<f64>,
}

impl Cholesky {
    /// `None` unless the matrix is positive definite. Only the lower triangle is read.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let positive = (0..matrix.rows).all(|i| matrix[(i, i)] > 0.0);
        positive.then(|| Self::semidefinite(matrix, 0.0))?
    }

    /// Passes over each row whose relative pivot is at most `tolerance`.
    pub fn semidefinite(matrix: &Matrix, tolerance: f64) -> Option<Self> {
        let order = matrix.rows;
        let diagonal = (0..order).map(|i| matrix[(i, i)]);
        let scale: Vec<f64> = diagonal.map(|d| if d > 0.0 { 1.0 / d.sqrt() } else { 0. }).collect();
        let mut lower = Matrix::from_fn(order, order, |i, j| matrix[(i, j)] * scale[i] * scale[j]);
        let signs = vec![1; order];
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(&signs),
            dynamic_regularization_delta: HUGE_PIVOT,
            dynamic_regularization_epsilon: tolerance,
        };
        let needed = cholesky_in_place_scratch::<f64>(order, Par::Seq, Default::default());
        let mut scratch = MemBuffer::new(needed);
        let stack = MemStack::new(&mut scratch);
        // faer's `L Lᵀ` does not store the pivots that it replaces, but its `L D Lᵀ` does.
        cholesky_in_place(lower.view_mut(), regularization, Par::Seq, stack, Default::default())
            .ok()?;
        for j in 0..order {
            let root = Some(lower[(j, j)]).filter(|&pivot| pivot > 0.0)?.sqrt();
            lower[(j, j)] = 1.0;
            lower.column_mut(j)[j..].iter_mut().for_each(|entry| *entry *= root);
        }
        Some(Cholesky { lower, scale })
    }

    /// The rows that were not passed over.
    pub fn independent_rows(&self) -> Vec<usize> {
        (0..self.scale.len()).filter(|&i| self.lower[(i, i)] < 2.0).collect()
    }

    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut column = self.forward(&Matrix::from_fn(right.len(), 1, |i, _| right[i]));
        solve_upper_triangular_in_place(self.lower.view().transpose(), column.view_mut(), Par::Seq);
        column.entries.iter().zip(&self.scale).map(|(x, scale)| x * scale).collect()
    }

    /// The matrix `F` for which `F A Fᵀ` is the identity, and `Fᵀ F` the inverse.
    pub fn whitening(&self) -> Matrix {
        self.forward(&Matrix::identity(self.scale.len()))
    }

    fn forward(&self, right: &Matrix) -> Matrix {
        let scaled = |i, j| right[(i, j)] * self.scale[i];
        let mut result = Matrix::from_fn(right.rows, right.columns, scaled);
        solve_lower_triangular_in_place(self.lower.view(), result.view_mut(), Par::Seq);
        result
    }
}

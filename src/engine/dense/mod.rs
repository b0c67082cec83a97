//! The dense floating-point linear algebra that the numerical engines guess with.
//!
//! Every sum is taken in a fixed order and no operation is fused, so all processors guess alike.

mod cholesky;
mod eigen;
mod product;
#[cfg(test)]
mod tests;

pub use cholesky::Cholesky;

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
        let shape = product::Shape { rows: self.rows, stride: self.rows, depth: self.columns };
        product::add_product(&mut product.entries, &self.entries, &other.entries, shape);
        product
    }

    /// `basis * self * basisᵀ`.
    pub fn congruent(&self, basis: &Matrix) -> Matrix {
        basis.times(self).times(&basis.transposed())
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

/// The dot product of slices of one length, in four sums that do not wait for each other.
fn dot_by_lanes(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + dot(left_rest, right_rest)
}

/// `target += factor * source`.
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

//! The symmetric eigenproblem: Householder's reduction to a tridiagonal matrix, and then implicit
//! QR steps with Wilkinson's shift. The error is a few roundings of the largest entry.

use super::{Matrix, add_multiple, dot_by_lanes};

/// An eigenvalue takes about two steps.
const MAX_STEPS_EACH: usize = 30;
/// Beside an entry of 1 this is nothing, and its fourth power does not underflow.
const NEGLIGIBLE: f64 = 1e-60;

impl Matrix {
    /// The eigenvalues of a symmetric matrix, ascending, and their eigenvectors as columns.
    pub fn eigen(&self) -> Option<(Vec<f64>, Matrix)> {
        let mut basis = Matrix::identity(self.rows);
        let values = diagonalize(self, &mut basis)?;
        let mut sorted: Vec<usize> = (0..self.rows).collect();
        sorted.sort_unstable_by(|&i, &j| values[i].total_cmp(&values[j]).then(i.cmp(&j)));
        let vectors = Self::from_fn(self.rows, self.rows, |i, j| basis[(i, sorted[j])]);
        Some((sorted.iter().map(|&j| values[j]).collect(), vectors))
    }

    /// The eigenvalues of a symmetric matrix, ascending.
    pub fn eigenvalues(&self) -> Option<Vec<f64>> {
        let mut values = diagonalize(self, &mut Matrix::zeros(0, self.rows))?;
        values.sort_unstable_by(f64::total_cmp);
        Some(values)
    }
}

/// The eigenvalues, from the lower triangle. Multiplies `basis` by the matrix of eigenvectors.
fn diagonalize(matrix: &Matrix, basis: &mut Matrix) -> Option<Vec<f64>> {
    if !matrix.entries.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if matrix.rows <= 1 {
        return Some(matrix.entries.clone());
    }
    let lower = (0..matrix.rows).flat_map(|j| &matrix.column(j)[j..]);
    let largest = lower.fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
    let mut reduced = Tridiagonal::new(matrix.clone().scaled(1.0 / largest), basis);
    let mut last = matrix.rows - 1;
    for _ in 0..MAX_STEPS_EACH * matrix.rows {
        while last > 0 && reduced.splits_after(last - 1) {
            last -= 1;
        }
        if last == 0 {
            reduced.diagonal.iter_mut().for_each(|value| *value *= largest);
            return Some(reduced.diagonal);
        }
        let first = (0..last).rfind(|&i| reduced.splits_after(i)).map_or(0, |i| i + 1);
        reduced.step(first, last, basis);
    }
    None
}

struct Tridiagonal {
    diagonal: Vec<f64>,
    /// The entry under each of the diagonal's.
    below: Vec<f64>,
}

impl Tridiagonal {
    /// Reflects each column's part under the diagonal onto its first entry.
    fn new(mut matrix: Matrix, basis: &mut Matrix) -> Self {
        let order = matrix.rows;
        let mut below = vec![0.0; order - 1];
        let (mut normal, mut image) = (Vec::new(), Vec::new());
        for (j, below) in below.iter_mut().enumerate() {
            let column = &matrix.column(j)[j + 1..];
            let (head, rest) = (column[0], dot_by_lanes(&column[1..], &column[1..]));
            if rest <= NEGLIGIBLE * NEGLIGIBLE {
                *below = head;
                continue;
            }
            *below = -(head * head + rest).sqrt().copysign(head);
            column.clone_into(&mut normal);
            normal[0] -= *below;
            let scale = (-*below * normal[0]).sqrt().recip();
            normal.iter_mut().for_each(|entry| *entry *= scale);
            reflect_both_sides(&mut matrix, &normal, &mut image);
            reflect_rows(basis, &normal);
        }
        Tridiagonal { diagonal: (0..order).map(|i| matrix[(i, i)]).collect(), below }
    }

    fn splits_after(&self, i: usize) -> bool {
        let beside = self.diagonal[i].abs() + self.diagonal[i + 1].abs();
        self.below[i].abs() <= 0.5 * f64::EPSILON * beside + NEGLIGIBLE
    }

    /// One shifted QR step on the rows `first..=last`: rotations chase a bulge down the band.
    fn step(&mut self, first: usize, last: usize, basis: &mut Matrix) {
        let Tridiagonal { diagonal, below } = self;
        let (half, square) = ((diagonal[last - 1] - diagonal[last]) / 2.0, below[last - 1].powi(2));
        let shift = diagonal[last] - square / (half + (half * half + square).sqrt().copysign(half));
        let (mut kept, mut bulge) = (diagonal[first] - shift, below[first]);
        for i in first..last {
            let length = (kept * kept + bulge * bulge).sqrt();
            let (cos, sin) = if length > 0.0 { (kept / length, bulge / length) } else { (1., 0.) };
            if i > first {
                below[i - 1] = length;
            }
            let mixed = sin * (diagonal[i + 1] - diagonal[i]) + 2.0 * cos * below[i];
            diagonal[i] += sin * mixed;
            diagonal[i + 1] -= sin * mixed;
            kept = cos * mixed - below[i];
            below[i] = kept;
            if i + 1 < last {
                bulge = sin * below[i + 1];
                below[i + 1] *= cos;
            }
            let (this, next) = basis.entries[i * basis.rows..].split_at_mut(basis.rows);
            for (a, b) in this.iter_mut().zip(next) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
    }
}

/// Replaces the lower triangle of the last rows and columns `A` by that of `H A H`, where
/// `H = I - normal normalᵀ`.
fn reflect_both_sides(matrix: &mut Matrix, normal: &[f64], image: &mut Vec<f64>) {
    let first = matrix.rows - normal.len();
    image.clear();
    image.resize(normal.len(), 0.0);
    for (k, &factor) in normal.iter().enumerate() {
        let column = &matrix.column(first + k)[first + k..];
        image[k] += dot_by_lanes(column, &normal[k..]);
        add_multiple(&mut image[k + 1..], factor, &column[1..]);
    }
    let along = dot_by_lanes(image, normal);
    add_multiple(image, -along / 2.0, normal);
    for (k, (&v, &w)) in normal.iter().zip(&*image).enumerate() {
        let column = &mut matrix.column_mut(first + k)[first + k..];
        for ((entry, normal), image) in column.iter_mut().zip(&normal[k..]).zip(&image[k..]) {
            *entry -= normal * w + image * v;
        }
    }
}

/// Multiplies the last columns on the right by `I - normal normalᵀ`.
fn reflect_rows(matrix: &mut Matrix, normal: &[f64]) {
    let columns = (matrix.columns - normal.len()..).zip(normal);
    let mut image = vec![0.0; matrix.rows];
    columns.clone().for_each(|(j, &factor)| add_multiple(&mut image, factor, matrix.column(j)));
    columns.for_each(|(j, &factor)| add_multiple(matrix.column_mut(j), -factor, &image));
}

use crate::num::Rng;

use super::*;

/// Orders on both sides of the sizes of tiles and panels.
const ORDERS: [usize; 10] = [0, 1, 2, 3, 4, 7, 15, 32, 33, 70];

fn random(rng: &mut Rng, rows: usize, columns: usize) -> Matrix {
    let entries = (0..rows * columns).map(|_| 2.0 * rng.unit() - 1.0).collect();
    Matrix { rows, columns, entries }
}

fn diagonal(values: &[f64]) -> Matrix {
    Matrix::from_fn(values.len(), values.len(), |i, j| if i == j { values[i] } else { 0.0 })
}

/// The matrix with what must not be read replaced.
fn lower_only(matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.rows, matrix.rows, |i, j| if i < j { 7.0 } else { matrix[(i, j)] })
}

#[track_caller]
fn assert_close(left: &[f64], right: &[f64], tolerance: f64) {
    assert_eq!(left.len(), right.len());
    left.iter().zip(right).for_each(|(a, b)| assert!((a - b).abs() <= tolerance, "{a} and {b}"));
}

#[track_caller]
fn assert_diagonalized(matrix: &Matrix) -> Vec<f64> {
    let (values, vectors) = lower_only(matrix).eigen().unwrap();
    let norm = values.iter().fold(0.0, |most, value| value.abs().max(most));
    assert!(values.is_sorted());
    assert_eq!(matrix.eigenvalues().unwrap(), values);
    assert_close(diagonal(&values).congruent(&vectors).entries(), matrix.entries(), 1e-13 * norm);
    let identity = Matrix::identity(matrix.rows);
    assert_close(identity.congruent(&vectors).entries(), identity.entries(), 1e-13);
    values
}

#[test]
fn a_product_holds_the_dot_products_of_rows_and_columns() {
    let rng = &mut Rng::new(1);
    for round in 0..100 {
        let depth = rng.below(if round % 10 == 0 { 300 } else { 6 });
        let (rows, columns) = (rng.below(24), rng.below(11));
        let (left, right) = (random(rng, depth, rows), random(rng, depth, columns));
        let expected = Matrix::from_fn(rows, columns, |i, j| dot(left.column(i), right.column(j)));
        assert_close(left.transposed().times(&right).entries(), expected.entries(), 1e-12);
    }
}

#[test]
fn eigenvectors_are_orthonormal_and_rebuild_the_matrix() {
    let rng = &mut Rng::new(2);
    for (order, scale) in ORDERS.into_iter().zip([1.0, 1e-200, 1e200].into_iter().cycle()) {
        assert_diagonalized(&random(rng, order, order).symmetrized().scaled(scale));
    }
}

#[test]
fn sparse_and_graded_matrices_are_diagonalized() {
    let rng = &mut Rng::new(3);
    for round in 0..300 {
        let order = rng.below(9);
        let entries = (0..order * order).map(|_| (rng.between(-2, 2) / 2) as f64).collect();
        let matrix = Matrix { rows: order, columns: order, entries }.symmetrized();
        let grade = |_| 0.1f64.powi(rng.between(0, [0, 8, 90][round % 3]) as i32);
        let grades: Vec<f64> = (0..order).map(grade).collect();
        assert_diagonalized(&matrix.congruent(&diagonal(&grades)));
    }
}

#[test]
fn repeated_and_tiny_eigenvalues_are_found() {
    let rng = &mut Rng::new(4);
    for order in 2..16 {
        let (_, basis) = random(rng, order, order).symmetrized().eigen().unwrap();
        let mut values: Vec<f64> = (0..order).map(|_| [-1., 0., 1e-12, 1.][rng.below(4)]).collect();
        values.sort_by(f64::total_cmp);
        assert_close(&assert_diagonalized(&diagonal(&values).congruent(&basis)), &values, 2e-14);
    }
}

#[test]
fn a_definite_matrix_is_solved_and_whitened() {
    let rng = &mut Rng::new(5);
    for order in ORDERS {
        let identity = Matrix::identity(order);
        let matrix = identity.congruent(&random(rng, order, order)).plus(0.1, &identity);
        let factor = Cholesky::new(&lower_only(&matrix)).unwrap();
        let x = random(rng, order, 1);
        assert_close(&factor.solve(matrix.times(&x).entries()), x.entries(), 1e-10);
        assert_close(matrix.congruent(&factor.whitening()).entries(), identity.entries(), 1e-10);
    }
}

#[test]
fn a_matrix_is_definite_when_its_least_eigenvalue_is_positive() {
    let rng = &mut Rng::new(6);
    for order in ORDERS.into_iter().skip(1) {
        let matrix = random(rng, order, order).symmetrized();
        let least = matrix.eigenvalues().unwrap()[0];
        let shifted = |margin: f64| matrix.clone().plus(margin - least, &Matrix::identity(order));
        assert!(Cholesky::new(&shifted(1e-9)).is_some());
        assert!(Cholesky::new(&shifted(-1e-9)).is_none());
    }
}

#[test]
fn dependent_rows_are_passed_over() {
    let rng = &mut Rng::new(7);
    for order in ORDERS {
        let kept: Vec<usize> = (0..order).filter(|_| rng.below(3) > 0).collect();
        let mut vectors = random(rng, order + 5, order);
        for j in (0..order).filter(|j| !kept.contains(j)) {
            let earlier = Matrix::from_fn(order, 1, |i, _| f64::from(i < j && j < i + 3));
            let sum = vectors.times(&earlier);
            vectors.column_mut(j).copy_from_slice(sum.entries());
        }
        let gram = vectors.transposed().times(&vectors);
        let factor = Cholesky::semidefinite(&gram, 1e-10).unwrap();
        assert_eq!(factor.independent_rows(), kept);
        let free = random(rng, order, 1);
        let x = Matrix::from_fn(order, 1, |i, _| f64::from(kept.contains(&i)) * free[(i, 0)]);
        assert_close(&factor.solve(gram.times(&x).entries()), x.entries(), 1e-8);
    }
}

#[test]
fn entries_that_are_not_finite_are_refused() {
    for entry in [f64::NAN, f64::INFINITY] {
        let matrix = Matrix::from_fn(3, 3, |i, j| if i + j == 2 { entry } else { 1.0 });
        assert!(matrix.eigen().is_none() && matrix.eigenvalues().is_none());
        assert!(Cholesky::new(&matrix).is_none());
        assert!(Cholesky::semidefinite(&matrix, 1e-10).is_none());
    }
}

//! A product of hypotheses, and the polynomials with small coefficients whose squares it may
//! multiply. They vanish wherever the target does and the product does not.

use crate::budget::Budget;
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly};

use super::super::algebra::Powers;
use super::fit::{add_multiple, dot};
use super::space::{GRID_UNIT, Point, Space};

const MAX_BASIS: usize = 60;
const MAX_COEFFICIENT: f64 = 60.0;
const MAX_SEEDS: usize = 1200;

/// Whole coefficients for the monomials of a block.
pub type Base = Vec<f64>;

/// The product of a block as it is printed: `times` the `factors`.
pub struct Label {
    pub factors: Powers,
    pub times: Rational,
    pub is_strict: bool,
}

pub struct Block {
    pub label: Label,
    monomials: Vec<Monomial>,
    /// The coordinates of the product times each pair of monomials.
    table: Vec<Vec<(usize, f64)>>,
    /// The values of the monomials at each zero that matters, scaled to be whole.
    conditions: Vec<Vec<f64>>,
    /// Short vectors that span those which meet the conditions.
    lattice: Vec<Base>,
}

impl Block {
    pub fn new(
        label: Label,
        product: &Poly,
        monomials: Vec<Monomial>,
        space: &Space,
        zeros: &[Point],
        budget: &Budget,
    ) -> Option<Self> {
        let size = Some(monomials.len()).filter(|size| (1..=MAX_BASIS).contains(size))?;
        budget.spend(size * size * product.len() * 8 + zeros.len() * size * size).ok()?;
        let pairs = monomials.iter().flat_map(|a| monomials.iter().map(|b| a.mul(b)));
        let table = pairs.map(|pair| space.entries(product, &pair)).collect::<Option<_>>()?;
        let unit = |at| (0..size).map(|i| f64::from(u8::from(i == at))).collect();
        let (mut lattice, mut conditions): (Vec<Base>, _) =
            ((0..size).map(unit).collect(), Vec::new());
        let top = monomials.iter().map(Monomial::degree).max()?;
        for zero in zeros.iter().filter(|zero| space.value(product, zero) != 0.0) {
            let is_whole = |k: &f64| zero.iter().all(|x| (x * k - (x * k).round()).abs() < 1e-9);
            let scale = (1..12).map(f64::from).find(is_whole).unwrap_or(GRID_UNIT).powi(top as i32);
            let values: Vec<_> =
                monomials.iter().map(|m| (space.monomial_at(m, zero) * scale).round()).collect();
            if restrict(&mut lattice, &values) {
                shorten(&mut lattice);
                conditions.push(values);
            }
        }
        lattice.retain(|base| base.iter().all(|x| x.abs() <= MAX_COEFFICIENT));
        (!lattice.is_empty()).then_some(Block { label, monomials, table, conditions, lattice })
    }

    /// The first bases to try: the lattice's own, binomials, and the `shapes` times monomials.
    pub fn seeds(&self, shapes: &[Poly], budget: &Budget) -> Option<Vec<Base>> {
        let size = self.monomials.len();
        budget.spend(size * (shapes.len() * 20 + size * size)).ok()?;
        let mut seeds = self.lattice.clone();
        for shape in shapes {
            let lead = &shape.terms()[0].0;
            seeds.extend(self.monomials.iter().filter_map(|first| {
                let (shift, mut base) = (first.divide(lead)?, vec![0.0; size]);
                for (monomial, c) in shape.terms() {
                    let wanted = monomial.mul(&shift);
                    base[self.monomials.iter().position(|m| *m == wanted)?] = c.approximate();
                }
                Some(base)
            }));
        }
        for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let mut base = vec![0.0; size];
            (base[i], base[j]) = (1.0, -1.0);
            seeds.push(base);
        }
        for (at, a) in self.lattice.iter().enumerate().filter(|_| self.lattice.len() <= 12) {
            for (b, sign) in self.lattice[..at].iter().flat_map(|b| [(b, 1.0), (b, -1.0)]) {
                seeds.push(a.iter().zip(b).map(|(a, b)| a + sign * b).collect());
            }
        }
        seeds.retain(|base| self.conditions.iter().all(|values| dot(base, values) == 0.0));
        seeds.truncate(MAX_SEEDS);
        Some(seeds)
    }

    /// The coordinates of the product times the square.
    pub fn column(&self, base: &Base, rows: usize) -> Vec<f64> {
        let mut column = vec![0.0; rows];
        let present = || base.iter().enumerate().filter(|(_, x)| **x != 0.0);
        for ((i, a), (j, b)) in present().flat_map(|a| present().map(move |b| (a, b))) {
            self.table[i * base.len() + j].iter().for_each(|(row, x)| column[*row] += a * b * x);
        }
        column
    }

    /// Bases whose columns lean towards `residue`: roundings of the best direction, the coarsest first.
    pub fn leaning(&self, residue: &[f64], budget: &Budget) -> Option<Vec<Base>> {
        let (size, rank) = (self.monomials.len(), self.lattice.len());
        budget.spend(size * size * (self.table[0].len() + rank) / 3 + 8 * rank.pow(3)).ok()?;
        let pairing =
            |entries: &Vec<(usize, f64)>| entries.iter().map(|(row, x)| residue[*row] * x).sum();
        let moments: Vec<f64> = self.table.iter().map(pairing).collect();
        let form = self.lattice.iter().map(|a| {
            let image: Vec<_> = moments.chunks(size).map(|row| dot(row, a)).collect();
            self.lattice.iter().map(|b| dot(&image, b)).collect()
        });
        let direction = top_eigenvector(form.collect());
        let largest = direction.iter().fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
        let rounded = [1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 14.0].into_iter().map(|scale| {
            let mut base = vec![0.0; size];
            for (x, vector) in direction.iter().zip(&self.lattice) {
                add_multiple(&mut base, (x * scale / largest).round(), vector);
            }
            base
        });
        Some(rounded.collect())
    }

    pub fn poly(&self, base: &Base) -> Poly {
        Poly::from_terms(
            self.monomials.iter().cloned().zip(base.iter().map(|&x| Int::from(x as i64))),
        )
    }
}

/// Keeps the sublattice on which `values` is zero, by Euclid's algorithm. Gives whether it shrank.
fn restrict(lattice: &mut Vec<Base>, values: &[f64]) -> bool {
    for _ in 0..64 {
        let at: Vec<f64> = lattice.iter().map(|base| dot(base, values)).collect();
        let live: Vec<_> = (0..at.len()).filter(|&i| at[i] != 0.0).collect();
        let Some(&least) = live.iter().min_by(|&&i, &&j| at[i].abs().total_cmp(&at[j].abs()))
        else {
            break;
        };
        if live.len() == 1 {
            lattice.remove(least);
            return true;
        }
        let pivot = lattice[least].clone();
        for i in live.into_iter().filter(|&i| i != least) {
            add_multiple(&mut lattice[i], -(at[i] / at[least]).round(), &pivot);
        }
    }
    false
}

/// Reduces each vector by the others.
fn shorten(lattice: &mut [Base]) {
    for _ in 0..8 {
        let mut changed = false;
        for j in 0..lattice.len() {
            let (other, length) = (lattice[j].clone(), dot(&lattice[j], &lattice[j]));
            for (_, base) in lattice.iter_mut().enumerate().filter(|(i, _)| *i != j) {
                let along = dot(base, &other) / length;
                if along.abs() > 0.501 {
                    add_multiple(base, -along.round(), &other);
                    changed = true;
                }
            }
        }
        if !changed {
            break;
        }
    }
}

/// Of a symmetric matrix, by squaring it after a shift that makes it positive.
fn top_eigenvector(mut matrix: Vec<Vec<f64>>) -> Vec<f64> {
    let norm = |matrix: &[Vec<f64>]| matrix.iter().map(|row| dot(row, row)).sum::<f64>();
    let shift = norm(&matrix).sqrt();
    matrix.iter_mut().enumerate().for_each(|(at, row)| row[at] += shift);
    for _ in 0..14 {
        let scale = norm(&matrix).max(f64::MIN_POSITIVE);
        matrix =
            matrix.iter().map(|a| matrix.iter().map(|b| dot(a, b) / scale).collect()).collect();
    }
    matrix.into_iter().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b))).unwrap_or_default()
}

//! Polynomials as vectors, with one coordinate for each orbit of monomials, and the zeros of a task.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::poly::{Monomial, Poly, Var};

use super::Task;

const MAX_MONOMIALS: usize = 2500;
const MAX_ROWS: usize = 260;
const MAX_POINTS: usize = 5000;
const MAX_ZEROS: usize = 200;

/// The coordinates of the points that are tried are these over [`GRID_UNIT`], as many as fit.
const GRID: [i32; 16] = [0, 12, 24, -12, 6, 36, 4, 3, -24, 48, 18, 8, -6, 16, -36, 9];
/// For forms, where only the ratios matter.
const RAYS: [i32; 11] = [0, 12, 24, -12, 36, 48, -24, -36, 60, 72, -48];
pub const GRID_UNIT: f64 = 12.0;

pub struct Space {
    pub vars: Vec<Var>,
    pub degree: u32,
    pub is_homogeneous: bool,
    rows: FxHashMap<Monomial, usize>,
    scales: Vec<f64>,
}

/// A point, with a coordinate for each variable of the space.
pub type Point = Vec<f64>;

impl Space {
    pub fn new(task: &Task, degree: u32, is_homogeneous: bool, budget: &Budget) -> Option<Self> {
        let (rows, scales) = Default::default();
        let mut space = Space { vars: task.vars.clone(), degree, is_homogeneous, rows, scales };
        let members = task.symmetry.members();
        let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
        for monomial in space.monomials(degree)? {
            if space.rows.contains_key(&monomial) {
                continue;
            }
            budget.spend(20 * members.len()).ok()?;
            let before = space.rows.len();
            for member in &members {
                let powers = monomial.powers().map(|(v, e)| (task.symmetry.image(member, v), e));
                space.rows.insert(Monomial::from_powers(powers), space.scales.len());
            }
            // Bombieri's norm, in which monomials in the middle may have larger coefficients.
            let weight: f64 = monomial.powers().map(|(_, e)| factorial(e)).product();
            let weight = weight * factorial(degree - monomial.degree());
            space.scales.push((weight / (space.rows.len() - before) as f64).sqrt());
        }
        (space.len() <= MAX_ROWS).then_some(space)
    }

    pub fn len(&self) -> usize {
        self.scales.len()
    }

    /// Those of this degree, and unless the space is homogeneous those below.
    pub fn monomials(&self, degree: u32) -> Option<Vec<Monomial>> {
        let mut all = vec![Monomial::one()];
        for (at, &var) in self.vars.iter().enumerate() {
            let fills = self.is_homogeneous && at + 1 == self.vars.len();
            let extend = |m: &Monomial| {
                let (m, left) = (m.clone(), degree - m.degree());
                (if fills { left } else { 0 }..=left).map(move |e| m.mul(&Monomial::power(var, e)))
            };
            all = all.iter().flat_map(extend).take(MAX_MONOMIALS + 1).collect();
        }
        (all.len() <= MAX_MONOMIALS).then_some(all)
    }

    /// The coordinates of `poly * monomial` that are not zero. One may come several times.
    pub fn entries(&self, poly: &Poly, monomial: &Monomial) -> Option<Vec<(usize, f64)>> {
        let entries = poly.terms().iter().map(|(m, c)| {
            let row = *self.rows.get(&m.mul(monomial))?;
            Some((row, c.approximate() * self.scales[row]))
        });
        entries.collect()
    }

    pub fn vector(&self, poly: &Poly) -> Option<Vec<f64>> {
        let mut vector = vec![0.0; self.len()];
        self.entries(poly, &Monomial::one())?.into_iter().for_each(|(row, x)| vector[row] += x);
        Some(vector)
    }

    pub fn monomial_at(&self, monomial: &Monomial, point: &Point) -> f64 {
        self.vars
            .iter()
            .zip(point)
            .map(|(&var, x)| x.powi(monomial.degree_in(var) as i32))
            .product()
    }

    /// The value, which is 0 if it is lost in rounding.
    pub fn value(&self, poly: &Poly, point: &Point) -> f64 {
        let terms = poly.terms().iter().map(|(m, c)| c.approximate() * self.monomial_at(m, point));
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), x: f64| (sum + x, size + x.abs()));
        if sum.abs() <= 1e-12 * size { 0.0 } else { sum }
    }

    /// Simple points that satisfy the hypotheses and make the target zero. `None` if it is negative
    /// at one.
    pub fn zeros(&self, task: &Task, budget: &Budget) -> Option<Vec<Point>> {
        let values: &[i32] = if self.is_homogeneous { &RAYS } else { &GRID };
        let fits =
            |k: &usize| k.checked_pow(self.vars.len() as u32).is_some_and(|n| n <= MAX_POINTS);
        let side = (1..=values.len()).rev().find(fits)?;
        let mut zeros = Vec::new();
        for number in 0..side.pow(self.vars.len() as u32) {
            let digit = |at: usize| values[number / side.pow(at as u32) % side];
            let point: Point =
                (0..self.vars.len()).map(|at| f64::from(digit(at)) / GRID_UNIT).collect();
            budget.spend(30).ok()?;
            if task.weights.iter().all(|weight| self.value(&weight.poly, &point) >= 0.0)
                && task.equations.iter().all(|equation| self.value(equation, &point) == 0.0)
            {
                budget.spend(3 * task.target.len()).ok()?;
                match self.value(&task.target, &point) {
                    0.0 => zeros.push(point),
                    ..0.0 => return None,
                    _ => {}
                }
            }
        }
        let size = |point: &Point| point.iter().map(|x| x.abs()).sum::<f64>();
        zeros.sort_by(|a, b| size(a).total_cmp(&size(b)));
        zeros.truncate(MAX_ZEROS);
        Some(zeros)
    }
}

//! Looks for the points at which a sum of radicals is zero, so that they can be made corners.
//!
//! It tries the points of a simplex that have small whole coordinates, in floating point. Those are
//! where the inequalities of competitions are sharp. A wrong guess only costs cuts.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::logic::Scaled;
use crate::num::Sign;
use crate::poly::{Poly, Var};

use super::cell::Cell;
use super::cut::Cut;
use super::radicals::RadicalSum;

const MAX_POINTS: f64 = 1500.0;
const MAX_COORDINATE: f64 = 24.0;
/// More zeros than this lie on a curve, and no finite number of corners serves that.
const MAX_ZEROS: usize = 8;
const NOISE: f64 = 1e-11;

/// Points in the coordinates of a cell.
#[derive(Clone, Default)]
pub struct Zeros(Vec<BTreeMap<Var, i64>>);

/// A polynomial's terms, with the variables by their places.
struct Floating(Vec<(f64, Vec<(usize, i32)>)>);

impl Floating {
    fn new(poly: &Poly, scale: f64, vars: &[Var]) -> Self {
        let place = |var| vars.partition_point(|&other| other < var);
        let terms = poly.terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.powers().map(|(var, exponent)| (place(var), exponent as i32));
            (coefficient.approximate() / scale, powers.collect())
        });
        Floating(terms.collect())
    }

    /// The value, and the sum of the sizes of the terms.
    fn at(&self, point: &[i64]) -> (f64, f64) {
        let terms = self.0.iter().map(|(coefficient, powers)| {
            powers.iter().fold(*coefficient, |term, &(at, e)| term * (point[at] as f64).powi(e))
        });
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    }
}

impl Zeros {
    /// `None` if the sum seems to be negative somewhere. The cell's coordinates are `vars`.
    pub fn find(
        sum: &RadicalSum,
        cell: &Cell,
        vars: &[Var],
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let floating = |value: &Scaled| {
            Floating::new(value.numerator(), value.denominator().approximate(), vars)
        };
        let carried: Vec<_> = cell.carried.iter().map(floating).collect();
        let atoms: Vec<_> = cell
            .open
            .iter()
            .map(|o| (Floating::new(&o.poly, 1.0, vars), o.atom.relation))
            .collect();
        let cost: usize = carried.iter().map(|poly| 2 + poly.0.len()).sum();
        let side = MAX_POINTS.powf(1.0 / vars.len() as f64).clamp(2.0, MAX_COORDINATE) as i64;
        let mut zeros = Vec::new();
        for code in 1..side.pow(vars.len() as u32) {
            let point: Vec<i64> =
                (0..vars.len() as u32).map(|at| code / side.pow(at) % side).collect();
            budget.spend(cost)?;
            let holds = |(poly, relation): &(Floating, crate::logic::Relation)| {
                let (value, size) = poly.at(&point);
                let sign = if value > 0.0 { Sign::Positive } else { Sign::Negative };
                relation.holds(if value.abs() <= NOISE * size { Sign::Zero } else { sign })
            };
            if point.iter().fold(0, |common, c| c.gcd(&common)) > 1 {
                continue;
            }
            let (mut value, mut size) = carried[0].at(&point);
            for (radical, parts) in sum.radicals.iter().zip(carried[1..].chunks(3)) {
                let root = (parts[1].at(&point).0 / parts[2].at(&point).0)
                    .powf(1.0 / f64::from(radical.index));
                let (coefficient, weight) = parts[0].at(&point);
                (value, size) = (value + coefficient * root, size + weight * root);
            }
            if value < -1e-6 * size && atoms.iter().all(holds) {
                return Ok(None);
            }
            if value.abs() < NOISE * size {
                zeros.push(point);
            }
        }
        zeros.retain(|point| point.iter().filter(|&&c| c > 0).count() > 1);
        zeros.sort_by_key(|point| point.iter().sum::<i64>());
        zeros.truncate(if zeros.len() > MAX_ZEROS { 1 } else { MAX_ZEROS });
        Ok(Some(Zeros(
            zeros.into_iter().map(|point| vars.iter().copied().zip(point).collect()).collect(),
        )))
    }

    /// A cut through a zero that is no corner yet.
    pub fn cut(&self) -> Option<Cut> {
        self.0.iter().find_map(|point| {
            let mut positive = point.iter().filter(|(_, value)| **value > 0);
            let ((&i, a), (&j, b)) = (positive.next()?, positive.next()?);
            Some(Cut::Edge([(i, (b / a.gcd(b)).into()), (j, (a / a.gcd(b)).into())]))
        })
    }

    /// Those on one side of `cut`, in the coordinates there.
    pub fn after(&self, cut: &Cut, side: usize) -> Self {
        use num_traits::ToPrimitive;
        let Cut::Edge(ends) = cut else { return Zeros::default() };
        let moved = |point: &BTreeMap<Var, i64>| {
            let [more, less] = [side, 1 - side]
                .map(|end| ends[end].1.to_i64()?.checked_mul(*point.get(&ends[end].0)?));
            let mut point = point.clone();
            point.insert(ends[side].0, Some(more? - less?).filter(|&gap| gap >= 0)?);
            Some(point)
        };
        Zeros(self.0.iter().filter_map(moved).collect())
    }
}

//! The box that the linear constraints on single variables make, and signs that hold all over it.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::Relation;
use crate::num::{Bound, Int, Interval, Rational, RationalExt, Sign};
use crate::poly::{Poly, SharedPoly, Var};

use super::matrix::Constraint;

#[derive(Default)]
pub struct Bounds {
    /// Each variable's interval, and the positions of the formulas that it comes from.
    intervals: FxHashMap<Var, (Interval, Vec<usize>)>,
    /// The polynomials of those formulas. They must stay, to keep the cells inside the box.
    walls: Vec<SharedPoly>,
}

impl Bounds {
    pub fn new(constraints: &[Constraint]) -> Bounds {
        let mut bounds = Bounds::default();
        for Constraint { poly, relation, position } in constraints {
            let ([var], true) = (poly.vars(), poly.is_linear() && *relation != Relation::Ne) else {
                continue;
            };
            let root = Rational::new(-poly.constant_term(), poly.leading_coefficient().clone());
            let end = |side| match relation.holds(side) {
                true => Bound::Unbounded,
                false => Bound::new(root.clone(), relation.holds(Sign::Zero)),
            };
            let (interval, reasons) =
                bounds.intervals.entry(*var).or_insert((Interval::all(), vec![]));
            *interval =
                interval.intersect(&Interval::new(end(Sign::Negative), end(Sign::Positive)));
            reasons.push(*position);
            bounds.walls.push(poly.clone());
        }
        bounds
    }

    pub fn is_wall(&self, poly: &SharedPoly) -> bool {
        poly.is_linear() && poly.vars().len() == 1 && self.walls.contains(poly)
    }

    pub fn interval(&self, var: Var) -> Interval {
        self.intervals.get(&var).map_or_else(Interval::all, |entry| entry.0.clone())
    }

    /// The positions of the formulas that bound `var`.
    pub fn reasons(&self, var: Var) -> &[usize] {
        self.intervals.get(&var).map_or(&[], |entry| &entry.1)
    }

    /// The sign of `poly`, if interval arithmetic shows that it has no zero in the box.
    pub fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Option<Sign>, Stopped> {
        let mut sum = Interval::point(Rational::int(0));
        for (monomial, coefficient) in poly.terms() {
            let mut product = Interval::point(Rational::int(coefficient.clone()));
            for (var, exponent) in monomial.powers() {
                let interval = self.interval(var);
                let ends = interval.lower.value().into_iter().chain(interval.upper.value());
                let bits = ends.map(|end| end.bits()).max().unwrap_or(0) * u64::from(exponent);
                Int::check_size(bits)?;
                let words = coefficient.words() + bits as usize / 64;
                budget.spend(150 + 30 * Int::product_cost(words, words))?;
                product = product.mul(&interval.pow(exponent));
            }
            sum = sum.add(&product);
            if sum == Interval::all() {
                return Ok(None);
            }
        }
        let is_positive = sum.lower.value().is_some_and(|low| low.sign() != Sign::Negative);
        let sign = if is_positive { Sign::Positive } else { Sign::Negative };
        Ok((!sum.is_empty() && !sum.contains(&Rational::int(0))).then_some(sign))
    }
}

//! Points with algebraic coordinates, and the exact sign of a polynomial at one.
//!
//! A coordinate is a root of a polynomial over the earlier coordinates, so no minimal polynomial is
//! needed. A value that is not zero shows its sign once the coordinates are known closely enough.
//! A value is zero when a greatest common divisor, over the earlier coordinates, says so.

use std::cell::Cell;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::{Poly, Var};

use super::Checked;
use super::remainders::dense;
use super::roots::Real;

/// The longest chain of irrational coordinates that one sign may depend on, which bounds the stack.
const MAX_DEPTH: usize = 200;

/// The bits of precision to try before the costlier test for zero.
const PATIENCE: u64 = 24;

/// A variable that has no coordinate is zero.
pub struct Point<'a> {
    pub budget: &'a Budget,
    /// Each with the number of coordinates before it.
    coordinates: FxHashMap<Var, (usize, Real)>,
    depth: Cell<usize>,
}

impl<'a> Point<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Point { budget, coordinates: FxHashMap::default(), depth: Cell::new(0) }
    }

    /// Gives a value to a variable that has none, and has not been taken for zero.
    pub fn extend(&mut self, var: Var, value: Real) {
        self.coordinates.insert(var, (self.coordinates.len(), value));
    }

    /// A positive multiple of `poly`, with the coordinates that are known exactly put in.
    pub fn simplify(&self, poly: &Poly, keep: Option<Var>) -> Result<Poly, Stopped> {
        self.budget.spend(10 + poly.len())?;
        let value = |var| match self.coordinates.get(&var) {
            _ if Some(var) == keep => None,
            Some((_, real)) => Some((var, real.exact()?)),
            None => Some((var, Rational::zero())),
        };
        let values: FxHashMap<_, _> = poly.vars().into_iter().filter_map(value).collect();
        if values.is_empty() {
            return Ok(poly.clone());
        }
        let (multiple, _) = poly.specialize(|var| values.get(&var), self.budget)?;
        let (unit, primitive) = multiple.primitive();
        Ok(if unit.is_negative() { -primitive } else { primitive })
    }

    pub fn sign(&self, poly: &Poly) -> Checked<Sign> {
        self.patient_sign(poly, PATIENCE)
    }

    /// The sign of the polynomial with these coefficients at `x`.
    pub fn sign_at(&self, coefficients: &[Poly], x: &Rational) -> Checked<Sign> {
        let (mut terms, mut scale) = (Poly::zero(), Int::ONE);
        let (words, mut above) = (x.numer().words().max(x.denom().words()), None);
        let nonzero = coefficients.iter().enumerate().filter(|(k, c)| *k == 0 || !c.is_zero());
        for (degree, coefficient) in nonzero.rev() {
            let gap = (above.replace(degree).unwrap_or(degree) - degree) as u32;
            let cost = Int::product_cost(terms.weight(), words * gap as usize)
                + Int::product_cost(coefficient.weight(), scale.words());
            self.budget.spend(10 + cost)?;
            scale *= x.denom().power(gap, self.budget)?;
            terms = terms.scale(&x.numer().power(gap, self.budget)?) + coefficient.scale(&scale);
        }
        // A long `x` is likely to be near a root, so a small value is no hint of zero.
        self.patient_sign(&terms, PATIENCE + 4 * x.denom().bits())
    }

    fn patient_sign(&self, poly: &Poly, patience: u64) -> Checked<Sign> {
        if poly.is_constant() {
            return Ok(poly.leading_coefficient().sign());
        }
        if self.depth.get() == MAX_DEPTH {
            return Err(Stopped::TooLarge.into());
        }
        self.depth.set(self.depth.get() + 1);
        let sign = self.refine_until_signed(poly.clone(), patience);
        self.depth.set(self.depth.get() - 1);
        sign
    }

    fn refine_until_signed(&self, mut poly: Poly, patience: u64) -> Checked<Sign> {
        let (mut precision, mut may_be_zero) = (0, true);
        loop {
            poly = self.simplify(&poly, None)?;
            let vars = poly.vars();
            let Some(&top) = vars.iter().max_by_key(|var| self.coordinates[var].0) else {
                return Ok(poly.leading_coefficient().sign());
            };
            if let Some(sign) = self.evident_sign(&poly, &vars)? {
                return Ok(sign);
            }
            if may_be_zero && precision >= patience {
                if self.is_root(&self.coordinates[&top].1, dense(&poly, top, self.budget)?)? {
                    return Ok(Sign::Zero);
                }
                may_be_zero = false;
            }
            precision += 8 + precision / 2;
            let width = Rational::dyadic(Int::ONE, -(precision as i64));
            for var in vars {
                let real = &self.coordinates[&var].1;
                while real.width().compare(&width).is_gt() {
                    self.bisect(real)?;
                }
            }
        }
    }

    /// The sign throughout the box of the coordinates' bounds, if it is plain. Let `P` be `poly`
    /// with its coefficients made positive. By Taylor's formula, `poly` is within
    /// `P(|c| + w) - P(|c|)` of its value at the lowest corner `c`, where `w` holds the widths.
    fn evident_sign(&self, poly: &Poly, vars: &[Var]) -> Result<Option<Sign>, Stopped> {
        let mut corners = FxHashMap::default();
        for var in vars {
            let (low, high) = self.coordinates[var].1.bounds();
            corners.insert(*var, (low.abs() + (high - &low), low.abs(), low));
        }
        let majorant = poly.map_coefficients(Int::abs);
        let at = |poly: &Poly, pick: fn(&(Rational, Rational, Rational)) -> &Rational| {
            let (value, scale) = poly.specialize(|var| Some(pick(&corners[&var])), self.budget)?;
            Ok::<_, Stopped>((value.constant_term(), scale))
        };
        let (value, scale) = at(poly, |corner| &corner.2)?;
        let (near, near_scale) = at(&majorant, |corner| &corner.1)?;
        let (far, far_scale) = at(&majorant, |corner| &corner.0)?;
        let error = (far * &near_scale - near * &far_scale) * scale;
        Ok((value.abs() * near_scale * far_scale > error).then(|| value.sign()))
    }
}

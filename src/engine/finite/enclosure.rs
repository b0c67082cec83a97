//! Intervals in fixed point. The caller keeps the scale: the number of bits past the point.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::{Poly, UPoly};

/// The numbers within `radius` of `middle`.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub middle: Int,
    pub radius: Int,
}

impl Enclosure {
    pub fn exactly(middle: Int) -> Self {
        Enclosure { middle, radius: Int::ZERO }
    }

    pub fn between((low, high): &(Rational, Rational), scale: u64) -> Self {
        let [low, high] = [low, high].map(|end| (end.numer() << scale) / end.denom());
        Enclosure {
            middle: (&low + &high) >> 1_u32,
            radius: ((high - low) >> 1_u32) + Int::from(3),
        }
    }

    pub fn bounds(&self, scale: u64) -> (Rational, Rational) {
        let end = |n| Rational::dyadic(n, -(scale as i64));
        (end(&self.middle - &self.radius), end(&self.middle + &self.radius))
    }

    /// `None` if it holds zero.
    pub fn sign(&self) -> Option<Sign> {
        (self.middle.abs() > self.radius).then(|| self.middle.sign())
    }

    /// The same at a scale that is less by `bits`.
    pub fn coarser(&self, bits: u64) -> Self {
        Enclosure { middle: &self.middle >> bits, radius: (&self.radius >> bits) + Int::from(2) }
    }

    fn mul(&self, other: &Self, scale: u64, budget: &Budget) -> Result<Self, Stopped> {
        budget.spend(25 + Int::product_cost(self.middle.words(), other.middle.words()))?;
        let mut radius = self.middle.abs() * &other.radius;
        // Only the leading bits of the other factor matter here.
        let spare = scale.saturating_sub(60);
        let size = ((other.middle.abs() + &other.radius) >> spare) + Int::ONE;
        radius = (radius >> spare) + size * &self.radius;
        let radius = (radius >> (scale - spare)) + Int::from(3);
        Ok(Enclosure { middle: (&self.middle * &other.middle) >> scale, radius })
    }

    /// `None` if the divisor may be zero.
    pub fn divide(&self, divisor: &Self, scale: u64) -> Option<Self> {
        divisor.sign()?;
        let middle = (&self.middle << scale) / &divisor.middle;
        let error = (&self.radius << scale) + (middle.abs() + Int::ONE) * &divisor.radius;
        let radius = error / (divisor.middle.abs() - &divisor.radius) + Int::from(2);
        Some(Enclosure { middle, radius })
    }

    /// The powers from 0 to `degree`.
    pub fn powers(&self, degree: usize, scale: u64, budget: &Budget) -> Result<Vec<Self>, Stopped> {
        let mut powers = vec![Self::exactly(Int::ONE << scale)];
        for k in 0..degree {
            powers.push(powers[k].mul(self, scale, budget)?);
        }
        Ok(powers)
    }

    /// Holds the values of `poly` at a number that has these [`powers`](Self::powers).
    pub fn image(poly: &UPoly, powers: &[Self], budget: &Budget) -> Result<Self, Stopped> {
        let (mut middle, mut error_bits) = (Int::ZERO, 0);
        for (c, power) in poly.coefficients().iter().zip(&powers[..=poly.degree()]) {
            budget.spend(5 + Int::product_cost(c.words(), power.middle.words()))?;
            middle.add_product(c, &power.middle);
            error_bits = error_bits.max(c.bits() + power.radius.bits());
        }
        Ok(Enclosure { middle, radius: Int::from(poly.coefficients().len()) << error_bits })
    }

    /// Holds the values of `poly` where variable number `i` is in `at[i]`.
    pub fn evaluate(
        poly: &Poly,
        at: &[Self],
        scale: u64,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut sum = Self::exactly(Int::ZERO);
        for (monomial, c) in poly.terms() {
            let mut term = Self::exactly(c << scale);
            for (var, exponent) in monomial.powers() {
                for _ in 0..exponent {
                    term = term.mul(&at[var.index()], scale, budget)?;
                }
            }
            sum.middle += term.middle;
            sum.radius += term.radius;
        }
        Ok(sum)
    }
}

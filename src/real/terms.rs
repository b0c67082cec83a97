//! Values of polynomials of high degree, in floating point of any precision with error bounds.
//!
//! An exact value has the degree times the length of its argument. Its sign seldom needs more than
//! the length of the argument, and a gap between two terms is crossed by repeated squaring.

use num_traits::{Signed, Zero};

use super::root::Bracket;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, Sign};
use crate::poly::UPoly;

/// Covers the roundings of one evaluation, which a power multiplies by its exponent.
const GUARD_BITS: u64 = 40;

/// Near a root the terms cancel, by about two bits each. Up to this many are allowed for at once.
const CANCELLED_BITS: u64 = 768;

/// The numbers within `radius * 2^exponent` of `centre * 2^exponent`.
#[derive(Clone, Debug)]
pub(super) struct Rough {
    centre: Int,
    radius: Int,
    exponent: i64,
}

impl From<Int> for Rough {
    fn from(centre: Int) -> Rough {
        Rough { centre, radius: Int::ZERO, exponent: 0 }
    }
}

impl Rough {
    /// The sign, if all the numbers have the same.
    pub fn sign(&self) -> Option<Sign> {
        (self.radius.is_zero() || self.centre.abs() > self.radius).then(|| self.centre.sign())
    }

    /// Integers in nearly the ratio of two numbers that are not zero, to `bits` bits.
    pub fn ratio([a, b]: &[Rough; 2], bits: u64) -> [Int; 2] {
        let common =
            a.exponent.min(b.exponent).max(a.top().max(b.top()) - (bits + GUARD_BITS) as i64);
        [a, b].map(|x| x.clone().rescaled(common).centre)
    }

    /// Every magnitude is below twice 2 to this power.
    fn top(&self) -> i64 {
        self.exponent + self.centre.bits().max(self.radius.bits()) as i64
    }

    fn rescaled(self, exponent: i64) -> Rough {
        let (Rough { centre, radius, .. }, shift) = (&self, exponent - self.exponent);
        if shift == 0 {
            return self;
        } else if shift < 0 {
            return Rough { centre: centre << -shift, radius: radius << -shift, exponent };
        }
        let is_exact =
            radius.is_zero() && centre.trailing_zeros().is_none_or(|n| n >= shift as u64);
        let radius = if is_exact { Int::ZERO } else { (radius >> shift) + Int::from(2) };
        Rough { centre: centre >> shift, radius, exponent }
    }
}

/// Arithmetic that keeps this many bits.
struct Precision<'a>(u64, &'a Budget);

impl Precision<'_> {
    fn add(&self, a: Rough, b: Rough) -> Rough {
        let exponent = a.exponent.min(b.exponent).max(a.top().max(b.top()) - self.0 as i64);
        let (a, b) = (a.rescaled(exponent), b.rescaled(exponent));
        Rough { centre: a.centre + b.centre, radius: a.radius + b.radius, exponent }
    }

    fn mul(&self, a: &Rough, b: &Rough) -> Result<Rough, Stopped> {
        self.1.spend(30 + Int::product_cost(a.centre.words(), b.centre.words()))?;
        let magnitude = |n: Int| if n.is_negative() { -n } else { n };
        let mut radius = magnitude(&b.centre * &a.radius);
        if !b.radius.is_zero() {
            radius += (a.centre.abs() + &a.radius) * &b.radius;
        }
        let product =
            Rough { centre: &a.centre * &b.centre, radius, exponent: a.exponent + b.exponent };
        let exponent = product.exponent.max(product.top() - self.0 as i64);
        Ok(product.rescaled(exponent))
    }

    /// `factor * base^exponent`, for a positive exponent.
    fn mul_power(&self, factor: &Rough, base: &Rough, exponent: usize) -> Result<Rough, Stopped> {
        if exponent == 1 {
            return self.mul(factor, base);
        }
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, base)?;
            }
        }
        self.mul(factor, &power)
    }
}

/// The constant term of a polynomial and its other terms that are not zero, by descending degree.
#[derive(Debug)]
pub(super) struct Terms(Vec<(usize, Int)>);

impl Terms {
    /// `poly` is not zero.
    pub fn new(poly: &UPoly) -> Terms {
        let terms = poly.coefficients().iter().enumerate().rev();
        Terms(terms.filter(|(i, c)| *i == 0 || !c.is_zero()).map(|(i, c)| (i, c.clone())).collect())
    }

    /// The value at `x / 2^scale`: exact, or with `bits` bits right.
    pub fn value(&self, x: &Int, scale: u64, bits: u64, budget: &Budget) -> Result<Rough, Stopped> {
        let x = Rough { exponent: -(scale as i64), ..x.clone().into() };
        self.accurate(&x, None, bits, budget)
    }

    pub fn sign_at(&self, x: &Rational, budget: &Budget) -> Result<Sign, Stopped> {
        let [top, bottom] = [x.numer(), x.denom()].map(|n| Rough::from(n.clone()));
        Ok(self.accurate(&top, Some(&bottom), 1, budget)?.centre.sign())
    }

    /// Whether the signs at the ends of `bracket` differ.
    pub fn changes_sign(&self, bracket: &Bracket, budget: &Budget) -> Result<bool, Stopped> {
        let sign = |end| Ok(self.value(end, bracket.scale, 1, budget)?.sign());
        Ok(sign(&bracket.low)? != sign(&bracket.high)?)
    }

    /// The sign all over `bracket` and at its ends, if one evaluation shows it.
    pub fn sign_over(&self, bracket: &Bracket, budget: &Budget) -> Result<Option<Sign>, Stopped> {
        let Bracket { low, high, scale } = bracket;
        let x = Rough { centre: low + high, radius: high - low, exponent: -1 - *scale as i64 };
        Ok(self.horner(&x, None, &Precision(x.centre.bits() + GUARD_BITS, budget))?.sign())
    }

    /// With enough bits nothing is rounded, so this ends at a root too.
    fn accurate(
        &self,
        top: &Rough,
        bottom: Option<&Rough>,
        bits: u64,
        budget: &Budget,
    ) -> Result<Rough, Stopped> {
        let spare = GUARD_BITS + CANCELLED_BITS.min(2 * self.0.len() as u64);
        let mut precision = Precision(top.centre.bits() + bits + spare, budget);
        loop {
            let value = self.horner(top, bottom, &precision)?;
            if value.radius.is_zero() || value.centre.bits() > value.radius.bits() + bits {
                return Ok(value);
            }
            // Once the value shows, so does the number of bits that it lacks.
            precision.0 += match value.centre.bits().saturating_sub(value.radius.bits()) {
                0 | 1 => precision.0,
                right => bits - right + GUARD_BITS,
            };
            budget.reserve(precision.0 as usize)?;
        }
    }

    /// `bottom^degree` times the value at `top / bottom`.
    fn horner(
        &self,
        top: &Rough,
        bottom: Option<&Rough>,
        precision: &Precision,
    ) -> Result<Rough, Stopped> {
        let (mut sum, mut scale) = (Rough::from(self.0[0].1.clone()), Rough::from(Int::ONE));
        for ((above, _), (degree, c)) in self.0.iter().zip(&self.0[1..]) {
            let mut term = Rough::from(c.clone());
            if let Some(bottom) = bottom {
                scale = precision.mul_power(&scale, bottom, above - degree)?;
                term = precision.mul(&term, &scale)?;
            }
            sum = precision.mul_power(&sum, top, above - degree)?;
            if !c.is_zero() {
                sum = precision.add(sum, term);
            }
        }
        Ok(sum)
    }
}

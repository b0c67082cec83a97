//! Products that are kept as such, so that denominators can share their factors.

use num_integer::Integer;
use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::logic::Scaled;
use crate::num::{Int, Rational, RationalExt};
use crate::poly::Poly;

/// A number times powers of polynomials in the coordinates. They are primitive, and positive.
#[derive(Clone)]
pub struct Factored(pub Rational, pub Vec<(Poly, u32)>);

impl Factored {
    pub fn of(value: &Scaled) -> Self {
        let content = value.numerator().content().abs().max(Int::ONE);
        let poly = value.numerator().map_coefficients(|c| c / &content);
        let factor = (poly != Poly::one()).then_some((poly, 1));
        Factored(Rational::new(content, value.denominator().clone()), factor.into_iter().collect())
    }

    pub fn number(number: impl Into<Int>) -> Self {
        Factored(Rational::int(number), Vec::new())
    }

    fn exponent(&self, poly: &Poly) -> u32 {
        self.1.iter().find(|(own, _)| own == poly).map_or(0, |factor| factor.1)
    }

    pub fn times(mut self, other: &Factored, power: u32) -> Self {
        self.0 *= self::power(&other.0, power);
        for (poly, exponent) in other.1.iter().filter(|_| power > 0) {
            match self.1.iter_mut().find(|(own, _)| own == poly) {
                Some((_, own)) => *own += exponent * power,
                None => self.1.push((poly.clone(), exponent * power)),
            }
        }
        self
    }

    /// What is left of it once the factors that it shares with `other` are gone.
    pub fn without(&self, other: &Factored) -> Self {
        let left = self.1.iter().map(|(p, e)| (p.clone(), e.saturating_sub(other.exponent(p))));
        Factored(&self.0 / &other.0, left.filter(|factor| factor.1 > 0).collect())
    }

    pub fn applied_to(&self, value: &Scaled, budget: &Budget) -> Result<Scaled, Stopped> {
        let mut poly = value.numerator().clone();
        for (factor, exponent) in &self.1 {
            poly = poly.times(&factor.pow(*exponent, budget)?, budget)?;
        }
        Ok(Scaled::new(poly, value.denominator().clone()).times(&self.0))
    }
}

pub fn power(base: &Rational, exponent: u32) -> Rational {
    Rational::new(base.numer().pow(exponent), base.denom().pow(exponent))
}

pub fn plus(a: &Scaled, b: &Scaled) -> Scaled {
    let common = a.denominator().lcm(b.denominator());
    let part = |x: &Scaled| x.numerator().scale(&(&common / x.denominator()));
    Scaled::new(part(a) + part(b), common)
}

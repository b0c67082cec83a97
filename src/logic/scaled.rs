//! Polynomials with rational coefficients.

use num_integer::Integer;
use num_traits::{One, Signed};

use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

/// An integer polynomial over a positive integer, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scaled {
    numerator: Poly,
    denominator: Int,
}

impl Scaled {
    /// `denominator` must not be zero.
    pub fn new(numerator: Poly, denominator: Int) -> Self {
        if denominator.is_one() || numerator.is_zero() {
            return numerator.into();
        }
        let common = numerator.content().gcd(&denominator) * denominator.signum();
        if common.is_one() {
            return Scaled { numerator, denominator };
        }
        let terms = numerator.terms().iter().map(|(monomial, c)| (monomial.clone(), c / &common));
        Scaled { numerator: Poly::from_terms(terms), denominator: denominator / common }
    }

    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.numerator.as_constant().map(|c| Rational::new_raw(c, self.denominator.clone()))
    }

    pub fn times(&self, factor: &Rational) -> Self {
        Self::new(self.numerator.scale(factor.numer()), &self.denominator * factor.denom())
    }

    /// A positive multiple of `poly - self`.
    pub fn subtracted_from(&self, poly: &Poly) -> Poly {
        &poly.scale(&self.denominator) - &self.numerator
    }

    /// A positive multiple of `self - other`.
    pub fn minus(&self, other: &Scaled) -> Poly {
        &self.numerator.scale(&other.denominator) - &other.numerator.scale(&self.denominator)
    }
}

impl From<Poly> for Scaled {
    fn from(numerator: Poly) -> Self {
        Scaled { numerator, denominator: Int::one() }
    }
}

impl From<Var> for Scaled {
    fn from(var: Var) -> Self {
        Poly::var(var).into()
    }
}

impl From<&Rational> for Scaled {
    fn from(value: &Rational) -> Self {
        Scaled {
            numerator: Poly::constant(value.numer().clone()),
            denominator: value.denom().clone(),
        }
    }
}

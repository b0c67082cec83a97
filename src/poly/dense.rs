//! Dense polynomials in one variable over the integers. The last coefficient is never zero.

use std::ops::{Add, Neg, Sub};

use num_traits::{One, Signed, Zero};

use super::{Monomial, Poly, Var, planes, sparse};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, Sign};

/// The highest degree that is worth writing out densely.
const MAX_DEGREE: u32 = 1 << 20;

/// A polynomial over the integers in one nameless variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UPoly(Vec<Int>);

impl UPoly {
    /// The sum of `coefficients[i] * x^i`.
    pub fn new(mut coefficients: Vec<Int>) -> UPoly {
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        UPoly(coefficients)
    }

    /// The constant 1.
    pub fn one() -> UPoly {
        UPoly(vec![Int::ONE])
    }

    /// The dense form of `poly`, which has at most one variable.
    pub fn from_poly(poly: &Poly) -> Result<UPoly, Stopped> {
        debug_assert!(poly.vars().len() <= 1);
        let mut coefficients = vec![Int::ZERO; dense_length(poly.degree())?];
        for (m, c) in poly.terms() {
            coefficients[m.degree() as usize] = c.clone();
        }
        Ok(UPoly::new(coefficients))
    }

    /// This polynomial in the variable `var`.
    pub fn to_poly(&self, var: Var) -> Poly {
        let terms = self.0.iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Poly { terms: terms.map(|(i, c)| (Monomial::power(var, i as u32), c.clone())).collect() }
    }

    /// The coefficients, from the constant to the leading one. Zero has none.
    pub fn coefficients(&self) -> &[Int] {
        &self.0
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree; 0 for a constant.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The coefficient of the highest power; zero for the zero polynomial.
    pub fn leading_coefficient(&self) -> &Int {
        static ZERO: Int = Int::ZERO;
        self.0.last().unwrap_or(&ZERO)
    }

    /// The length in bits of the longest coefficient.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(Int::bits).max().unwrap_or(0)
    }

    /// The derivative.
    pub fn derivative(&self) -> UPoly {
        UPoly(self.0.iter().enumerate().skip(1).map(|(i, c)| c * Int::from(i)).collect())
    }

    /// `p(-x)`.
    pub fn reflect(&self) -> UPoly {
        let flip = |(i, c): (usize, &Int)| if i % 2 == 1 { -c } else { c.clone() };
        UPoly(self.0.iter().enumerate().map(flip).collect())
    }

    /// Replaces each coefficient by its image.
    pub fn map_coefficients(&self, image: impl FnMut(&Int) -> Int) -> UPoly {
        UPoly::new(self.0.iter().map(image).collect())
    }

    /// The product with a constant.
    pub fn scale(&self, factor: &Int) -> UPoly {
        self.map_coefficients(|c| c * factor)
    }

    /// `(c, p)` with `self = c * p`, where `p` has content 1 and a positive leading coefficient.
    pub fn primitive(&self) -> (Int, UPoly) {
        let content = sparse::content(self.0.iter());
        let unit = if self.leading_coefficient().is_negative() { -content } else { content };
        let part = if unit.is_one() { self.clone() } else { self.map_coefficients(|c| c / &unit) };
        (unit, part)
    }

    /// The product.
    pub fn times(&self, other: &UPoly, budget: &Budget) -> Result<UPoly, Stopped> {
        if let Some(product) = planes::product(&self.0, &other.0, budget)? {
            return Ok(UPoly::new(product));
        }
        let mut product = vec![Int::ZERO; self.0.len() + other.0.len()];
        for (i, c) in self.0.iter().enumerate().filter(|term| !term.1.is_zero()) {
            add_multiple(&mut product[i..], c, &other.0, budget)?;
        }
        Ok(UPoly::new(product))
    }

    /// The quotient and the remainder, if long division needs no fractions.
    pub fn divide(&self, divisor: &UPoly, budget: &Budget) -> Result<Option<[UPoly; 2]>, Stopped> {
        let Some((lead, tail)) = divisor.0.split_last() else { return Ok(None) };
        if planes::suits_division(tail, self.0.len().saturating_sub(tail.len())) {
            let parts = planes::divide(&self.0, tail, |top| top.divide_exact(lead), budget)?;
            return Ok(parts.map(|parts| parts.map(UPoly::new)));
        }
        let mut rest = self.0.clone();
        let mut quotient = vec![Int::ZERO; rest.len().saturating_sub(tail.len())];
        for (i, digit) in quotient.iter_mut().enumerate().rev() {
            let Some(c) = rest.pop().and_then(|top| top.divide_exact(lead)) else {
                return Ok(None);
            };
            if !c.is_zero() {
                add_multiple(&mut rest[i..], &-&c, tail, budget)?;
            }
            *digit = c;
        }
        Ok(Some([UPoly::new(quotient), UPoly::new(rest)]))
    }

    /// The quotient over the integers, if `divisor` is not zero and leaves no remainder.
    pub fn divide_exact(&self, divisor: &UPoly, budget: &Budget) -> Result<Option<UPoly>, Stopped> {
        let division = self.divide(divisor, budget)?;
        Ok(division.and_then(|[quotient, remainder]| remainder.is_zero().then_some(quotient)))
    }

    /// `denominator^degree * p(numerator / denominator)`, by Horner's rule.
    pub fn homogeneous_value(
        &self,
        numerator: &Int,
        denominator: &Int,
        budget: &Budget,
    ) -> Result<Int, Stopped> {
        let twos = denominator.trailing_zeros().filter(|&twos| *denominator == Int::ONE << twos);
        let words = numerator.words().max(denominator.words());
        let (mut sum, mut scale) = (self.leading_coefficient().clone(), Int::ONE);
        for (i, c) in self.0.iter().rev().enumerate().skip(1) {
            budget.spend(2 * Int::product_cost(sum.words(), words))?;
            sum *= numerator;
            if let Some(twos) = twos {
                sum += c << (twos * i as u64);
            } else {
                scale *= denominator;
                sum.add_product(c, &scale);
            }
        }
        Ok(sum)
    }

    /// The sign of the value at `x`.
    pub fn sign_at(&self, x: &Rational, budget: &Budget) -> Result<Sign, Stopped> {
        Ok(self.homogeneous_value(x.numer(), x.denom(), budget)?.sign())
    }

    fn zip(&self, other: &UPoly, combine: impl Fn(&mut Int, &Int)) -> UPoly {
        let mut result = self.0.clone();
        result.resize(self.0.len().max(other.0.len()), Int::ZERO);
        result.iter_mut().zip(&other.0).for_each(|(a, b)| combine(a, b));
        UPoly::new(result)
    }
}

/// The number of coefficients of a dense polynomial of this degree.
pub(super) fn dense_length(degree: u32) -> Result<usize, Stopped> {
    if degree > MAX_DEGREE { Err(Stopped::TooLarge) } else { Ok(degree as usize + 1) }
}

fn add_multiple(
    sum: &mut [Int],
    factor: &Int,
    row: &[Int],
    budget: &Budget,
) -> Result<(), Stopped> {
    for (sum, c) in sum.iter_mut().zip(row) {
        budget.spend(Int::product_cost(factor.words(), c.words()))?;
        sum.add_product(factor, c);
    }
    Ok(())
}

impl Add for &UPoly {
    type Output = UPoly;

    fn add(self, other: &UPoly) -> UPoly {
        self.zip(other, |a, b| *a += b)
    }
}

impl Sub for &UPoly {
    type Output = UPoly;

    fn sub(self, other: &UPoly) -> UPoly {
        self.zip(other, |a, b| *a -= b)
    }
}

impl Neg for &UPoly {
    type Output = UPoly;

    fn neg(self) -> UPoly {
        self.map_coefficients(|c| -c)
    }
}

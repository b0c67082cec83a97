//! Numbers with an infinitesimal part, which turn strict bounds into weak ones.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::num::{Int, Rational, RationalExt};

/// `real + delta * δ` for a positive δ that is as small as need be.
///
/// Most of them are integers, so each operation tries that case before it takes a gcd.
#[derive(Clone, Debug, Eq)]
pub struct Delta {
    pub real: Rational,
    pub delta: Int,
}

/// The numerator and the denominator, if each is a machine word.
#[inline]
fn words_of(value: &Rational) -> Option<[i64; 2]> {
    Some([value.numer().to_i64()?, value.denom().to_i64()?])
}

/// `top / bottom` in lowest terms, if any common factor divides `suspect`.
fn cancel(mut top: Int, mut bottom: Int, suspect: &Int) -> Rational {
    if top.is_zero() {
        return Rational::int(0);
    }
    let common = top.gcd(suspect);
    if !common.is_one() {
        top /= &common;
        bottom /= &common;
    }
    Rational::new_raw(top, bottom)
}

/// `a + factor * b`, with each gcd taken of the shortest numbers (Knuth, TAOCP 2, 4.5.1).
fn add_multiple(a: &Rational, factor: &Int, b: &Rational) -> Rational {
    let (mut top, bottom) = cancel(factor.clone(), b.denom().clone(), b.denom()).into_raw();
    top *= b.numer();
    let common = bottom.gcd(a.denom());
    let (mine, theirs) = if common.is_one() {
        (a.denom().clone(), bottom)
    } else {
        (a.denom() / &common, bottom / &common)
    };
    top *= &mine;
    top.add_product(a.numer(), &theirs);
    cancel(top, theirs * a.denom(), &common)
}

impl Delta {
    pub fn new(real: Rational, delta: i64) -> Self {
        Delta { real, delta: delta.into() }
    }

    pub fn zero() -> Self {
        Delta::new(Rational::int(0), 0)
    }

    pub fn is_zero(&self) -> bool {
        self.real.numer().is_zero() && self.delta.is_zero()
    }

    /// Adds `factor * other`.
    #[inline]
    pub fn add_multiple(&mut self, factor: &Int, other: &Delta) {
        self.delta.add_product(factor, &other.delta);
        let (mine, theirs) = (&self.real, &other.real);
        if theirs.numer().is_zero() {
            return;
        }
        if let (Some([top, 1]), Some([added, 1]), Some(factor)) =
            (words_of(mine), words_of(theirs), factor.to_i64())
        {
            self.real = Rational::int(i128::from(top) + i128::from(factor) * i128::from(added));
        } else {
            self.real = add_multiple(mine, factor, theirs);
        }
    }

    pub fn times(&self, factor: &Int) -> Delta {
        let mut product = Delta::zero();
        product.add_multiple(factor, self);
        product
    }

    pub fn minus(&self, other: &Delta) -> Delta {
        let mut difference = self.clone();
        difference.add_multiple(&Int::from(-1), other);
        difference
    }

    /// Divides by a positive number that divides the infinitesimal part.
    pub fn divide(&mut self, divisor: &Int) {
        self.delta /= divisor;
        if !self.real.numer().is_zero() {
            self.real = cancel(self.real.numer().clone(), self.real.denom() * divisor, divisor);
        }
    }

    /// Compares `self` with `scale * other`.
    #[inline]
    pub fn compare_scaled(&self, scale: &Int, other: &Delta) -> Ordering {
        let by_words = || {
            let ([a, b], [c, d]) = (words_of(&self.real)?, words_of(&other.real)?);
            let b = b.checked_mul(scale.to_i64()?)?;
            Some((i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))))
        };
        let real = by_words().unwrap_or_else(|| {
            let left = self.real.numer() * other.real.denom();
            left.cmp(&(other.real.numer() * scale * self.real.denom()))
        });
        real.then_with(|| self.delta.cmp(&(scale * &other.delta)))
    }

    /// Its value for a given δ.
    pub fn at(&self, delta: &Rational) -> Rational {
        if self.delta.is_zero() { self.real.clone() } else { &self.real + delta * &self.delta }
    }

    /// The length in machine words.
    pub fn words(&self) -> usize {
        self.real.numer().words().max(self.real.denom().words())
    }
}

impl PartialEq for Delta {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.real.numer() == other.real.numer()
            && self.real.denom() == other.real.denom()
            && self.delta == other.delta
    }
}

impl Ord for Delta {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare_scaled(&Int::ONE, other)
    }
}

impl PartialOrd for Delta {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::num::Rng;

    #[test]
    fn short_cuts_agree_with_plain_fractions_on_both_sides_of_a_word() {
        let mut rng = Rng::new(1);
        let mut positive = || {
            let large = [1, 1, 6, 1 << 31, i64::MAX][rng.below(5)];
            Int::from(large) * Int::from(rng.between(1, 4))
        };
        for round in 0..2000 {
            let sign = Int::from(round % 3 - 1);
            let [a, b] = [&sign, &Int::ONE].map(|s| Rational::new(s * positive(), positive()));
            let (factor, scale) = (positive() * Int::from(round % 5 - 2), positive());
            let (mut mine, theirs) = (Delta::new(a.clone(), 0), Delta::new(b.clone(), 0));
            assert_eq!(mine.compare_scaled(&scale, &theirs), a.cmp(&(&b * &scale)));
            mine.add_multiple(&factor, &theirs);
            let sum = a + b * &factor;
            assert_eq!(mine, Delta::new(sum.clone(), 0));
            mine.divide(&scale);
            assert_eq!(mine, Delta::new(sum / &scale, 0));
        }
    }
}

//! Numbers with an infinitesimal part, which turn strict bounds into weak ones.

use std::cmp::Ordering;

use num_traits::{One, Zero};

use crate::num::{Int, Rational, RationalExt};

/// `real + delta * δ` for a positive δ that is as small as need be.
///
/// Most of them are integers, so each operation tries that case before it takes a gcd.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Delta {
    pub real: Rational,
    pub delta: Int,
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
        let mut top = factor * theirs.numer();
        self.real = if theirs.denom().is_one() {
            top *= mine.denom();
            Rational::new_raw(top + mine.numer(), mine.denom().clone())
        } else if theirs.denom() == mine.denom() {
            Rational::new(top + mine.numer(), mine.denom().clone())
        } else {
            top *= mine.denom();
            top.add_product(mine.numer(), theirs.denom());
            Rational::new(top, mine.denom() * theirs.denom())
        };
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
            self.real = Rational::new(self.real.numer().clone(), self.real.denom() * divisor);
        }
    }

    /// Compares `self` with `scale * other`.
    #[inline]
    pub fn compare_scaled(&self, scale: &Int, other: &Delta) -> Ordering {
        let left = self.real.numer() * other.real.denom();
        let right = other.real.numer() * scale * self.real.denom();
        left.cmp(&right).then_with(|| self.delta.cmp(&(scale * &other.delta)))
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

impl Ord for Delta {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.real.compare(&other.real).then_with(|| self.delta.cmp(&other.delta))
    }
}

impl PartialOrd for Delta {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

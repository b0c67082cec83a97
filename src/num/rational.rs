//! Rational numbers, always in lowest terms with a positive denominator.

use std::cmp::Ordering;

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use super::{Int, Sign};

/// A rational number of any size.
pub type Rational = Ratio<Int>;

/// What [`Rational`] offers beyond [`Ratio`].
pub trait RationalExt: Sized {
    /// The integer `n`.
    fn int(n: impl Into<Int>) -> Self;
    /// The number `mantissa * 2^exponent`.
    fn dyadic(mantissa: Int, exponent: i64) -> Self;
    /// The sign.
    fn sign(&self) -> Sign;
    /// The bits of the numerator and the denominator together.
    fn bits(&self) -> u64;
    /// The same order as `cmp`, by two products and not by a continued fraction.
    fn compare(&self, other: &Self) -> Ordering;
}

impl RationalExt for Rational {
    fn int(n: impl Into<Int>) -> Rational {
        Ratio::new_raw(n.into(), Int::ONE)
    }

    fn dyadic(mantissa: Int, exponent: i64) -> Rational {
        let places = exponent.unsigned_abs();
        if exponent >= 0 {
            return Rational::int(mantissa << places);
        }
        let cancelled = mantissa.trailing_zeros().map_or(places, |twos| twos.min(places));
        Ratio::new_raw(mantissa >> cancelled, Int::ONE << (places - cancelled))
    }

    fn sign(&self) -> Sign {
        self.numer().sign()
    }

    fn bits(&self) -> u64 {
        self.numer().bits() + self.denom().bits()
    }

    fn compare(&self, other: &Rational) -> Ordering {
        if self.denom() == other.denom() || self.sign() != other.sign() {
            return self.numer().cmp(other.numer());
        }
        (self.numer() * other.denom()).cmp(&(other.numer() * self.denom()))
    }
}

/// The number strictly between `low < high` that has the least denominator, and among those the
/// least magnitude. It is where their continued fractions part.
pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    debug_assert!(low.compare(high).is_lt());
    if !high.is_positive() {
        return -simplest_between(&-high, &-low);
    }
    if low.is_negative() {
        return Rational::zero();
    }
    let (mut low, mut high) = (low.clone().into_raw(), high.clone().into_raw());
    let (mut convergent, mut previous) = ((Int::one(), Int::zero()), (Int::zero(), Int::one()));
    loop {
        let (whole, low_rest) = low.0.div_rem(&low.1);
        let high_rest = high.0 - &whole * &high.1;
        let parted = high_rest > high.1;
        let quotient = if parted { whole + Int::ONE } else { whole };
        previous.0.add_product(&quotient, &convergent.0);
        previous.1.add_product(&quotient, &convergent.1);
        if parted {
            return Ratio::new_raw(previous.0, previous.1);
        }
        std::mem::swap(&mut convergent, &mut previous);
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
    }
}

//! Floating-point intervals that are rounded outward, so that they enclose the exact result.
//!
//! An end is never NaN, the lower end is never `+inf`, and the upper end is never `-inf`.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Approximate, Int, Rational, Sign};

/// A closed interval that holds some real number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatInterval {
    /// At most the number.
    pub low: f64,
    /// At least the number.
    pub high: f64,
}

impl FloatInterval {
    /// Holds just the finite `x`.
    pub const fn point(x: f64) -> FloatInterval {
        FloatInterval { low: x, high: x }
    }

    /// Allows for one rounding to nearest in each end.
    #[inline]
    fn rounded(low: f64, high: f64) -> FloatInterval {
        FloatInterval { low: low.next_down(), high: high.next_up() }
    }

    /// The sign of the number, if the interval decides it.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        if self.low > 0.0 {
            Some(Sign::Positive)
        } else if self.high < 0.0 {
            Some(Sign::Negative)
        } else {
            (self.low == self.high).then_some(Sign::Zero)
        }
    }

    /// Holds the number to the power `exponent`.
    pub fn pow(self, exponent: u32) -> FloatInterval {
        match exponent {
            0 => FloatInterval::point(1.0),
            1 => self,
            _ if exponent % 2 == 1 => self.pow(exponent - 1) * self,
            _ => {
                let square = self * self;
                FloatInterval { low: square.low.max(0.0), ..square }.pow(exponent / 2)
            }
        }
    }
}

impl From<&Int> for FloatInterval {
    #[inline]
    fn from(n: &Int) -> FloatInterval {
        let x = n.approximate();
        if n.bits() <= 53 { FloatInterval::point(x) } else { FloatInterval::rounded(x, x) }
    }
}

impl From<&Rational> for FloatInterval {
    fn from(number: &Rational) -> FloatInterval {
        if number.is_integer() {
            return number.numer().into();
        }
        let x = Approximate::to_f64(number);
        let near = FloatInterval::point(x.clamp(f64::MIN, f64::MAX));
        let slack = 4.0 * f64::EPSILON * near.low.abs() + f64::MIN_POSITIVE;
        near + FloatInterval { low: -slack, high: slack }
    }
}

impl Neg for FloatInterval {
    type Output = FloatInterval;

    #[inline]
    fn neg(self) -> FloatInterval {
        FloatInterval { low: -self.high, high: -self.low }
    }
}

impl Add for FloatInterval {
    type Output = FloatInterval;

    #[inline]
    fn add(self, other: FloatInterval) -> FloatInterval {
        FloatInterval::rounded(self.low + other.low, self.high + other.high)
    }
}

impl Sub for FloatInterval {
    type Output = FloatInterval;

    #[inline]
    fn sub(self, other: FloatInterval) -> FloatInterval {
        FloatInterval::rounded(self.low - other.high, self.high - other.low)
    }
}

impl Mul for FloatInterval {
    type Output = FloatInterval;

    #[inline]
    fn mul(self, other: FloatInterval) -> FloatInterval {
        // An infinite end stands for large reals, whose product with zero is zero.
        let times = |x: f64, y: f64| if x == 0.0 || y == 0.0 { 0.0 } else { x * y };
        let (a, b) = (times(self.low, other.low), times(self.low, other.high));
        let (c, d) = (times(self.high, other.low), times(self.high, other.high));
        FloatInterval::rounded(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

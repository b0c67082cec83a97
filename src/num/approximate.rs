//! Conversions between exact numbers and floats.

use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

use super::int::Repr::{Big, Small};
use super::{Int, Rational, RationalExt};

impl Int {
    /// The nearest float, or an infinity.
    #[inline]
    pub fn approximate(&self) -> f64 {
        match &self.0 {
            Small(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or(f64::NAN),
        }
    }
}

/// A [`Rational`] to and from a float.
pub trait Approximate: Sized {
    /// The exact value of a finite float.
    fn from_f64(x: f64) -> Option<Self>;
    /// A float within three roundings of this number, or an infinity if it is too large.
    fn to_f64(&self) -> f64;
}

impl Approximate for Rational {
    fn from_f64(x: f64) -> Option<Rational> {
        let (mantissa, exponent, sign) = x.integer_decode();
        let mantissa = Int::from(mantissa as i64 * i64::from(sign));
        x.is_finite().then(|| Rational::dyadic(mantissa, exponent.into()))
    }

    fn to_f64(&self) -> f64 {
        if self.bits() < 1000 {
            return self.numer().approximate() / self.denom().approximate();
        }
        let split = |n: &Int| {
            let dropped = n.bits().saturating_sub(100);
            ((n >> dropped).approximate(), dropped as i64)
        };
        let ((top, up), (bottom, down)) = (split(self.numer()), split(self.denom()));
        let exponent = (up - down).clamp(-2000, 2000) as i32;
        top / bottom * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }
}

//! The sign of a real number.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// Where a number lies relative to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative,
    /// Zero.
    Zero,
    /// Above zero.
    Positive,
}

impl Sign {
    /// The sign of a power of a number that has this sign.
    pub fn pow(self, exponent: u32) -> Sign {
        match exponent {
            0 => Sign::Positive,
            _ if exponent.is_multiple_of(2) => self * self,
            _ => self,
        }
    }
}

/// The sign of `a - b`, from the order of `a` and `b`.
impl From<Ordering> for Sign {
    fn from(order: Ordering) -> Sign {
        match order {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Sign;

    fn neg(self) -> Sign {
        Sign::Zero.cmp(&self).into()
    }
}

impl Mul for Sign {
    type Output = Sign;

    fn mul(self, other: Sign) -> Sign {
        match self {
            Sign::Negative => -other,
            Sign::Zero => Sign::Zero,
            Sign::Positive => other,
        }
    }
}

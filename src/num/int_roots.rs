//! Roots of integers.

use num_traits::Signed;

use super::Int;
use super::int::Repr::{Big, Small};

impl Int {
    /// The square root, rounded down. Panics on a negative number.
    pub fn sqrt(&self) -> Int {
        match &self.0 {
            Small(n) => n.isqrt().into(),
            Big(n) => Int::from_big(n.sqrt()),
        }
    }

    /// The square root, if it is an integer.
    pub fn exact_sqrt(&self) -> Option<Int> {
        let is_square_mod_8 = |twos: u64| twos.is_multiple_of(2) && (self >> twos).residue(8) == 1;
        if self.is_negative() || !self.trailing_zeros().is_none_or(is_square_mod_8) {
            return None;
        }
        Some(self.sqrt()).filter(|root| root * root == *self)
    }

    /// The `n`th root, rounded towards zero. Panics on an even root of a negative number.
    pub fn nth_root(&self, n: u32) -> Int {
        Int::from_big(self.big().nth_root(n))
    }
}

//! Arithmetic modulo word-sized primes, and the way back to the integers.

mod field;
mod polynomial;
mod resultant;
pub(super) mod transform;

pub(super) use field::{Field, Remainders, large_fields, small_fields};
pub(super) use polynomial::{Residues, Ring};
pub(super) use resultant::Interpolation;

use num_traits::Signed;

use crate::num::Int;

impl Int {
    /// The remainder of least magnitude by a positive `modulus`.
    pub fn balanced(&self, modulus: &Int) -> Int {
        let remainder = self % modulus;
        if remainder.bits() + 1 < modulus.bits() || (remainder.abs() << 1u32) <= *modulus {
            return remainder;
        }
        if remainder.is_negative() { remainder + modulus } else { remainder - modulus }
    }
}

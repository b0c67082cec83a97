//! Arithmetic modulo word-sized primes, and the way back to the integers.

mod field;
mod polynomial;
mod resultant;

pub(super) use field::{Field, Remainders, large_fields, small_fields};
pub(super) use polynomial::{Residues, Ring};
pub(super) use resultant::Interpolation;

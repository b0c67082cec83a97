//! Real algebraic numbers, and the signs and roots of polynomials at points made of them.

mod algebraic;
mod point;
mod root;

pub use algebraic::Algebraic;
pub use point::Point;
mod pending;
pub use pending::*;

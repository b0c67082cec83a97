//! Exact numbers and intervals, and the floating-point intervals that filter work on them.

mod accumulate;
mod approximate;
mod digits;
mod float;
mod gcd;
mod int;
mod int_ops;
mod int_roots;
mod interval;
mod membership;
mod rational;
mod rng;
mod sign;
#[cfg(test)]
mod tests;

pub use approximate::Approximate;
pub use float::FloatInterval;
pub use int::Int;
pub use interval::{Bound, Interval};
pub use rational::{Rational, RationalExt, simplest_between};
pub use rng::Rng;
pub use sign::Sign;

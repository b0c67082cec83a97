//! Polynomials over the integers: sparse in many variables, and dense in one.
//!
//! Plain arithmetic (`monomial`, `sparse`, `arithmetic`, `packing`, `product`, `specialize`) uses
//! nothing else in this module, so a certificate checker need trust no more than that.

mod accumulate;
mod arithmetic;
#[cfg(test)]
mod debug;
mod degree;
mod dense;
mod factor;
mod gcd;
mod long_product;
mod modular;
mod monomial;
mod order;
mod packing;
mod planes;
mod product;
mod pseudo_division;
mod resultant;
#[cfg(test)]
pub mod samples;
mod shared;
mod sparse;
mod specialize;
mod substitute;
#[cfg(test)]
mod tests;

pub use dense::UPoly;
pub(crate) use factor::{MODEST_DEGREE, is_lacunary};
pub use monomial::{Monomial, Var};
pub use shared::{Factors, SharedPoly};
pub use sparse::Poly;

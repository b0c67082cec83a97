//! Polynomials over the integers: sparse in many variables, and dense in one.
//!
//! Plain arithmetic (`monomial`, `sparse`, `arithmetic`, `packing`, `product`, `substitute`) uses
//! nothing else in this module, so a certificate checker need trust no more than that.

mod arithmetic;
mod dense;
mod factor;
mod gcd;
mod modular;
mod monomial;
mod packing;
mod product;
mod resultant;
#[cfg(test)]
pub mod samples;
mod shared;
mod sparse;
mod substitute;
#[cfg(test)]
mod tests;

pub use dense::UPoly;
pub use factor::Factors;
pub use monomial::{Monomial, Var};
pub use shared::SharedPoly;
pub use sparse::Poly;

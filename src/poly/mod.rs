//! Polynomials over the integers: sparse in many variables, and dense in one.
//!
//! Plain arithmetic (`monomial`, `sparse`, `arithmetic`, `packing`, `product`, `substitute`) uses
//! nothing else in this module, so a certificate checker need trust no more than that.

mod arithmetic;
mod dense;
mod monomial;
mod packing;
mod product;
mod shared;
mod sparse;
mod substitute;

pub use arithmetic::PseudoDivision;
pub use dense::UPoly;
pub use monomial::{Monomial, Var};
pub use shared::SharedPoly;
pub use sparse::Poly;

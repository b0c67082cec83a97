//! Signatures that the algebra has yet to fill in.
#![allow(unused_variables)]

use super::{Algebraic, Point};
use crate::budget::{Budget, Stopped};
use crate::num::{Rational, Sign};
use crate::poly::{Poly, SharedPoly, UPoly, Var};

/// The distinct real roots, ascending.
pub fn real_roots(poly: &UPoly, budget: &Budget) -> Result<Vec<Algebraic>, Stopped> {
    todo!()
}
/// A simple rational strictly between the two; `None` is infinite. Zero, then small integers, first.
pub fn rational_between(
    low: Option<&Algebraic>,
    high: Option<&Algebraic>,
    budget: &Budget,
) -> Result<Rational, Stopped> {
    todo!()
}
/// The exact sign. Every variable must have a value.
pub fn sign_at(poly: &Poly, point: &Point, budget: &Budget) -> Result<Sign, Stopped> {
    todo!()
}
/// The distinct real roots in `var`, ascending; `None` if it is zero along the whole line. Any value of `var` in `point` is ignored.
pub fn roots_at(
    poly: &Poly,
    var: Var,
    point: &Point,
    budget: &Budget,
) -> Result<Option<Vec<Algebraic>>, Stopped> {
    todo!()
}
/// `signs[i]` holds just below `roots[i]`, and the last above all. Nullified: no roots and `[Zero]`.
#[derive(Clone, Debug)]
pub struct SignLine {
    pub roots: Vec<Algebraic>,
    pub signs: Vec<Sign>,
}
/// Any value of `var` in `point` is ignored.
pub fn signs_along(
    poly: &Poly,
    var: Var,
    point: &Point,
    budget: &Budget,
) -> Result<SignLine, Stopped> {
    todo!()
}

/// The polynomial is `unit` times the product of the factors: irreducible, primitive, with positive leading coefficients, ascending.
#[derive(Clone, Debug)]
pub struct Factors {
    pub unit: crate::num::Int,
    pub factors: Vec<(SharedPoly, u32)>,
}
impl SharedPoly {
    /// Cached.
    pub fn factors(&self, budget: &Budget) -> Result<Factors, Stopped> {
        todo!()
    }
}
impl Poly {
    pub fn gcd(&self, other: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        todo!()
    }
    pub fn resultant(&self, other: &Poly, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        todo!()
    }
    pub fn discriminant(&self, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        todo!()
    }
    /// Pairwise coprime square-free parts with their multiplicities.
    pub fn square_free(&self, budget: &Budget) -> Result<Factors, Stopped> {
        todo!()
    }
}

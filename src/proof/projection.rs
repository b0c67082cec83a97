//! What a cell is made of, for the engines that build one and for the checker.

use crate::poly::{SharedPoly, Var};

/// A polynomial that a cell keeps invariant, by way of its factors.
#[derive(Debug)]
pub struct Projection {
    pub source: Source,
    /// Their product is the polynomial, up to a number that is not zero.
    pub factors: Vec<(SharedPoly, u32)>,
}

/// Which polynomial a [`Projection`] is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The polynomial of a literal, a coefficient or a derivative.
    Plain(SharedPoly),
    Discriminant(SharedPoly, Var),
    Resultant(SharedPoly, SharedPoly, Var),
}

/// A real root of a polynomial in its level's variable, counted upwards from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootOf {
    pub poly: SharedPoly,
    pub index: usize,
}

//! Gröbner bases over the rationals, computed without fractions.
//!
//! A [`Basis`] takes equations one by one, can go back to a [`Checkpoint`], and remembers how each
//! polynomial was derived. Three loops complete it: Buchberger's, and the OTTER-GB and DISCOUNT-GB
//! of Passmore, de Moura and Jackson. A derivation becomes a flat [`Certificate`] of membership, or
//! the steps of a proof through an [`Ideal`].
//!
//! Variables are ordered by their numbers: `x0 > x1 > …`.

mod basis;
mod buchberger;
mod certificate;
mod derivation;
mod heap;
mod ideal;
mod index;
mod monomials;
mod queue;
pub mod radical;
mod reduce;
mod saturation;
mod table;
#[cfg(test)]
mod tests;

pub use basis::{Basis, Checkpoint, Reduction};
pub use derivation::Derived;
pub use ideal::Ideal;
pub use monomials::Order;

/// The loop that completes a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Buchberger's, with the criteria of Gebauer and Möller.
    Buchberger,
    /// Keeps both the basis and the waiting polynomials simplified.
    Otter,
    /// Keeps the basis simplified, and simplifies a waiting polynomial when its turn comes.
    Discount,
}

/// Which waiting polynomial or pair goes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The least degree that it would have if the input were homogenised, then as `Normal`.
    Sugar,
    /// The least degree, then as `Normal`.
    Degree,
    /// The least leading monomial, or least common multiple of a pair's.
    Normal,
}

/// How a basis is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `None` chooses by the shape of the input.
    pub algorithm: Option<Algorithm>,
    pub order: Order,
    /// `None` is sugar for Buchberger's loop. The others rewrite their members, which spoils the
    /// sugar, and go by degree.
    pub selection: Option<Selection>,
}

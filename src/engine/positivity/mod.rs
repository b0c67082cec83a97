//! Refutes atoms by writing one of them with coefficients of the wrong sign, over products of
//! polynomials that are not negative.
//!
//! The products are of the variables themselves, of the barycentric coordinates of simplices or
//! boxes that cover the linear constraints, or of any hypotheses, weighted by linear programming.

mod bounds;
mod cell;
mod cut;
mod equality;
mod factored;
mod guess;
mod handelman;
mod radicals;
mod subdivision;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::proof::{Product, Proof, Recorder};

use super::Fact;
use super::hypothesis::conclude;
use cell::Coordinates;

pub use handelman::by_products;
pub use radicals::{Radical, RadicalSum, by_bounds};
pub use subdivision::{Cover, by_subdivision};

/// Refutes an atom whose terms all have the wrong sign, given the signs of the variables.
pub fn by_signs(
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut coordinates = Coordinates::default();
    let atoms = || facts.iter().filter_map(Fact::atom);
    for atom in atoms().filter(|atom| atom.poly.len() == 1 && atom.poly.is_linear()) {
        let var = atom.poly.vars()[0];
        if atom.relation.implies(coordinates.relation(var)) {
            coordinates.set(var, atom.into());
        }
    }
    for atom in atoms() {
        if coordinates.signs(atom.poly, budget)?.implies(!atom.relation) {
            let products = || coordinates.identity(Product::of(atom), atom.poly);
            return Ok(Some(conclude([], facts, recorder, products)));
        }
    }
    Ok(None)
}

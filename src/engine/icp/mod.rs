//! Interval constraint propagation over exact rationals.
//!
//! A [`Network`] breaks polynomials into sums, products and powers. A [`Contractor`] keeps an
//! interval for each node, and narrows them forwards and backwards through those operations until
//! nothing much changes (Cleary 1987; hull consistency in Benhamou et al. 1999). Ends are open,
//! closed or infinite, as in section 6.2 of Passmore's thesis.

mod bernstein;
mod branch;
mod contractor;
mod explain;
mod narrow;
mod network;
pub mod samples;
mod shared;
mod sturm;
mod written;

pub use branch::{Found, branch_and_prune, is_worth_propagating};
pub use contractor::Contractor;
pub use narrow::Side;
pub use network::Network;
pub use sturm::constant_sign;

use crate::budget::{Budget, Stopped};
use crate::proof::{Proof, Recorder};

use super::Fact;

/// A refutation of the atoms among `facts`, if propagation finds one.
pub fn refute(
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut contractor = Contractor::new(Network::of_atoms(facts, budget)?, facts, budget)?;
    contractor.propagate(usize::MAX, budget)?;
    contractor.refutation(recorder, budget)
}

//! Quantifier elimination by cylindrical coverings (Kremer and Nalbach, 2023), for any nesting.
//!
//! The truth of a formula at a sample comes with a *reason*: irreducible polynomials such that the
//! truth is the same on each cell around the sample on which they are order-invariant. Covering a
//! line with such intervals gives a reason one level down. Over the free variables the intervals make
//! a tree, and a short formula is then fitted to that tree.

mod atlas;
mod describe;
mod line;
mod separate;
mod truth;

use crate::budget::{Budget, Stopped};
use crate::engine::mcsat;
use crate::logic::Formula;

use atlas::Atlas;
use truth::Judge;
pub use truth::conjuncts;

/// The choices that steer the search. None changes the meaning of its answer.
#[derive(Clone, Copy, Debug)]
pub struct Steering {
    pub order: mcsat::Order,
    /// Whether bound variables go first if their equation is nearest to having one open variable.
    pub follows_equations: bool,
}

/// An equivalent formula of polynomial atoms. All variables must be real and taken as plain, and no
/// quantifier may bind one that is free, or bound by a quantifier around it.
pub fn eliminate(
    formula: &Formula,
    steering: Steering,
    budget: &Budget,
) -> Result<Formula, Stopped> {
    let leaves = Formula::all_subformulas([formula]);
    let polys: Vec<_> = leaves.iter().filter_map(|f| Some(f.as_atom()?.poly)).collect();
    budget.spend(polys.iter().map(|poly| 4 * poly.weight()).sum())?;
    let (mut order, free) =
        (steering.order.arrange(polys.iter().copied()), Formula::vars([formula]));
    let mut judge = Judge::new(&order, steering.follows_equations, budget);
    order.retain(|var| free.contains(var));
    let (atlas, _) = Atlas::chart(&order, &mut judge, &mut |judge| judge.truth(formula))?;
    let given = polys.into_iter().filter(|poly| poly.vars().iter().all(|v| free.contains(v)));
    describe::describe(&atlas, &order, given, &mut judge)
}

//! Problems of the form "some parameters make a claim hold in all states".
//!
//! A claim is given by its failure: a formula without quantifiers that must have no solution in the
//! states. [`Conflict`] and [`Encoding`] turn it into constraints on multipliers, and `points`
//! improves the guesses and counterexamples of a refinement loop. An [`Escape`] stands for a
//! whole curve of counterexamples.

mod conflict;
mod curve;
mod encoding;
mod escape;
mod points;

use crate::budget::{Budget, Stopped};
use crate::engine::witness::map_leaves;
use crate::logic::{Formula, Model, Shape};
use crate::poly::Var;

pub use conflict::{Conflict, conflicts};
pub use curve::{Curve, eventually, shifted};
pub use encoding::{Encoding, Squares};
pub use escape::{Breach, Escape, Moment, breaches, exits};
pub use points::{Counterexample, rounded, tightened};

/// `formula` with the rational and Boolean values that `model` has in the place of their variables.
pub fn specialized(formula: &Formula, model: &Model, budget: &Budget) -> Result<Formula, Stopped> {
    map_leaves(formula, budget, |leaf| {
        Ok(match leaf.shape() {
            Shape::Bool(var) if let Some(&truth) = model.bools.get(var) => Formula::constant(truth),
            Shape::Sign(poly, sign) => {
                Formula::atom(&model.reals.put_rationals(poly, None, budget)?, (*sign).into())
            }
            _ => leaf.clone(),
        })
    })
}

/// The values that `model` gives to `vars`, and no others.
pub fn restricted(model: &Model, vars: &[Var]) -> Model {
    let mut part = Model::default();
    for &var in vars {
        part.reals.set(var, model.real(var));
        part.bools.insert(var, model.bool(var));
    }
    part
}

/// The conjuncts of `formula` in order, with nested conjunctions opened.
fn conjuncts(formula: &Formula) -> Vec<Formula> {
    let operands = |f: &Formula| f.conjuncts().unwrap_or_default().to_vec();
    let mut all = crate::logic::postorder([formula.clone()], operands);
    all.retain(|f| f.conjuncts().is_none() && !f.is_true());
    all
}

//! What the procedures that eliminate a variable share: rewriting the leaves of a formula, and
//! finding a value for the variable once the others have theirs.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Shape};
use crate::poly::{SharedPoly, Var};
use crate::real::{Algebraic, rational_between};

/// Replaces each atom and Boolean variable, which `replace` sees once and without its negation.
pub fn map_leaves(
    formula: &Formula,
    budget: &Budget,
    mut replace: impl FnMut(&Formula) -> Result<Formula, Stopped>,
) -> Result<Formula, Stopped> {
    let mut images = FxHashMap::default();
    for old in Formula::subformulas([formula]) {
        budget.spend(20 + 10 * old.operands().len())?;
        let new = match old.operands() {
            [] => replace(&old)?,
            operands => old.with_operands(operands.iter().map(|f| f.image_in(&images)).collect()),
        };
        images.insert(old, new);
    }
    Ok(formula.image_in(&images))
}

/// The polynomials of the atoms of `formula`, once each.
pub fn polys_of(formula: &Formula) -> Vec<SharedPoly> {
    let subformulas = Formula::subformulas([formula]);
    let mut polys: Vec<_> =
        subformulas.iter().filter_map(|f| Some(f.as_atom()?.poly.clone())).collect();
    polys.sort_unstable();
    polys.dedup();
    polys
}

/// Gives `var` a value at which `formula` holds, if it has one with the other variables as they
/// are. It prefers a rational value.
pub fn find(
    model: &mut Model,
    var: Var,
    formula: &Formula,
    budget: &Budget,
) -> Result<(), Stopped> {
    if Formula::subformulas([formula]).iter().any(|f| *f.shape() == Shape::Bool(var)) {
        model.bools.insert(var, false);
        let truth = !model.holds(formula, budget)?;
        model.bools.insert(var, truth);
        return Ok(());
    }
    let mut roots: Vec<Algebraic> = Vec::new();
    for poly in polys_of(formula).iter().filter(|poly| poly.contains(var)) {
        for root in model.roots(poly, var, budget)? {
            let mut place = 0;
            while place < roots.len() && roots[place].compare(&root, budget)?.is_lt() {
                place += 1;
            }
            if roots.get(place) != Some(&root) {
                roots.insert(place, root);
            }
        }
    }
    let mut candidates = Vec::new();
    for gap in 0..=roots.len() {
        candidates.push(rational_between(roots[..gap].last(), roots.get(gap), budget)?.into());
    }
    roots.sort_by_key(Algebraic::degree);
    for candidate in candidates.into_iter().chain(roots) {
        model.reals.set(var, candidate);
        if model.holds(formula, budget)? {
            break;
        }
    }
    Ok(())
}

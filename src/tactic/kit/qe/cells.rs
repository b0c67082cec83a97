//! Describes the true cells of a decomposition by the signs of its projection factors.
//!
//! Where those signs do not tell a true cell from a false one, the factors' derivatives join the
//! projection, as in Collins (1975). By Thom's lemma that ends.

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped};
use crate::engine::cad::{Decomposition, FreeCell, decompose};
use crate::engine::witness::map_leaves;
use crate::logic::{Formula, Relation, Shape};
use crate::poly::Var;

/// Eliminates the real variables `bound`, which are ascending.
pub fn exists(bound: &[Var], formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    let (mut pending, mut disjuncts) =
        (vec![(Formula::constant(true), formula.clone())], Vec::new());
    while let Some((guard, formula)) = pending.pop() {
        let leaves = Formula::subformulas([&formula]);
        let Some(boolean) = leaves.into_iter().find(|f| matches!(f.shape(), Shape::Bool(_))) else {
            disjuncts.push(Formula::and([guard, describe(bound, &formula, budget)?]));
            continue;
        };
        for truth in [false, true] {
            let fixed = |leaf: &Formula| {
                Ok(if *leaf == boolean { Formula::constant(truth) } else { leaf.clone() })
            };
            let guard = Formula::and([guard.clone(), boolean.clone().negated_if(!truth)]);
            pending.push((guard, map_leaves(&formula, budget, fixed)?));
        }
    }
    Ok(Formula::or(disjuncts))
}

fn describe(bound: &[Var], formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    if formula.as_constant().is_some() {
        return Ok(formula.clone());
    }
    let mut extra = Vec::new();
    loop {
        let cad = decompose(formula, |var| bound.binary_search(&var).is_err(), &extra, budget)?;
        let (true_cells, false_cells): (Vec<_>, Vec<_>) =
            cad.cells.iter().partition(|cell| cell.truth);
        let true_signs: FxHashSet<_> = true_cells.iter().map(|cell| &cell.signs).collect();
        if !false_cells.iter().any(|cell| true_signs.contains(&cell.signs)) {
            return cover(&cad, &true_cells, &false_cells, budget);
        }
        // The highest level goes first, since its derivatives give the lower ones new factors.
        let derivatives = cad.factors.iter().map(|(poly, var)| (poly.derivative(*var), *var));
        let mut new: Vec<_> =
            derivatives.filter(|(d, var)| d.contains(*var) && !extra.contains(d)).collect();
        let top = cad
            .factors
            .iter()
            .rev()
            .map(|(_, var)| *var)
            .find(|v| new.iter().any(|(_, var)| var == v));
        new.retain(|(_, var)| Some(*var) == top);
        if new.is_empty() {
            return Err(Stopped::TooLarge);
        }
        extra.extend(new.into_iter().map(|(derivative, _)| derivative));
    }
}

/// A disjunction of sign conditions that holds on the true cells and on no false one. Each starts as
/// the signs on one cell, and is weakened, large polynomials first, while it meets no false cell.
fn cover(
    cad: &Decomposition,
    true_cells: &[&FreeCell],
    false_cells: &[&FreeCell],
    budget: &Budget,
) -> Result<Formula, Stopped> {
    let meets = |condition: &[Relation], cell: &FreeCell| {
        condition.iter().zip(&cell.signs).all(|(r, &s)| r.holds(s))
    };
    let mut order: Vec<usize> = (0..cad.factors.len()).collect();
    order.sort_by_key(|&i| std::cmp::Reverse((cad.factors[i].0.degree(), cad.factors[i].0.len())));
    let mut conditions: Vec<Vec<Relation>> = Vec::new();
    for cell in true_cells {
        budget.spend(1 + conditions.len())?;
        if conditions.iter().any(|condition| meets(condition, cell)) {
            continue;
        }
        let mut condition: Vec<Relation> = cell.signs.iter().map(|&sign| sign.into()).collect();
        for more in [Relation::Any, Relation::Eq, Relation::Lt, Relation::Gt] {
            for &index in &order {
                budget.spend(1 + false_cells.len())?;
                let before = condition[index];
                condition[index] = before.or(more);
                if false_cells.iter().any(|cell| meets(&condition, cell)) {
                    condition[index] = before;
                }
            }
        }
        conditions.push(condition);
    }
    Ok(Formula::or(conditions.iter().map(|condition| {
        let atoms = cad.factors.iter().zip(condition);
        Formula::and(atoms.map(|((poly, _), &relation)| Formula::primitive_atom(poly, relation)))
    })))
}

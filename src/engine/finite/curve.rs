//! A quick proof that a solution is not isolated, by the implicit function theorem.

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model};
use crate::num::{FloatInterval, Sign};
use crate::poly::{Poly, Var};

/// Whether a curve through `model` keeps the sign of every polynomial in `formulas`. That is so
/// if those that are zero there are fewer than `vars`, and their gradients are independent.
pub fn lies_on_curve(
    formulas: &[Formula],
    vars: &[Var],
    model: &mut Model,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let mut zeros = Vec::new();
    for formula in Formula::subformulas(formulas) {
        if let Some(atom) = formula.as_atom()
            && !zeros.contains(atom.poly)
            && model.sign(atom.poly, budget)? == Sign::Zero
        {
            zeros.push(atom.poly.clone());
        }
        if zeros.len() >= vars.len() {
            return Ok(false);
        }
    }
    vars.iter().try_for_each(|&var| model.real(var).refine_to(60, budget))?;
    let mut rows = Vec::new();
    for poly in zeros {
        budget.spend(10 * vars.len() * poly.len())?;
        rows.push(vars.iter().map(|&var| enclose(&poly.derivative(var), model)).collect());
    }
    Ok(!vars.is_empty() && are_independent(rows, budget)?)
}

fn enclose(poly: &Poly, model: &Model) -> FloatInterval {
    poly.terms().iter().fold(FloatInterval::point(0.0), |sum, (monomial, c)| {
        let powers = monomial.powers().map(|(var, k)| model.real(var).enclosure().pow(k));
        sum + powers.fold(FloatInterval::from(c), |product, power| product * power)
    })
}

/// Gaussian elimination that succeeds only if it does for all the numbers in the intervals.
fn are_independent(mut rows: Vec<Vec<FloatInterval>>, budget: &Budget) -> Result<bool, Stopped> {
    while let Some(mut row) = rows.pop() {
        budget.spend(2 * (1 + rows.len()) * row.len())?;
        let size = |at: &usize| row[*at].low.max(-row[*at].high);
        let columns = (0..row.len()).filter(|at| size(at) > 0.0 && size(at).is_normal());
        let Some(column) = columns.max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return Ok(false);
        };
        let scale = FloatInterval::point(size(&column).recip());
        let pivot = row.swap_remove(column);
        for other in &mut rows {
            let factor = other.swap_remove(column);
            other.iter_mut().zip(&row).for_each(|(a, &b)| *a = (*a * pivot - b * factor) * scale);
        }
    }
    Ok(true)
}

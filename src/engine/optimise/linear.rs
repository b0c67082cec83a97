//! Linear programs, solved exactly.

use crate::budget::{Budget, Stopped};
use crate::engine::simplex::{LinearConstraint, optimum};
use crate::logic::{Constraint, Model, Relation};
use crate::num::Sign;
use crate::poly::{Poly, Var};

/// A linear constraint, with each variable at its place in `vars`.
pub fn row_of(Constraint { poly, relation }: &Constraint, vars: &[Var]) -> LinearConstraint {
    let terms = poly.terms().iter().filter_map(|(monomial, coefficient)| {
        let (var, _) = monomial.powers().next()?;
        Some((vars.partition_point(|&other| other < var), coefficient.clone()))
    });
    LinearConstraint { terms: terms.collect(), constant: poly.constant_term(), relation: *relation }
}

/// Where `objective` is least in the closure of the solutions of `atoms`, which must have some.
/// `None` if it has no lower bound there.
pub fn least(
    objective: &Poly,
    atoms: &[Constraint],
    vars: &[Var],
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    let mut rows = Vec::new();
    for Constraint { poly, relation } in atoms.iter().filter(|atom| atom.relation != Relation::Ne) {
        let poly = if relation.holds(Sign::Negative) { -poly } else { poly.clone() };
        let relation = if *relation == Relation::Eq { Relation::Eq } else { Relation::Ge };
        rows.push(row_of(&Constraint::new(poly, relation), vars));
    }
    let cost = row_of(&Constraint::new(objective.clone(), Relation::Le), vars);
    let Some(point) = optimum(vars.len(), &rows, &cost.terms, budget)? else { return Ok(None) };
    let mut model = Model::default();
    vars.iter().zip(point).for_each(|(&var, value)| model.reals.set(var, value.into()));
    Ok(Some(model))
}

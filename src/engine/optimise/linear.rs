//! Linear programs, solved exactly: a point is best if the dual program has one of equal value.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::engine::simplex::{Feasibility, LinearConstraint, feasibility};
use crate::logic::{Constraint, Model, Relation};
use crate::num::{Int, Sign};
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
    let costs: BTreeMap<usize, Int> = cost.terms.iter().cloned().collect();
    let column = |at| LinearConstraint {
        terms: Vec::new(),
        constant: -costs.get(&at).cloned().unwrap_or_default(),
        relation: Relation::Eq,
    };
    let mut dual: Vec<_> = (0..vars.len()).map(column).collect();
    let mut gap = LinearConstraint { constant: Int::ZERO, ..cost };
    for (multiplier, row) in (vars.len()..).zip(&rows) {
        budget.spend(20 + 5 * row.terms.len())?;
        row.terms
            .iter()
            .for_each(|(at, factor)| dual[*at].terms.push((multiplier, factor.clone())));
        gap.terms.extend((row.constant != Int::ZERO).then(|| (multiplier, row.constant.clone())));
        if row.relation == Relation::Ge {
            let terms = vec![(multiplier, Int::ONE)];
            dual.push(LinearConstraint { terms, constant: Int::ZERO, relation: Relation::Ge });
        }
    }
    let unknowns = vars.len() + rows.len();
    let system: Vec<_> = rows.into_iter().chain(dual).chain([gap]).collect();
    let Feasibility::Point(point) = feasibility(unknowns, &system, budget)? else {
        return Ok(None);
    };
    let mut model = Model::default();
    vars.iter().zip(point).for_each(|(&var, value)| model.reals.set(var, value.into()));
    Ok(Some(model))
}

//! One system of linear constraints: whether it has a solution, and a best one.

use num_traits::Zero;

use super::{Bound, Delta, Side, Simplex, Unknown};
use crate::budget::{Budget, Stopped};
use crate::logic::Relation;
use crate::num::{Int, Rational, RationalExt, Sign};

/// `Σ coefficient * x[index] + constant` has this relation to zero.
#[derive(Clone, Debug)]
pub struct LinearConstraint {
    /// No index comes twice.
    pub terms: Vec<(usize, Int)>,
    pub constant: Int,
    /// One of `<`, `<=`, `=`, `>=` and `>`.
    pub relation: Relation,
}

#[derive(Clone, Debug)]
pub enum Feasibility {
    /// A solution. It is basic, so few of its entries are not zero.
    Point(Vec<Rational>),
    /// Numbers of constraints, with multipliers. No product of a multiplier and its constraint's
    /// left side can be negative, yet their sum is a negative constant, or zero while one of them
    /// is strictly positive.
    Farkas(Vec<(usize, Rational)>),
}

/// The bounds that say `x relation value`. A disequation gives none.
pub fn bounds_of(relation: Relation, value: &Rational) -> impl Iterator<Item = (Side, Delta)> {
    let sides = [(Side::Lower, Sign::Negative, 1), (Side::Upper, Sign::Positive, -1)];
    let excluded = sides.into_iter().filter(move |(_, sign, _)| !relation.holds(*sign));
    excluded.map(move |(side, _, inwards)| {
        (side, Delta::new(value.clone(), if relation.is_strict() { inwards } else { 0 }))
    })
}

/// Solves `constraints` for `x[0..unknowns]`.
pub fn feasibility(
    unknowns: usize,
    constraints: &[LinearConstraint],
    budget: &Budget,
) -> Result<Feasibility, Stopped> {
    solve(&mut Simplex::default(), unknowns, constraints, budget)
}

/// A solution at which the sum in `cost` is least, if there is one. No constraint may be strict.
pub fn optimum(
    unknowns: usize,
    constraints: &[LinearConstraint],
    cost: &[(usize, Int)],
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stopped> {
    let mut simplex = Simplex::default();
    let cost = cost.iter().map(|(index, factor)| (Unknown::new(*index), factor.clone())).collect();
    let is_feasible =
        matches!(solve(&mut simplex, unknowns, constraints, budget)?, Feasibility::Point(_));
    if !(is_feasible && simplex.minimise(cost, budget)?) {
        return Ok(None);
    }
    Ok(Some(simplex.solution(budget)?.into_iter().take(unknowns).collect()))
}

fn solve(
    simplex: &mut Simplex<usize>,
    unknowns: usize,
    constraints: &[LinearConstraint],
    budget: &Budget,
) -> Result<Feasibility, Stopped> {
    let x: Vec<Unknown> = (0..unknowns).map(|_| simplex.add_unknown()).collect();
    let mut scales = Vec::with_capacity(constraints.len());
    let mut conflict = None;
    for (number, LinearConstraint { terms, constant, relation }) in constraints.iter().enumerate() {
        debug_assert!(!matches!(relation, Relation::Ne | Relation::Never));
        budget.spend(30 + 3 * terms.len())?;
        let (unknown, scale) = match &terms[..] {
            [(index, factor)] if !factor.is_zero() => (x[*index], factor.clone()),
            _ => (simplex.add_sum(terms.iter().map(|t| (x[t.0], t.1.clone())).collect()), Int::ONE),
        };
        let limit = Rational::new(-constant, scale.clone());
        for (side, value) in bounds_of(*relation * scale.sign().into(), &limit) {
            conflict = conflict.or(simplex.assert(unknown, side, Bound { value, reason: number }));
        }
        scales.push(scale);
    }
    if conflict.is_none() {
        conflict = simplex.check(budget)?;
    }
    let Some(conflict) = conflict else {
        let mut point = simplex.solution(budget)?;
        point.truncate(unknowns);
        return Ok(Feasibility::Point(point));
    };
    let unscaled =
        |(number, factor): (usize, Int)| (number, Rational::int(factor) / &scales[number]);
    Ok(Feasibility::Farkas(conflict.into_iter().map(unscaled).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::num::Rng;

    fn random_constraint(unknowns: usize, rng: &mut Rng) -> LinearConstraint {
        use Relation::*;
        let size = [3, 3, 1 << 40][rng.below(3)];
        let terms = (0..unknowns)
            .map(|index| (index, rng.between(0, 1) * rng.between(-size, size)))
            .filter(|&(_, coefficient)| coefficient != 0)
            .map(|(index, coefficient)| (index, coefficient.into()))
            .collect();
        let relation = [Lt, Le, Eq, Ge, Gt][rng.below(5)];
        LinearConstraint { terms, constant: rng.between(-2, 2).into(), relation }
    }

    #[test]
    fn every_system_gets_a_solution_or_a_farkas_combination() {
        let (mut rng, mut feasible) = (Rng::new(1), 0);
        for _ in 0..500 {
            let unknowns = 1 + rng.below(7);
            let count = 1 + rng.below(12);
            let system: Vec<_> =
                (0..count).map(|_| random_constraint(unknowns, &mut rng)).collect();
            match feasibility(unknowns, &system, &Budget::unlimited()).unwrap() {
                Feasibility::Point(x) => {
                    feasible += 1;
                    for constraint in &system {
                        let sum: Rational = constraint.terms.iter().map(|t| &x[t.0] * &t.1).sum();
                        assert!(constraint.relation.holds((sum + &constraint.constant).sign()));
                    }
                }
                Feasibility::Farkas(multipliers) => {
                    let mut sum = vec![Rational::zero(); unknowns];
                    let (mut constant, mut strict) = (Rational::zero(), false);
                    for (number, multiplier) in multipliers {
                        let constraint = &system[number];
                        let relation = constraint.relation * multiplier.sign().into();
                        assert!(relation.implies(Relation::Ge));
                        strict |= relation.is_strict();
                        constant += &multiplier * &constraint.constant;
                        constraint.terms.iter().for_each(|t| sum[t.0] += &multiplier * &t.1);
                    }
                    assert!(sum.iter().all(Zero::is_zero));
                    assert!(constant.sign() == Sign::Negative || strict && constant.is_zero());
                }
            }
        }
        assert!((100..400).contains(&feasible));
    }

    #[test]
    fn nothing_is_below_an_optimum_and_without_one_a_ray_descends() {
        let (mut rng, budget, mut counts) = (Rng::new(2), Budget::unlimited(), [0, 0]);
        for _ in 0..500 {
            let unknowns = 1 + rng.below(5);
            let mut system: Vec<_> =
                (0..2 + rng.below(9)).map(|_| random_constraint(unknowns, &mut rng)).collect();
            system
                .iter_mut()
                .filter(|c| c.relation.is_strict())
                .for_each(|c| c.relation = Relation::Le);
            let has_point = |system: &[_]| {
                matches!(feasibility(unknowns, system, &budget).unwrap(), Feasibility::Point(_))
            };
            let cost = system.remove(0).terms;
            if !has_point(&system) {
                continue;
            }
            let best = optimum(unknowns, &system, &cost, &budget).unwrap();
            let sum = |terms: &[(usize, Int)], x: &[Rational]| {
                terms.iter().map(|t| &x[t.0] * &t.1).sum::<Rational>()
            };
            let least = best.as_ref().map_or_else(Rational::zero, |x| sum(&cost, x));
            for constraint in &mut system {
                match &best {
                    Some(x) => assert!(
                        constraint
                            .relation
                            .holds((sum(&constraint.terms, x) + &constraint.constant).sign())
                    ),
                    None => constraint.constant = Int::ZERO,
                }
            }
            let terms = cost.iter().map(|(at, factor)| (*at, factor * least.denom())).collect();
            system.push(LinearConstraint {
                terms,
                constant: -least.numer(),
                relation: Relation::Lt,
            });
            assert_eq!(has_point(&system), best.is_none());
            counts[usize::from(best.is_some())] += 1;
        }
        assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
    }
}

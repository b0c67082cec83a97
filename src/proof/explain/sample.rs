//! A quick test in floating point, which spares the exact work on a guess that is false.

use crate::budget::Budget;
use crate::logic::{Op, Relation, Term};
use crate::num::{Approximate, Rng};
use crate::poly::{Poly, Var};

use super::known::Known;

const POINTS: usize = 120;

pub type Point = Vec<(Var, f64)>;

fn coordinate(point: &Point, var: Var) -> f64 {
    point.iter().find(|(own, _)| *own == var).map_or(f64::NAN, |(_, x)| *x)
}

fn poly_at(poly: &Poly, point: &Point) -> f64 {
    let terms = poly.terms().iter().map(|(monomial, c)| {
        monomial
            .powers()
            .fold(c.approximate(), |all, (var, e)| all * coordinate(point, var).powi(e as i32))
    });
    terms.sum()
}

/// Positive points at which the hypotheses seem to hold, some near the diagonal and some far.
pub fn points(vars: &[Var], known: &Known) -> Option<Vec<Point>> {
    let (mut rng, mut points) = (Rng::new(1), Vec::new());
    let equation = known.facts.iter().find(|fact| fact.relation == Relation::Eq);
    for attempt in 0..10 * POINTS {
        known.algebra.budget.spend(if equation.is_some() { 2000 } else { 100 }).ok()?;
        let spread = [2.0, 0.1, 6.0, 0.7, 12.0][attempt % 5];
        let mut point: Point =
            vars.iter().map(|&var| (var, (spread * (rng.unit() - 0.5)).exp())).collect();
        if let Some(equation) = equation {
            let scaled =
                |by: f64| point.iter().map(|(var, x)| (*var, x * by.exp())).collect::<Point>();
            let is_above = |by: f64| poly_at(&equation.poly, &scaled(by)) > 0.0;
            let (mut low, mut high) = (-12.0, 12.0);
            if is_above(low) == is_above(high) {
                continue;
            }
            for _ in 0..52 {
                let middle = (low + high) / 2.0;
                *if is_above(middle) == is_above(low) { &mut low } else { &mut high } = middle;
            }
            point = scaled(low);
        }
        let mut signed = known
            .facts
            .iter()
            .filter(|fact| fact.relation.implies(Relation::Ge) && fact.relation != Relation::Eq);
        if !signed.any(|fact| poly_at(&fact.poly, &point) < 0.0) {
            points.push(point);
        }
        if points.len() == POINTS {
            break;
        }
    }
    Some(points)
}

fn value(term: &Term, point: &Point) -> f64 {
    let mut parts = term.operands().iter().map(|part| value(part, point));
    let mut next = || parts.next().unwrap_or(f64::NAN);
    match term.op() {
        Op::Number(n) => n.to_f64(),
        Op::Var(var, _) => coordinate(point, *var),
        Op::Neg => -next(),
        Op::Div => next() / next(),
        Op::Pow(exponent) => next().powi(*exponent as i32),
        Op::Sqrt => next().sqrt(),
        Op::Radical(radical) => next().powf(f64::from(radical.index).recip()),
        Op::Add => parts.sum(),
        Op::Mul => parts.product(),
        _ => f64::NAN,
    }
}

/// Whether a sum is negative at none of the points, beyond rounding.
pub fn seems_signed(sum: &Term, points: &[Point], budget: &Budget) -> bool {
    budget.spend(5000).is_ok()
        && points.iter().all(|point| {
            let parts = sum.operands().iter().map(|part| value(part, point));
            let (total, size) =
                parts.fold((0.0, 0.0), |(total, size), x| (total + x, size + x.abs()));
            budget.spend(200).is_ok() && total >= -1e-10 * size
        })
}

//! The exact sign of a polynomial at an algebraic point.
//!
//! Floats decide most signs, and refinement decides any that is not zero. A zero is proved by
//! division by a triangular system, or by a value below Liouville's bound, or by finding one
//! coordinate among the roots over the others.

use super::ball::Ball;
use super::terms::Terms;
use super::tower::Tower;
use super::unfactored::sign_near;
use super::{Point, roots_at};
use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Sign};
use crate::poly::{MODEST_DEGREE, Poly, UPoly, Var};

/// Past this many bits, elimination is quicker than refinement to Liouville's bound.
const MAX_GAP: u64 = 6_000;

/// The exact sign. Every variable must have a value.
pub fn sign_at(poly: &Poly, point: &Point, budget: &Budget) -> Result<Sign, Stopped> {
    budget.spend(2 + 2 * poly.len())?;
    if let Some(sign) = enclose(poly, |var| point.value(var).enclosure()).sign() {
        return Ok(sign);
    }
    let poly = point.put_rationals(poly, None, budget)?;
    if poly.is_constant() {
        return Ok(poly.leading_coefficient().sign());
    }
    let vars = poly.vars();
    if let [var] = vars[..]
        && (!point.root(var).is_minimal() || poly.degree() as usize > MODEST_DEGREE)
    {
        if poly.primitive().1 == point.root(var).poly.to_poly(var) {
            return Ok(Sign::Zero);
        } else if let Ok(dense) = UPoly::from_poly(&poly) {
            budget.spend(dense.degree())?;
            return Ok(sign_near(&dense, &Terms::new(&dense), point.value(var), budget)?.0);
        } else if !point.root(var).is_minimal() {
            return Err(Stopped::TooLarge);
        }
    }
    let tower = Tower::new(&vars, point, None);
    if vars.len() > 1
        && let Some(sign) = Ball::evaluate(&poly, |var| point.root(var), 96, budget)?.sign()
    {
        return Ok(sign);
    }
    if tower.annihilates(&poly, budget)? {
        return Ok(Sign::Zero);
    }
    // Only multiples of its minimal polynomial are zero at one number.
    let mut gap = (vars.len() > 1).then(|| liouville_gap(&poly, point, tower.degree()));
    if gap.is_some_and(|gap| gap > MAX_GAP) {
        if let Some(sign) = Ball::evaluate(&poly, |var| point.root(var), 512, budget)?.sign() {
            return Ok(sign);
        }
        let last = *vars.iter().max_by_key(|&&var| point.root(var).poly.degree()).expect("some");
        let Some(roots) = roots_at(&poly, last, point, budget)? else { return Ok(Sign::Zero) };
        for root in roots.iter().filter_map(|root| root.as_root()) {
            if root.equals(point.root(last), budget)? {
                return Ok(Sign::Zero);
            }
        }
        gap = None;
    }
    let ball = refine(&poly, |var| point.root(var), gap.map(|gap| -(gap as i64)), budget)?;
    Ok(ball.sign().unwrap_or(Sign::Zero))
}

/// Holds the value of `poly` wherever each variable lies in its interval.
pub(super) fn enclose(poly: &Poly, value: impl Fn(Var) -> FloatInterval) -> FloatInterval {
    let terms = poly.terms().iter().map(|(monomial, c)| {
        monomial
            .powers()
            .fold(FloatInterval::from(c), |product, (var, k)| product * value(var).pow(k))
    });
    terms.reduce(|sum, term| sum + term).unwrap_or(FloatInterval::point(0.0))
}

/// A ball around the value that leaves out zero, or in which all is below `2^negligible`.
pub(super) fn refine<'a>(
    poly: &Poly,
    root: impl Fn(Var) -> &'a super::root::Root,
    negligible: Option<i64>,
    budget: &Budget,
) -> Result<Ball, Stopped> {
    let mut scale = 96;
    loop {
        let ball = Ball::evaluate(poly, &root, scale, budget)?;
        let missing = negligible.map_or(i64::MAX, |negligible| ball.ceiling() - negligible);
        if ball.sign().is_some() || missing <= 0 {
            return Ok(ball);
        }
        scale += (2 * scale).min(missing as u64 + 8);
    }
}

/// A value that is not zero is at least `2^-gap`, if the coordinates lie in a field of this
/// `degree`: the logarithm of its magnitude is at least `-degree` times its Weil height.
fn liouville_gap(poly: &Poly, point: &Point, degree: u64) -> u64 {
    let length = poly.bits() + u64::from(poly.len().ilog2()) + 1;
    let heights = poly.degrees().into_iter().map(|(var, exponent)| {
        let root = point.root(var);
        let measure = root.poly.bits() + u64::from(root.poly.degree().ilog2()) / 2 + 1;
        // A factor has no greater measure, but its degree may be as low as 2.
        let least_degree = if root.is_minimal() { root.poly.degree() as u64 } else { 2 };
        (measure * u64::from(exponent)).div_ceil(least_degree)
    });
    degree.saturating_mul(length + heights.sum::<u64>())
}

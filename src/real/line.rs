//! The roots and signs of a polynomial along the line over an algebraic point.
//!
//! Eliminating the irrational coordinates gives an integer polynomial whose roots include those
//! wanted. A change of sign picks out the roots of odd multiplicity. One of even multiplicity is a
//! multiple root of the eliminant, at which the value is too small for any other root to explain.

use std::sync::Arc;

use super::isolate::{Roots, roots_with_multiplicity};
use super::rootless::is_rootless;
use super::sign::{enclose, refine};
use super::tower::{Origin, Tower};
use super::{Algebraic, Point, rational_between, sign_at};
use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Rational, Sign};
use crate::poly::{Monomial, Poly, UPoly, Var};

/// The signs of a polynomial along a line. If it is zero all along, there are no roots and one sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignLine {
    /// The distinct roots, ascending.
    pub roots: Vec<Algebraic>,
    /// `signs[i]` holds just below `roots[i]`, and the last above them all.
    pub signs: Vec<Sign>,
}

impl SignLine {
    fn constant(sign: Sign) -> SignLine {
        SignLine { roots: Vec::new(), signs: vec![sign] }
    }

    fn of(poly: &UPoly, budget: &Budget) -> Result<SignLine, Stopped> {
        let roots = roots_with_multiplicity(poly, budget)?;
        let mut signs = vec![poly.leading_coefficient().sign(); roots.len() + 1];
        for (i, (_, multiplicity)) in roots.iter().enumerate().rev() {
            signs[i] = signs[i + 1] * Sign::Negative.pow(*multiplicity);
        }
        Ok(SignLine { roots: roots.into_iter().map(|root| root.0).collect(), signs })
    }
}

/// The distinct real roots in `var`, ascending; `None` if `poly` is zero along the whole line.
/// Any value of `var` in `point` is ignored.
pub fn roots_at(
    poly: &Poly,
    var: Var,
    point: &Point,
    budget: &Budget,
) -> Result<Option<Vec<Algebraic>>, Stopped> {
    let line = signs_along(poly, var, point, budget)?;
    Ok((line.signs[0] != Sign::Zero).then_some(line.roots))
}

/// The roots and signs as `var` varies. Any value of `var` in `point` is ignored.
pub fn signs_along(
    poly: &Poly,
    var: Var,
    point: &Point,
    budget: &Budget,
) -> Result<SignLine, Stopped> {
    let poly = point.put_rationals(poly, Some(var), budget)?;
    if is_univariate(&poly, var) {
        return SignLine::of(&UPoly::from_poly(&poly)?, budget);
    }
    let (mut layers, mut lead) = (Vec::new(), Sign::Zero);
    for (exponent, coefficient) in poly.layers(var) {
        let sign = sign_at(&coefficient, point, budget)?;
        if sign != Sign::Zero {
            lead = if layers.is_empty() { sign } else { lead };
            layers.push(coefficient.mul_term(&Monomial::power(var, exponent), &1.into()));
        }
    }
    let poly: Poly = layers.into_iter().sum();
    if !poly.contains(var) {
        return Ok(SignLine::constant(lead));
    }
    Fibre { poly, var, point, budget }.signs(lead)
}

fn is_univariate(poly: &Poly, var: Var) -> bool {
    poly.terms().iter().all(|term| term.0.powers().all(|power| power.0 == var))
}

/// A polynomial whose other variables have irrational values, at which its leading coefficient in
/// `var` is not zero.
struct Fibre<'a> {
    poly: Poly,
    var: Var,
    point: &'a Point,
    budget: &'a Budget,
}

impl Fibre<'_> {
    fn signs(&self, lead: Sign) -> Result<SignLine, Stopped> {
        let length = self.poly.degree_in(self.var) as usize + 1;
        self.budget.reserve(length * size_of::<FloatInterval>())?;
        let mut coefficients = vec![FloatInterval::point(0.0); length];
        for (exponent, c) in self.poly.layers(self.var) {
            coefficients[exponent as usize] = enclose(&c, |var| self.point.value(var).enclosure());
        }
        if is_rootless(coefficients, self.budget)? {
            return Ok(SignLine::constant(lead));
        }
        let eliminant = self.eliminant()?;
        let mut candidates: Roots = roots_with_multiplicity(&eliminant, self.budget)?;
        self.budget.spend(2 * candidates.len() * self.poly.len())?;
        candidates.retain(|(candidate, _)| {
            let value = |var| if var == self.var { candidate } else { self.point.value(var) };
            enclose(&self.poly, |var| value(var).enclosure()).sign().is_none_or(|s| s == Sign::Zero)
        });
        for (candidate, _) in &mut candidates {
            *candidate = candidate.factored(self.budget)?;
        }
        let mut below = lead * Sign::Negative.pow(self.poly.degree_in(self.var));
        let mut line = SignLine::constant(below);
        for (i, (candidate, multiplicity)) in candidates.iter().enumerate() {
            let above = match candidates.get(i + 1) {
                Some((next, _)) => self.sign_between(candidate, next)?,
                None => lead,
            };
            if above != below || (*multiplicity > 1 && self.is_root(candidate, &eliminant)?) {
                line.roots.push(candidate.clone());
                line.signs.push(above);
            }
            below = above;
        }
        let origin = Arc::new(Origin::new(self.poly.clone(), self.var, self.point));
        line.roots.iter_mut().for_each(|root| *root = root.with_origin(&origin));
        Ok(line)
    }

    /// An integer polynomial, not zero, that is a multiple of this one at the point.
    fn eliminant(&self) -> Result<UPoly, Stopped> {
        let mut vars = self.poly.vars();
        let fresh = Var(vars[vars.len() - 1].0 + 1);
        vars.retain(|&var| var != self.var);
        let tower = Tower::new(&vars, self.point, Some(self.var));
        let mut eliminant = tower.eliminate(&self.poly, self.budget)?;
        if eliminant.is_zero() {
            // The polynomial vanishes over some conjugate point. In the product of all conjugates
            // of `poly + fresh`, the lowest coefficient is the product of the others.
            let perturbed = &self.poly + Poly::var(fresh);
            let norm = Tower::minimal(&vars, self.point).eliminate(&perturbed, self.budget)?;
            eliminant = norm.layers(fresh).pop().expect("a norm is not zero").1;
        }
        UPoly::from_poly(&eliminant)
    }

    fn at(&self, x: &Rational) -> Result<Poly, Stopped> {
        Ok(self.poly.specialize(|var| (var == self.var).then_some(x), self.budget)?.0)
    }

    /// The sign between neighbouring candidates, where there is no root.
    fn sign_between(&self, low: &Algebraic, high: &Algebraic) -> Result<Sign, Stopped> {
        let x = rational_between(Some(low), Some(high), self.budget)?;
        sign_at(&self.at(&x)?, self.point, self.budget)
    }

    fn is_root(&self, candidate: &Algebraic, eliminant: &UPoly) -> Result<bool, Stopped> {
        let (var, budget) = (self.var, self.budget);
        let Some(root) = candidate.as_root() else {
            return Ok(sign_at(&self.at(&candidate.bounds().0)?, self.point, budget)? == Sign::Zero);
        };
        let value = |other| if other == var { root } else { self.point.root(other) };
        let mut simple = UPoly::one();
        for (part, _) in eliminant.square_free(budget)? {
            simple = simple.times(&part, budget)?;
        }
        // Cauchy's bound on the Taylor expansion at the candidate keeps every other complex root
        // of the eliminant at least `2^distance` away.
        let (low, high) = candidate.bounds();
        let magnitude = low.to_integer().bits().max(high.to_integer().bits()) + 2;
        let taylor = simple.bits() + (simple.degree() as u64 + 1) * magnitude;
        let slope = refine(&simple.derivative().to_poly(var), value, None, budget)?.floor();
        let distance = (slope - taylor as i64 - 1).min(0);
        let lead = refine(&self.poly.leading_coefficient_in(var), value, None, budget)?.floor();
        let least = lead + distance * i64::from(self.poly.degree_in(var));
        Ok(refine(&self.poly, value, Some(least), budget)?.sign().is_none())
    }
}

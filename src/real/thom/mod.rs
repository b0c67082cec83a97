//! Real roots told apart by the signs of their polynomial's derivatives (Coste and Roy, 1988).
//!
//! A point is a triangular encoding: each coordinate is a rational number, or a root of a polynomial
//! over the coordinates before it. Nothing is approximated. Every sign comes from Tarski queries.

mod tarski;

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Point, roots_at};
use crate::budget::{Budget, Stopped};
use crate::num::{Rational, RationalExt, Sign};
use crate::poly::{Poly, Var};
use tarski::Zeros;

/// A root of a polynomial over a [`ThomPoint`].
#[derive(Clone)]
pub struct ThomRoot {
    zeros: Rc<Zeros>,
    /// Its place in the table of `zeros`, and among the real roots.
    slot: usize,
    index: usize,
    /// The signs of the polynomial and of each derivative that is not zero.
    signs: Vec<Sign>,
}

#[derive(Clone)]
enum Coordinate {
    Rational(Rational),
    Root(ThomRoot),
}

/// Values for the variables numbered from 0 up.
#[derive(Clone, Default)]
pub struct ThomPoint(Vec<Coordinate>);

/// The order of two numbers, from the signs there of a polynomial's derivatives, which are given
/// from the highest down (Thom's lemma). Equal signs give `Equal`.
fn order(pairs: impl Iterator<Item = Result<(Sign, Sign), Stopped>>) -> Result<Ordering, Stopped> {
    let mut slope = Sign::Positive;
    for pair in pairs {
        let (a, b) = pair?;
        if a != b {
            return Ok(if slope == Sign::Positive { a.cmp(&b) } else { b.cmp(&a) });
        }
        slope = a;
    }
    Ok(Ordering::Equal)
}

impl ThomRoot {
    /// The signs of the first, second and further derivatives at this root.
    pub fn encoding(&self) -> &[Sign] {
        &self.signs[1..]
    }

    /// The sign of the polynomial just above the root.
    fn sign_above(&self) -> Sign {
        self.signs.iter().copied().find(|&sign| sign != Sign::Zero).unwrap_or(Sign::Zero)
    }

    /// Its order relative to a number at which `sign` gives the signs of polynomials.
    fn locate(&self, sign: impl Fn(&Poly) -> Result<Sign, Stopped>) -> Result<Ordering, Stopped> {
        let derivatives = self.signs.iter().zip(&self.zeros.derivatives).rev();
        order(derivatives.map(|(&own, derivative)| Ok((own, sign(derivative)?))))
    }

    /// The order of two roots over one point.
    pub fn compare(&self, other: &ThomRoot, budget: &Budget) -> Result<Ordering, Stopped> {
        self.locate(|poly| other.zeros.sign(poly, other.slot, budget))
    }

    fn compare_rational(&self, x: &Rational, budget: &Budget) -> Result<Ordering, Stopped> {
        let point = self.zeros.base.with_rational(x.clone());
        self.locate(|poly| point.sign(poly, budget))
    }

    /// A rational number between two roots over one point, by doubling and then bisection.
    pub fn between(
        low: Option<&Self>,
        high: Option<&Self>,
        budget: &Budget,
    ) -> Result<Rational, Stopped> {
        let (mut below, mut above): (Option<Rational>, Option<Rational>) = (None, None);
        let (one, two) = (&Rational::int(1), &Rational::int(2));
        loop {
            let x = match (&below, &above) {
                (None, None) => Rational::int(0),
                (Some(below), None) => below * two + one,
                (None, Some(above)) => above * two - one,
                (Some(below), Some(above)) => (below + above) / two,
            };
            let side =
                |root: Option<&Self>| root.map(|r| r.compare_rational(&x, budget)).transpose();
            if side(low)?.is_some_and(Ordering::is_ge) {
                below = Some(x);
            } else if side(high)?.is_some_and(Ordering::is_le) {
                above = Some(x);
            } else {
                return Ok(x);
            }
        }
    }
}

impl ThomPoint {
    fn with(&self, coordinate: Coordinate) -> ThomPoint {
        ThomPoint(self.0.iter().cloned().chain([coordinate]).collect())
    }

    /// This point with a rational value for the next variable.
    pub fn with_rational(&self, value: Rational) -> ThomPoint {
        self.with(Coordinate::Rational(value))
    }

    /// This point with one of its own [`roots`](Self::roots) for the next variable.
    pub fn with_root(&self, root: &ThomRoot) -> ThomPoint {
        let coefficients = root.zeros.derivatives[0].coefficients_in(self.next_var());
        if let [offset, slope] = &coefficients[..]
            && let (Some(offset), Some(slope)) = (offset.as_constant(), slope.as_constant())
        {
            return self.with_rational(Rational::new(-offset, slope));
        }
        self.with(Coordinate::Root(root.clone()))
    }

    fn next_var(&self) -> Var {
        Var::new(self.0.len())
    }

    /// A positive multiple of `poly` with the rational coordinates put in.
    fn put_rationals(&self, poly: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let value = |var: Var| match self.0.get(var.index())? {
            Coordinate::Rational(value) => Some(value),
            Coordinate::Root(_) => None,
        };
        let poly = poly.specialize(value, budget)?.0;
        let content = poly.content();
        Ok(poly.map_coefficients(|c| c / &content))
    }

    /// The sign of a polynomial in the variables that have values.
    pub fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        let poly = self.put_rationals(poly, budget)?;
        match poly.vars().last().map(|var| &self.0[var.index()]) {
            Some(Coordinate::Root(root)) => root.zeros.sign(&poly, root.slot, budget),
            _ => Ok(poly.leading_coefficient().sign()),
        }
    }

    /// `poly` without the leading terms in the next variable that vanish here, and the sign of the
    /// leading coefficient that is left.
    fn trim(&self, poly: &Poly, budget: &Budget) -> Result<(Poly, Sign), Stopped> {
        let poly = self.put_rationals(poly, budget)?;
        for (degree, lead) in poly.layers(self.next_var()) {
            let sign = self.sign(&lead, budget)?;
            if sign != Sign::Zero {
                return Ok((poly.reductum(self.next_var(), degree), sign));
            }
        }
        Ok((Poly::zero(), Sign::Zero))
    }

    /// The roots in the next variable, ascending, and the sign below each root and above the last.
    pub fn roots(
        &self,
        poly: &Poly,
        budget: &Budget,
    ) -> Result<(Vec<ThomRoot>, Vec<Sign>), Stopped> {
        let (poly, lead) = self.trim(poly, budget)?;
        let degree = poly.degree_in(self.next_var());
        if degree == 0 {
            return Ok((Vec::new(), vec![lead]));
        }
        let zeros = Rc::new(Zeros::new(poly, lead, self.clone(), budget)?);
        let mut roots: Vec<ThomRoot> = Vec::new();
        for slot in 0..zeros.count() {
            let signs = zeros.derivatives.iter().map(|poly| zeros.sign(poly, slot, budget));
            let signs = signs.collect::<Result<_, _>>()?;
            roots.push(ThomRoot { zeros: zeros.clone(), slot, index: 0, signs });
        }
        roots.sort_by(|a, b| {
            let pairs = a.signs.iter().zip(&b.signs).rev().map(|(&a, &b)| Ok((a, b)));
            order(pairs).unwrap_or(Ordering::Equal)
        });
        roots.iter_mut().enumerate().for_each(|(index, root)| root.index = index);
        let first = lead * Sign::Negative.pow(degree);
        let signs = [first].into_iter().chain(roots.iter().map(ThomRoot::sign_above)).collect();
        Ok((roots, signs))
    }

    /// The same point with isolating intervals.
    pub fn isolate(&self, budget: &Budget) -> Result<Point, Stopped> {
        let mut point = Point::new();
        for (coordinate, var) in self.0.iter().zip((0..).map(Var)) {
            let value = match coordinate {
                Coordinate::Rational(value) => value.clone().into(),
                Coordinate::Root(root) => {
                    let roots = roots_at(&root.zeros.derivatives[0], var, &point, budget)?;
                    roots.unwrap_or_default().swap_remove(root.index)
                }
            };
            point.set(var, value);
        }
        Ok(point)
    }
}

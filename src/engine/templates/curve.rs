//! Curves of states along which a claim can fail without end.

use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation, Scaled};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

/// A value for each bound variable of a claim, as a polynomial in the time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Curve {
    pub time: Var,
    pub coordinates: Vec<Scaled>,
}

impl Curve {
    /// The line or parabola that is at these points at the times 0, 1 and 2.
    pub fn through(time: Var, [first, second, third]: [&[Rational]; 3]) -> Self {
        let coordinate = |((a, b), c): ((&Rational, &Rational), &Rational)| {
            let bend = (a - b - b + c) / Int::from(2);
            let coefficients = [a.clone(), b - a - &bend, bend];
            let scale: Int = coefficients.iter().map(|c| c.denom().clone()).product();
            let whole = coefficients.map(|c| Poly::constant((c * &scale).to_integer()));
            Scaled::new(Poly::from_coefficients(time, whole), scale)
        };
        Curve { time, coordinates: first.iter().zip(second).zip(third).map(coordinate).collect() }
    }

    /// The lines from `point` along each axis, both ways, and away from the origin.
    pub fn rays(time: Var, point: &[Rational]) -> impl Iterator<Item = Curve> {
        let axis = |(axis, sign): (usize, i32)| -> Vec<Rational> {
            (0..point.len()).map(|at| Int::from(if at == axis { sign } else { 0 }).into()).collect()
        };
        let outwards = (!point.iter().all(Zero::is_zero)).then(|| point.to_vec());
        let axes = (0..point.len()).flat_map(|axis| [(axis, 1), (axis, -1)]).map(axis);
        axes.chain(outwards).map(move |direction| {
            let step = |from: &[Rational]| -> Vec<_> {
                from.iter().zip(&direction).map(|(x, d)| x + d).collect()
            };
            Curve::through(time, [point, &step(point), &step(&step(point))])
        })
    }

    /// The same curve, with `start` for its time zero.
    pub fn starting_at(&self, start: i64, budget: &Budget) -> Result<Curve, Stopped> {
        let coordinates = self.coordinates.iter().map(|x| {
            let numerator = shifted(x.numerator(), self.time, start, budget)?;
            Ok(Scaled::new(numerator, x.denominator().clone()))
        });
        Ok(Curve { time: self.time, coordinates: coordinates.collect::<Result<_, _>>()? })
    }

    /// What `condition` says of the time, when the variables `bound` move along the curve.
    pub fn restrict(
        &self,
        condition: &Constraint,
        bound: &[Var],
        budget: &Budget,
    ) -> Result<Constraint, Stopped> {
        let mut poly = condition.poly.clone();
        for (&var, x) in bound.iter().zip(&self.coordinates) {
            let denominator = Poly::constant(x.denominator().clone());
            poly = poly.substitute(var, x.numerator(), &denominator, budget)?;
        }
        Ok(Constraint::new(poly, condition.relation))
    }
}

/// `poly` with `time + by` for `time`.
pub fn shifted(poly: &Poly, time: Var, by: i64, budget: &Budget) -> Result<Poly, Stopped> {
    poly.substitute(time, &(&Poly::var(time) + &Poly::constant(by.into())), &Poly::one(), budget)
}

/// Says that `condition` holds at all times from some time on.
pub fn eventually(condition: &Constraint, time: Var) -> Formula {
    let Constraint { poly, relation } = condition;
    let at_zero = Formula::atom(&Poly::zero(), *relation);
    poly.coefficients_in(time).iter().fold(at_zero, |lower, leading| {
        let weak = Formula::atom(leading, relation.or(Relation::Eq));
        let strict = Formula::atom(leading, relation.and(Relation::Ne));
        match lower.as_constant() {
            Some(true) => weak,
            Some(false) => strict,
            None => Formula::and([weak, Formula::or([strict, lower])]),
        }
    })
}

/// Whether the signs of its coefficients show that a condition on the time alone, which is `= 0`,
/// `>= 0` or `> 0`, holds from time zero on.
pub fn evidently_always(Constraint { poly, relation }: &Constraint) -> bool {
    let may_grow = matches!(relation, Relation::Ge | Relation::Gt);
    (poly.is_constant() || may_grow && poly.terms().iter().all(|(_, c)| c.is_positive()))
        && Formula::atom(&Poly::constant(poly.constant_term()), *relation).is_true()
}

//! The sign of a polynomial at a test point, as a formula in the other variables.

use crate::budget::{Budget, Stopped};
use crate::engine::witness::map_leaves;
use crate::logic::{Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Poly, Var};

use super::points::{Root, TestPoint};

impl TestPoint {
    /// `formula` with this point for `var`, where the point exists.
    pub fn substitute(
        &self,
        formula: &Formula,
        var: Var,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        map_leaves(formula, budget, |leaf| match (self, leaf.as_atom()) {
            (TestPoint::Truth(truth), _) if *leaf == Formula::boolean(var) => {
                Ok(Formula::constant(*truth))
            }
            (_, Some(atom)) if atom.poly.contains(var) => {
                self.atom(atom.poly, atom.relation, var, budget)
            }
            _ => Ok(leaf.clone()),
        })
    }

    /// `relation` is one sign.
    fn atom(
        &self,
        poly: &Poly,
        relation: Relation,
        var: Var,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        budget.spend(50 + 10 * poly.weight())?;
        // Polynomials of which the first that is not zero gives the sign, from the last one back.
        let mut formula = Formula::constant(relation == Relation::Eq);
        let mut precede = |decides: Formula, is_zero: Formula| {
            let later = Formula::and([is_zero, formula.clone()]);
            formula = if relation == Relation::Eq { later } else { Formula::or([decides, later]) };
        };
        match self {
            TestPoint::At(root) => return root.atom(poly, relation, var, budget),
            TestPoint::Above(root) if relation != Relation::Eq => {
                let mut derivatives = vec![poly.clone()];
                while let Some(last) = derivatives.last().filter(|last| last.contains(var)) {
                    budget.spend(5 * last.weight())?;
                    derivatives.push(last.derivative(var));
                }
                for derivative in derivatives.iter().rev() {
                    let at = |relation| root.atom(derivative, relation, var, budget);
                    precede(at(relation)?, at(Relation::Eq)?);
                }
            }
            // Just above a root, as at minus infinity, only the zero polynomial is zero.
            _ => {
                for (exponent, coefficient) in poly.layers(var).iter().rev() {
                    let signed = relation * Sign::Negative.pow(*exponent).into();
                    precede(
                        Formula::atom(coefficient, signed),
                        Formula::atom(coefficient, Relation::Eq),
                    );
                }
            }
        }
        Ok(formula)
    }
}

impl Root {
    /// With `x = (-b + s * sqrt(d)) / 2a`, `2a * (ux + v) = (2av - bu) + su * sqrt(d)`. Gives those two
    /// coefficients for a `linear` polynomial, and the norm of their sum.
    pub(super) fn surd(
        &self,
        linear: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<[Poly; 3], Stopped> {
        let [v, u] = [0, 1].map(|exponent| linear.coefficient_in(var, exponent));
        let [b, leading] = [1, 2].map(|exponent| self.poly.coefficient_in(var, exponent));
        let rational = leading.times(&v, budget)?.scale(&Int::from(2)) - b.times(&u, budget)?;
        let radical = if self.slope == Sign::Negative { -u } else { u };
        let norm = rational.pow(2, budget)?
            - radical.pow(2, budget)?.times(&self.discriminant(var, budget)?, budget)?;
        Ok([rational, radical, norm])
    }

    /// `relation` is one sign.
    fn atom(
        &self,
        poly: &Poly,
        relation: Relation,
        var: Var,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        let leading = self.poly.leading_coefficient_in(var);
        // Undoes the effect on the sign of a multiplication by a power of the leading coefficient.
        let even = |value: Poly, power: u32| match power % 2 {
            1 if relation != Relation::Eq => value.times(&leading, budget),
            _ => Ok(value),
        };
        let division = poly.pseudo_divide(&self.poly, var, budget)?;
        if !division.remainder.contains(var) {
            return Ok(Formula::atom(&even(division.remainder, division.power)?, relation));
        }
        let [rational, radical, norm] = self.surd(&division.remainder, var, budget)?;
        if relation == Relation::Eq {
            let opposed = Formula::atom(&rational.times(&radical, budget)?, Relation::Le);
            return Ok(Formula::and([Formula::atom(&norm, Relation::Eq), opposed]));
        }
        let rational = Formula::atom(&even(rational, division.power + 1)?, relation);
        let radical = Formula::atom(&even(radical, division.power + 1)?, relation.or(Relation::Eq));
        Ok(Formula::or([
            Formula::and([rational.clone(), Formula::atom(&norm, Relation::Gt)]),
            Formula::and([radical, Formula::or([rational, Formula::atom(&norm, Relation::Lt)])]),
        ]))
    }
}

//! Division with a remainder in one variable, without fractions.

use num_traits::Zero;

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// With `l` the divisor's leading coefficient in the variable of the division,
/// `l^power * dividend = quotient * divisor + remainder`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PseudoDivision {
    /// At most one more than the difference of the degrees.
    pub power: u32,
    pub quotient: Poly,
    /// Zero, or of lower degree than the divisor.
    pub remainder: Poly,
}

impl Poly {
    /// The product with `coefficient * monomial`.
    pub fn mul_term(&self, monomial: &Monomial, coefficient: &Int) -> Poly {
        if coefficient.is_zero() {
            return Poly::zero();
        }
        Poly { terms: self.terms.iter().map(|(m, c)| (m.mul(monomial), c * coefficient)).collect() }
    }

    /// Divides by the non-zero `divisor` as polynomials in `var`, without fractions.
    pub fn pseudo_divide(
        &self,
        divisor: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<PseudoDivision, Stopped> {
        assert!(!divisor.is_zero(), "division by the zero polynomial");
        let degree = divisor.degree_in(var);
        let lead = divisor.coefficient_in(var, degree);
        let (mut steps, mut remainder) = (Vec::new(), self.clone());
        while !remainder.is_zero()
            && let Some(excess) = remainder.degree_in(var).checked_sub(degree)
        {
            let shift = Monomial::power(var, excess);
            let step = remainder.coefficient_in(var, degree + excess).mul_term(&shift, &Int::ONE);
            remainder = remainder.long_times(&lead, budget)? - step.long_times(divisor, budget)?;
            steps.push(step);
        }
        // Each step is scaled once, and has a degree of its own.
        let (power, mut scale, mut terms) = (steps.len() as u32, Poly::one(), Vec::new());
        while let Some(step) = steps.pop() {
            terms.extend(step.long_times(&scale, budget)?.terms);
            if !steps.is_empty() {
                scale = scale.long_times(&lead, budget)?;
            }
        }
        Ok(PseudoDivision { power, quotient: Poly::from_terms(terms), remainder })
    }
}

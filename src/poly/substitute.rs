//! Putting polynomials, other variables or a whole point in the place of variables.

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational};

impl Poly {
    /// `denominator^d * self[var := numerator / denominator]`, where `d` is the degree in `var`.
    pub fn substitute(
        &self,
        var: Var,
        numerator: &Poly,
        denominator: &Poly,
        budget: &Budget,
    ) -> Result<Poly, Stopped> {
        budget.spend(self.weight())?;
        let mut layers = self.layers(var).into_iter();
        let Some((mut degree, mut sum)) = layers.next() else { return Ok(Poly::zero()) };
        let mut scale = Poly::one();
        for (exponent, coefficient) in layers {
            let gap = degree - exponent;
            scale = scale.long_times(&denominator.pow(gap, budget)?, budget)?;
            sum = sum.long_times(&numerator.pow(gap, budget)?, budget)?;
            sum += coefficient.long_times(&scale, budget)?;
            degree = exponent;
        }
        if degree == 0 { Ok(sum) } else { sum.long_times(&numerator.pow(degree, budget)?, budget) }
    }

    /// The value at a rational point.
    pub fn evaluate<'a>(
        &self,
        value: impl Fn(Var) -> &'a Rational,
        budget: &Budget,
    ) -> Result<Rational, Stopped> {
        let (numerator, denominator) = self.specialize(|var| Some(value(var)), budget)?;
        budget.spend(4 * Int::product_cost(denominator.words(), denominator.words()))?;
        Ok(Rational::new(numerator.constant_term(), denominator))
    }

    /// Replaces each variable by its image. Two variables may have the same image.
    pub fn rename(&self, image: impl Fn(Var) -> Var) -> Poly {
        let renamed = |m: &Monomial| Monomial::from_powers(m.powers().map(|(v, e)| (image(v), e)));
        Poly::from_terms(self.terms.iter().map(|(m, c)| (renamed(m), c.clone())))
    }
}

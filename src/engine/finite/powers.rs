//! Membership in an ideal, for polynomials of high degree in one variable.
//!
//! Each power of the variable is reduced once, from the one before it, and serves every polynomial.

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::groebner::{Ideal, Reduction};
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Product;

/// `scale` times some polynomial is equal to `rest`, which is in normal form.
struct Congruence {
    scale: Int,
    rest: Poly,
    /// That the difference is zero, unless it is the zero polynomial.
    evidence: Option<(Constraint, Fact)>,
}

pub struct Powers {
    /// It has a complete basis, and does not hold 1.
    ideal: Ideal,
    var: Var,
    /// By exponent.
    known: Vec<Congruence>,
}

impl Powers {
    pub fn new(ideal: Ideal, var: Var) -> Self {
        let one = Congruence { scale: Int::ONE, rest: Poly::one(), evidence: None };
        Powers { ideal, var, known: vec![one] }
    }

    /// The fact that `poly`, which is not the zero polynomial, is zero, if it is in the ideal.
    pub fn member(&mut self, poly: &Poly, budget: &Budget) -> Result<Option<Fact>, Stopped> {
        for last in self.known.len() as u32 - 1..poly.degree_in(self.var) {
            let next = self.reduce(&[(last, Poly::var(self.var))], budget)?;
            self.known.push(next);
        }
        let Congruence { rest, evidence, .. } = self.reduce(&poly.layers(self.var), budget)?;
        Ok(evidence.filter(|_| rest.is_zero()).map(|(_, fact)| fact))
    }

    /// Reduces a sum of multiples of known powers, which are given by their exponents.
    fn reduce(&mut self, layers: &[(u32, Poly)], budget: &Budget) -> Result<Congruence, Stopped> {
        let Powers { ideal, var, known } = self;
        let common = layers.iter().fold(Int::ONE, |all, (k, _)| all.lcm(&known[*k as usize].scale));
        let (mut whole, mut lowered, mut used) = (Vec::new(), Vec::new(), Vec::new());
        for (k, layer) in layers {
            let power = &known[*k as usize];
            budget.spend(20 + 10 * Int::product_cost(common.words(), power.scale.words()))?;
            let factor = layer.scale(&(&common / &power.scale));
            whole.push(layer.mul_term(&Monomial::power(*var, *k), &Int::ONE));
            lowered.push(power.rest.times(&factor, budget)?);
            used.extend(power.evidence.as_ref().map(|evidence| (evidence, factor)));
        }
        let Reduction { scale: step, remainder, quotients } =
            ideal.basis.reduce(&lowered.into_iter().sum(), budget)?;
        let scale = common * &step;
        budget.spend(remainder.weight() * (4 + scale.words()))?;
        let content = remainder.terms().iter().fold(scale.clone(), |all, (_, c)| all.gcd(c));
        let (scale, rest) = (scale / &content, remainder.map_coefficients(|c| c / &content));
        let difference = whole.into_iter().sum::<Poly>().scale(&scale) - &rest;
        if difference.is_zero() {
            return Ok(Congruence { scale, rest, evidence: None });
        }
        let goal = Constraint::new(difference, Relation::Eq);
        let mut products = vec![Product::of(!goal.clone()).scaled(content)];
        let mut premises = Vec::new();
        for ((equation, fact), factor) in used {
            products.push(-Product::of(equation.clone()).times_any(factor.scale(&step)));
            premises.push(fact);
        }
        let fact = ideal.derive(goal.formula(), products, &premises, &quotients, budget)?;
        Ok(Congruence { scale, rest, evidence: Some((goal, fact)) })
    }
}

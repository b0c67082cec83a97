//! The atoms that hold over a cell, and what they become on a section that solves for its variable.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Formula, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, Product, Proof, Recorder};

/// An atom or a constant that follows by unit propagation from `premises` and the cell's bounds.
#[derive(Clone)]
pub struct Known {
    pub formula: Formula,
    pub premises: Vec<Proof>,
}

impl From<&Fact> for Known {
    fn from(fact: &Fact) -> Known {
        Known { formula: fact.formula.clone(), premises: vec![fact.proof.clone()] }
    }
}

/// Whether `poly` is a number times `var`, plus terms without it.
pub fn solves_for(poly: &Poly, var: Var) -> bool {
    poly.degree_in(var) == 1 && poly.coefficient_in(var, 1).is_constant()
}

impl Known {
    /// The same atom without `var`, where an `equation` that [solves for](solves_for) it is zero.
    pub fn on_section(
        &self,
        equation: &Poly,
        var: Var,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Known, Stopped> {
        let Some(Atom { poly, relation }) = self.formula.as_atom().filter(|a| a.poly.contains(var))
        else {
            return Ok(self.clone());
        };
        let slope = equation.coefficient_in(var, 1).constant_term();
        let (equation, slope) = (equation.scale(&slope.signum()), slope.abs());
        // The invariant: `scale * poly = quotient * equation + rest`, with `scale` positive.
        let (mut scale, mut quotient, mut rest) = (Int::ONE, Poly::zero(), Poly::clone(poly));
        while let Some(lower) = rest.degree_in(var).checked_sub(1) {
            let shift = Poly::term(Monomial::power(var, lower), Int::ONE);
            let term = rest.coefficient_in(var, lower + 1).times(&shift, budget)?;
            budget.spend(4 * (rest.weight() + quotient.weight()))?;
            rest = rest.scale(&slope) - term.times(&equation, budget)?;
            quotient = quotient.scale(&slope) + term;
            scale *= &slope;
        }
        let formula = Formula::atom(&rest, relation);
        let lemma = recorder.lemma(|| {
            Identity::new([
                Product::of(Atom { poly, relation }).scaled(scale),
                -Product::of(Constraint::new(equation, Relation::Eq)).times_any(quotient),
                -Product::of(Constraint::new(rest, !relation)),
            ])
        });
        Ok(Known { formula, premises: self.premises.iter().cloned().chain([lemma]).collect() })
    }
}

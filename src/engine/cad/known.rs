//! The atoms that hold over a cell, and the atoms that equations make of them.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Formula, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, SharedPoly, Var};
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
    /// Its polynomial, if it is an equation.
    pub fn equation(&self) -> Option<&SharedPoly> {
        self.formula.as_atom().filter(|atom| atom.relation == Relation::Eq).map(|atom| atom.poly)
    }

    /// The equation without `var` that ends the remainder sequence of two equations, if any does.
    pub fn eliminate(
        &self,
        other: &Known,
        var: Var,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Known>, Stopped> {
        let (Some(f), Some(g)) = (self.equation(), other.equation()) else { return Ok(None) };
        // Each is a remainder, with the cofactors of `f` and `g` that make it.
        let mut high = [Poly::clone(f), Poly::one(), Poly::zero()];
        let mut low = [Poly::clone(g), Poly::zero(), Poly::one()];
        if f.degree_in(var) < g.degree_in(var) {
            std::mem::swap(&mut high, &mut low);
        }
        let lead = |poly: &Poly| poly.coefficient_in(var, poly.degree_in(var));
        while low[0].contains(var) {
            let division = high[0].pseudo_divide(&low[0], var, budget)?;
            if division.remainder.is_zero() {
                return Ok(None);
            }
            let scale = lead(&low[0]).pow(division.power, budget)?;
            let cofactor = |i: usize| -> Result<Poly, Stopped> {
                Ok(high[i].times(&scale, budget)? - low[i].times(&division.quotient, budget)?)
            };
            let mut next = [division.remainder.clone(), cofactor(1)?, cofactor(2)?];
            // Powers of the earlier leading coefficient are all that it has beyond a subresultant.
            let spare = lead(&high[0]);
            while !spare.is_constant()
                && let Some(rest) = next[0].divide_exact(&spare, budget)?
                && let Some(u) = next[1].divide_exact(&spare, budget)?
                && let Some(v) = next[2].divide_exact(&spare, budget)?
            {
                next = [rest, u, v];
            }
            high = std::mem::replace(&mut low, next);
        }
        let [rest, u, v] = low;
        let formula = Formula::atom(&rest, Relation::Eq);
        let multiple = |poly, by| -Product::of(Atom { poly, relation: Relation::Eq }).times_any(by);
        let lemma = recorder.lemma(|| {
            let rest = Product::of(Constraint::new(rest, Relation::Ne));
            Identity::new([rest, multiple(f, u), multiple(g, v)])
        });
        let premises = self.premises.iter().chain(&other.premises).chain([&lemma]);
        let proof = recorder.propagate([formula.clone()], premises);
        Ok(Some(Known { formula, premises: vec![proof] }))
    }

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

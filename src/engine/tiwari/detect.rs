//! What follows when terms of one sign add up to zero: a refutation if one of them is not zero
//! (Witness), and else that each is zero (Detect).

use super::state::State;
use super::witness::Signs;
use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::groebner::Reduction;
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly};
use crate::proof::{Identity, Product, Proof};

/// A polynomial, and the same as a product that shows its sign.
#[derive(Clone)]
pub struct Term {
    pub poly: Poly,
    pub product: Product,
    /// The signs of the factors.
    pub premises: Vec<Fact>,
}

impl Term {
    /// `monomial`, negated if it is known not to be positive.
    pub fn monomial(monomial: &Monomial, signs: &Signs) -> Term {
        let sign = if signs.of(monomial).implies(Relation::Le) { -Int::ONE } else { Int::ONE };
        let poly = Poly::term(monomial.clone(), sign);
        let mut spelt = signs.spell(&poly);
        let premises = spelt.premises.into_iter().cloned().collect();
        Term { poly, product: spelt.products.remove(0), premises }
    }

    pub fn times_square(self, base: &Poly) -> Term {
        let poly = &self.poly * &(base * base);
        Term { poly, product: self.product.times_square(base.clone()), ..self }
    }

    pub fn scaled(self, factor: &Int) -> Term {
        Term { poly: self.poly.scale(factor), product: self.product.scaled(factor.clone()), ..self }
    }
}

impl State<'_> {
    /// Takes terms whose sum is in the ideal: a single one, or several of one sign. The basis must
    /// be complete. Gives the equations that follow, or a refutation.
    pub fn detect(&mut self, terms: &[Term]) -> Result<Result<Vec<Fact>, Proof>, Stopped> {
        let budget = self.budget;
        let sum = terms.iter().fold(Poly::zero(), |sum, term| &sum + &term.poly);
        let Reduction { scale, remainder, quotients } = self.ideal.basis.reduce(&sum, budget)?;
        assert!(remainder.is_zero(), "a row of the tableau is in the ideal");
        let premises: Vec<&Fact> = terms.iter().flat_map(|term| &term.premises).collect();
        let products = || terms.iter().map(|term| term.product.clone().scaled(scale.clone()));
        if products().any(|product| product.relation().is_strict()) {
            return self.ideal.refute(products().collect(), &premises, &quotients, budget).map(Err);
        }
        let mut equations = Vec::new();
        for (place, term) in terms.iter().enumerate() {
            let root = root(&term.product);
            if self.ideal.basis.reduce(&root, budget)?.remainder.is_zero() {
                continue;
            }
            // The sum times this term is the term's square, and products that are not negative.
            let zero = Constraint::new(term.poly.clone(), Relation::Eq);
            let mut products: Vec<_> = products().map(|p| times(p, &term.product)).collect();
            products[place] = Product::constant(scale.clone()).times_power(!zero.clone(), 2);
            let mut multiples = Vec::new();
            for (rule, quotient) in &quotients {
                multiples.push((*rule, quotient.times(&term.poly, budget)?));
            }
            budget.spend(50 * terms.len())?;
            let zero =
                self.ideal.derive(zero.formula(), products, &premises, &multiples, budget)?;
            equations.push(self.take_root(term, root, zero)?);
        }
        Ok(Ok(equations))
    }

    /// That `root` is zero, because `term` is.
    fn take_root(&self, term: &Term, root: Poly, zero: Fact) -> Result<Fact, Stopped> {
        let goal = Constraint::new(root, Relation::Eq);
        let formula = goal.formula();
        if formula == zero.formula {
            return Ok(zero);
        }
        // A power of the root, times the factors that are not zero, is a multiple of the term.
        let factors = &term.product.factors;
        let power = factors.iter().map(|factor| factor.1).max().unwrap_or(1);
        let mut multiple =
            Product::constant(term.product.coefficient.clone()).times_power(!goal, power);
        let mut vanishing = Product::of(Constraint::new(term.poly.clone(), Relation::Eq));
        self.budget.spend(100 * factors.len())?;
        for (factor, exponent) in factors {
            if factor.relation.is_strict() {
                multiple = multiple.times_power(factor.clone(), *exponent);
            } else if *exponent < power {
                let base = Constraint::any(factor.poly.clone());
                vanishing = vanishing.times_power(base, power - exponent);
            }
        }
        let lemma = self.recorder.lemma(|| Identity::new([multiple, -vanishing]));
        let premises = term.premises.iter().map(|fact| &fact.proof).chain([&zero.proof, &lemma]);
        Ok(Fact { proof: self.recorder.propagate([formula.clone()], premises), formula })
    }
}

/// The product of the factors that may be zero, each taken once.
fn root(product: &Product) -> Poly {
    let factors = product.factors.iter().filter(|(factor, _)| !factor.relation.is_strict());
    factors.fold(Poly::one(), |root, (factor, _)| &root * &factor.poly)
}

fn times(mut product: Product, other: &Product) -> Product {
    product.factors.extend_from_slice(&other.factors);
    product.scaled(other.coefficient.clone())
}

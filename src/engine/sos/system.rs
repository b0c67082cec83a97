//! The facts of one round of the search, and what an identity among them proves.

use num_traits::{One, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::groebner::{Ideal, Options};
use crate::engine::hypothesis::{Hypothesis, conclude};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::Rational;
use crate::poly::Poly;
use crate::proof::{Product, Proof, Recorder};

use super::quotient::Quotient;
use super::round::Square;

const BASIS_TICKS: u64 = 3_000_000;

pub struct System {
    pub facts: Vec<Fact>,
    pub hypotheses: Vec<Hypothesis>,
    pub quotient: Quotient,
    recorder: Recorder,
}

pub enum Consequence {
    Contradiction(Proof),
    Equations(Vec<Fact>),
}

impl System {
    pub fn new(facts: Vec<Fact>, recorder: Recorder, budget: &Budget) -> Result<Self, Stopped> {
        let facts = with_groebner_basis(facts, recorder, budget)?;
        let equations = facts.iter().filter_map(Fact::atom).filter(|a| a.relation == Relation::Eq);
        let quotient = Quotient::new(equations.map(|atom| Poly::clone(atom.poly)).collect());
        let mut hypotheses = Vec::new();
        for fact in &facts {
            let Some(hypothesis) = Hypothesis::new(fact, budget)? else { continue };
            if hypothesis.strict || !quotient.normal_form(&hypothesis.poly, budget)?.is_empty() {
                hypotheses.push(hypothesis);
            }
        }
        Ok(System { facts, hypotheses, quotient, recorder })
    }

    /// A refutation, if a fact is `false` or the equations make a strict hypothesis zero.
    pub fn evident_refutation(&self, budget: &Budget) -> Result<Option<Proof>, Stopped> {
        if let Some(absurd) = self.facts.iter().find(|fact| fact.formula.is_false()) {
            return Ok(Some(self.recorder.propagate([], [&absurd.proof])));
        }
        for constraint in self.hypotheses.iter().filter(|h| h.strict).map(Hypothesis::constraint) {
            if let Some(rest) = self.quotient.cancel(&constraint.poly, &Rational::one(), budget)? {
                let products = || [vec![Product::of(constraint.clone())], rest].concat();
                return Ok(Some(conclude([], &self.facts, self.recorder, products)));
            }
        }
        Ok(None)
    }

    /// What follows from `squares` adding up to zero, which is checked here.
    pub fn consequence(
        &self,
        squares: &[Square],
        budget: &Budget,
    ) -> Result<Option<Consequence>, Stopped> {
        let (scale, sum) = self.expand(squares, budget)?;
        let Some(ideal) = self.quotient.cancel(&sum, &scale, budget)? else { return Ok(None) };
        let is_strict = |number: &usize| self.hypotheses[*number].strict;
        if squares.iter().any(|s| s.base.is_constant() && s.factors.iter().all(is_strict)) {
            let products = || squares.iter().map(|s| self.product(s)).chain(ideal).collect();
            let proof = conclude([], &self.facts, self.recorder, products);
            return Ok(Some(Consequence::Contradiction(proof)));
        }

        // The squares that multiply one strict hypothesis add up to at most zero.
        let strict = squares.iter().flat_map(|s| s.factors.iter().copied()).filter(is_strict);
        let goal = strict.max_by_key(|&number| self.hypotheses[number].poly.degree());
        let multiplies = |square: &Square| goal.is_none_or(|goal| square.factors.contains(&goal));
        let (mut parts, others): (Vec<_>, Vec<_>) = squares.iter().cloned().partition(multiplies);
        parts.iter_mut().for_each(|part| part.factors.retain(|&number| Some(number) != goal));
        let (scale, multiplier) = self.expand(&parts, budget)?;
        let bound = Constraint::new(multiplier, Relation::Le);
        let proof = conclude([bound.formula()], &self.facts, self.recorder, || {
            let positive = Product::constant(scale.clone()).times(!bound.clone());
            let first = goal.map_or(positive.clone(), |goal| self.hypotheses[goal].times(positive));
            [first].into_iter().chain(others.iter().map(|s| self.product(s))).chain(ideal).collect()
        });
        let mut facts = self.facts.clone();
        facts.push(Fact { formula: bound.formula(), proof });
        let total = Product::constant(-scale).times(bound);
        let equations = self.vanishing(&parts, &total, &facts, budget)?;
        Ok((!equations.is_empty()).then_some(Consequence::Equations(equations)))
    }

    /// The new equations that say that each of `parts` is zero. With `total`, which is not negative
    /// either, they add up to the zero polynomial.
    fn vanishing(
        &self,
        parts: &[Square],
        total: &Product,
        facts: &[Fact],
        budget: &Budget,
    ) -> Result<Vec<Fact>, Stopped> {
        let mut equations = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let factors = part.factors.iter().map(|&number| &self.hypotheses[number]);
            let (strict, weak): (Vec<_>, Vec<_>) = factors.partition(|h| h.strict);
            let zero = weak.iter().try_fold(part.base.clone(), |p, h| p.times(&h.poly, budget))?;
            if self.quotient.normal_form(&zero, budget)?.is_empty() {
                continue;
            }
            let formula = Formula::atom(&zero, Relation::Eq);
            // Times its weak factors once more, the part is the square of `zero`.
            let proof = conclude([formula.clone()], facts, self.recorder, || {
                let square = Product::constant(part.coefficient.clone())
                    .times_power(Constraint::new(zero, Relation::Ne), 2);
                let others = parts.iter().enumerate().filter(|(other, _)| *other != at);
                let others = others.map(|(_, other)| self.product(other)).chain([total.clone()]);
                let others = others.map(|other| weak.iter().fold(other, |p, h| h.times(p)));
                [strict.iter().fold(square, |p, h| h.times(p))].into_iter().chain(others).collect()
            });
            equations.push(Fact { formula, proof });
        }
        Ok(equations)
    }

    fn product(&self, square: &Square) -> Product {
        let mut product = Product::constant(square.coefficient.clone());
        if !square.base.is_constant() {
            product = product.times_square(square.base.clone());
        }
        square.factors.iter().fold(product, |product, &h| self.hypotheses[h].times(product))
    }

    /// The sum, as a positive number times a polynomial.
    fn expand(&self, squares: &[Square], budget: &Budget) -> Result<(Rational, Poly), Stopped> {
        let (mut scale, mut sum) = (Rational::one(), Poly::zero());
        for Square { coefficient, factors, base } in squares {
            let mut factors = factors.iter().map(|&number| &self.hypotheses[number].poly);
            let term = factors.try_fold(base.times(base, budget)?, |p, h| p.times(h, budget))?;
            let ratio = coefficient / &scale;
            budget.spend((sum.weight() + term.weight()) * 4 * ratio.denom().words())?;
            sum = sum.scale(ratio.denom()) + term.scale(ratio.numer());
            let content = Some(sum.content()).filter(|c| !c.is_zero()).unwrap_or_else(One::one);
            sum = sum.map_coefficients(|c| c / &content);
            scale *= Rational::new(content, ratio.denom().clone());
        }
        Ok((scale, sum))
    }
}

/// Replaces the equations by their Gröbner basis, unless that takes too long.
fn with_groebner_basis(
    mut facts: Vec<Fact>,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Vec<Fact>, Stopped> {
    let mut ideal = Ideal::new(Options::default(), recorder);
    if budget.within(BASIS_TICKS, || ideal.update(&facts, recorder, budget))?.is_some() {
        facts.retain(|fact| fact.atom().is_none_or(|atom| atom.relation != Relation::Eq));
        for member in ideal.basis.unit().map_or_else(|| ideal.basis.members(), |one| vec![one]) {
            facts.push(ideal.fact(member, budget)?);
        }
    }
    Ok(facts)
}

//! Fraction-free reduction.
//!
//! The polynomial under reduction is an array of coefficients, indexed by monomial, with a heap of
//! the monomials that are present. So like terms meet without a comparison (Roune and Stillman,
//! "Practical Gröbner basis computation", 2012).

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::derivation::{Derivations, Derived, Origin, Step};
use super::heap::Heap;
use super::monomials::{Mono, Monomials, Order, Terms};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// Polynomials that are used as rewrite rules.
pub trait Rules {
    /// One whose leading monomial divides `mono`.
    fn rule_for(&self, mono: Mono, ring: &Ring) -> Option<Derived>;

    /// The ticks that one search takes.
    fn search_cost(&self) -> usize;
}

/// The monomials and polynomials of a run, and the room to reduce one more.
pub struct Ring {
    pub monomials: Monomials,
    pub derivations: Derivations,
    sum: Sum,
}

/// The terms that are yet to be looked at.
#[derive(Default)]
struct Sum {
    /// `Some` for just the monomials in `present`.
    coefficients: Vec<Option<Int>>,
    present: Heap<Mono>,
}

impl Sum {
    fn clear(&mut self) {
        self.present.items().iter().for_each(|mono| self.coefficients[mono.index()] = None);
        self.present.clear();
    }

    fn add(
        &mut self,
        factor: &Int,
        multiplier: Mono,
        terms: &[(Mono, Int)],
        monomials: &mut Monomials,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (known, words) = (monomials.len(), factor.words());
        for (mono, coefficient) in terms {
            budget.spend(3 + Int::product_cost(words, coefficient.words()))?;
            let mono = monomials.product(multiplier, *mono)?;
            if mono.index() >= self.coefficients.len() {
                self.coefficients.resize(monomials.len(), None);
            }
            match &mut self.coefficients[mono.index()] {
                Some(sum) => sum.add_product(factor, coefficient),
                absent => {
                    *absent = Some(factor * coefficient);
                    self.present.push(mono, |a, b| monomials.compare(*a, *b).is_gt());
                }
            }
        }
        budget.spend(20 * (monomials.len() - known))
    }

    fn scale(&mut self, scale: &Int, budget: &Budget) -> Result<(), Stopped> {
        for mono in self.present.items() {
            if let Some(coefficient) = &mut self.coefficients[mono.index()] {
                budget.spend(Int::product_cost(scale.words(), coefficient.words()))?;
                *coefficient *= scale;
            }
        }
        Ok(())
    }

    fn pop(&mut self, monomials: &Monomials) -> Option<(Mono, Int)> {
        loop {
            let mono = self.present.pop(|a, b| monomials.compare(*a, *b).is_gt())?;
            if let Some(c) = self.coefficients[mono.index()].take().filter(|c| !c.is_zero()) {
                return Some((mono, c));
            }
        }
    }
}

impl Ring {
    pub fn new(order: Order) -> Self {
        Ring {
            monomials: Monomials::new(order),
            derivations: Derivations::default(),
            sum: Sum::default(),
        }
    }

    /// The normal form of any polynomial, and the steps that lead from it to that.
    pub fn normal_form(
        &mut self,
        terms: &[(Mono, Int)],
        rules: &impl Rules,
        budget: &Budget,
    ) -> Result<(Terms, Vec<Step>), Stopped> {
        self.sum.clear();
        self.sum.add(&Int::ONE, Mono::ONE, terms, &mut self.monomials, budget)?;
        let mut steps = Vec::new();
        Ok((self.reduce(0, &mut steps, rules, budget)?, steps))
    }

    /// Reduces all but the first `kept` terms. `None` stands for zero.
    pub fn simplify(
        &mut self,
        derived: Derived,
        kept: usize,
        rules: &impl Rules,
        budget: &Budget,
    ) -> Result<Option<Derived>, Stopped> {
        let terms = &self.derivations[derived].terms;
        budget.spend(terms.len() * rules.search_cost())?;
        if terms[kept..].iter().all(|term| rules.rule_for(term.0, self).is_none())
            && content(terms, budget)?.is_one()
        {
            return Ok(Some(derived));
        }
        self.sum.clear();
        let mut steps = vec![self.add(Int::ONE, Mono::ONE, derived, 0, budget)?];
        let terms = self.reduce(kept, &mut steps, rules, budget)?;
        self.record(terms, steps, budget)
    }

    /// The reduced S-polynomial of two polynomials whose leading monomials divide `lcm`.
    pub fn superpose(
        &mut self,
        pair: [Derived; 2],
        lcm: Mono,
        rules: &impl Rules,
        budget: &Budget,
    ) -> Result<Option<Derived>, Stopped> {
        let [a, b] = pair.map(|derived| &self.derivations[derived].terms[0].1);
        let (a, b) = coprime_parts(a, b, budget)?;
        self.sum.clear();
        let mut steps = Vec::new();
        for (derived, factor) in pair.into_iter().zip([b, -a]) {
            let multiplier = self.monomials.quotient(lcm, self.derivations[derived].lead());
            steps.push(self.add(factor, multiplier, derived, 1, budget)?);
        }
        let terms = self.reduce(0, &mut steps, rules, budget)?;
        self.record(terms, steps, budget)
    }

    /// Adds a multiple of `parent` to the sum, but for its first `cancelled` terms.
    fn add(
        &mut self,
        factor: Int,
        multiplier: Mono,
        parent: Derived,
        cancelled: usize,
        budget: &Budget,
    ) -> Result<Step, Stopped> {
        let terms = &self.derivations[parent].terms[cancelled..];
        self.sum.add(&factor, multiplier, terms, &mut self.monomials, budget)?;
        Ok(Step { scale: Int::ONE, factor, multiplier, parent })
    }

    /// Empties the sum into its normal form.
    fn reduce(
        &mut self,
        kept: usize,
        steps: &mut Vec<Step>,
        rules: &impl Rules,
        budget: &Budget,
    ) -> Result<Terms, Stopped> {
        let mut terms = Terms::new();
        // A finished term is scaled once, at the end: these are the scales that the first so many
        // terms have missed.
        let mut missed: Vec<(usize, Int)> = Vec::new();
        while let Some((mono, coefficient)) = self.sum.pop(&self.monomials) {
            budget.spend(10 + rules.search_cost())?;
            let Some(rule) = rules.rule_for(mono, self).filter(|_| terms.len() >= kept) else {
                terms.push((mono, coefficient));
                continue;
            };
            Int::check_size(coefficient.bits())?;
            let (lead, leading) = &self.derivations[rule].terms[0];
            let (scale, factor) = coprime_parts(leading, &coefficient, budget)?;
            let (scale, factor) =
                if scale.is_negative() { (-scale, factor) } else { (scale, -factor) };
            let multiplier = self.monomials.quotient(mono, *lead);
            if !scale.is_one() {
                self.sum.scale(&scale, budget)?;
                missed.push((terms.len(), scale.clone()));
            }
            steps.push(Step { scale, ..self.add(factor, multiplier, rule, 1, budget)? });
        }
        let mut scale = Int::ONE;
        for (index, (_, coefficient)) in terms.iter_mut().enumerate().rev() {
            while let Some((_, more)) = missed.pop_if(|(count, _)| *count > index) {
                budget.spend(Int::product_cost(scale.words(), more.words()))?;
                scale *= more;
            }
            budget.spend(Int::product_cost(scale.words(), coefficient.words()))?;
            *coefficient *= &scale;
        }
        Ok(terms)
    }

    /// Keeps the primitive part of what `steps` gave, unless that is zero.
    fn record(
        &mut self,
        mut terms: Terms,
        steps: Vec<Step>,
        budget: &Budget,
    ) -> Result<Option<Derived>, Stopped> {
        if terms.is_empty() {
            return Ok(None);
        }
        let content = content(&terms, budget)?;
        if !content.is_one() {
            for (_, coefficient) in &mut terms {
                budget.spend(2 * Int::product_cost(coefficient.words(), content.words()))?;
                *coefficient /= &content;
            }
        }
        let sugar = |step: &Step| {
            self.derivations[step.parent]
                .sugar
                .saturating_add(self.monomials.degree(step.multiplier))
        };
        let sugar = steps.iter().map(sugar).max().unwrap_or(0);
        let origin = Origin::Steps { steps: steps.into(), content };
        Ok(Some(self.derivations.push(terms, origin, sugar)))
    }
}

fn gcd(a: &Int, b: &Int, budget: &Budget) -> Result<Int, Stopped> {
    let shorter = a.words().min(b.words());
    budget.spend(10 * (shorter - 1) + 3 * Int::product_cost(a.words(), b.words()))?;
    Ok(a.gcd(b))
}

/// Both numbers over their gcd.
fn coprime_parts(a: &Int, b: &Int, budget: &Budget) -> Result<(Int, Int), Stopped> {
    let common = gcd(a, b, budget)?;
    Ok((a / &common, b / &common))
}

/// The gcd of the coefficients, with the sign of the first.
fn content(terms: &[(Mono, Int)], budget: &Budget) -> Result<Int, Stopped> {
    let mut content = terms[0].1.abs();
    for (_, coefficient) in terms[1..].iter().rev() {
        if content.is_one() {
            break;
        }
        content = gcd(&content, coefficient, budget)?;
    }
    Ok(if terms[0].1.is_negative() { -content } else { content })
}

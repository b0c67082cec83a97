//! Polynomials modulo the equations, by division in graded reverse lexicographic order.
//!
//! The remainder is a linear function of the dividend whether or not the equations are a Gröbner
//! basis. If they are not, some members of the ideal are missed, and that is all.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::Zero;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Relation};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Product;

pub type Terms = Vec<(Monomial, Rational)>;

type Rank = (u32, Reverse<Vec<(Var, u32)>>);

fn rank(monomial: &Monomial) -> Rank {
    (monomial.degree(), Reverse(monomial.powers().rev().collect()))
}

pub struct Quotient {
    equations: Vec<Poly>,
    leading: Vec<(Monomial, Int)>,
}

impl Quotient {
    /// No equation is the zero polynomial.
    pub fn new(equations: Vec<Poly>) -> Self {
        let lead = |poly: &Poly| poly.terms().iter().max_by_key(|(m, _)| rank(m)).cloned();
        Quotient { leading: equations.iter().filter_map(lead).collect(), equations }
    }

    pub fn equations(&self) -> &[Poly] {
        &self.equations
    }

    pub fn is_reduced(&self, monomial: &Monomial) -> bool {
        !self.leading.iter().any(|(lead, _)| lead.divides(monomial))
    }

    pub fn normal_form(&self, poly: &Poly, budget: &Budget) -> Result<Terms, Stopped> {
        budget.spend(poly.len() * (15 + self.leading.len()))?;
        if poly.terms().iter().all(|(monomial, _)| self.is_reduced(monomial)) {
            return Ok(poly.terms().iter().map(|(m, c)| (m.clone(), c.clone().into())).collect());
        }
        self.divide(poly, |_, _| (), budget)
    }

    /// Multiples of the equations that add up to `-scale * poly`, if division finds them.
    pub fn cancel(
        &self,
        poly: &Poly,
        scale: &Rational,
        budget: &Budget,
    ) -> Result<Option<Vec<Product>>, Stopped> {
        let mut cofactors = vec![Terms::new(); self.equations.len()];
        if !self.divide(poly, |number, term| cofactors[number].push(term), budget)?.is_empty() {
            return Ok(None);
        }
        let used = cofactors.into_iter().zip(&self.equations).filter(|(c, _)| !c.is_empty());
        let product = |(cofactor, equation): (Terms, &Poly)| {
            let (unit, cofactor) = primitive(cofactor);
            let product = Product::constant(-unit * scale);
            let product =
                if cofactor.is_constant() { product } else { product.times_any(cofactor) };
            product.times(Constraint::new(equation.clone(), Relation::Eq))
        };
        Ok(Some(used.map(product).collect()))
    }

    /// The remainder. Each term of a quotient goes to `record`, after its equation's number.
    fn divide(
        &self,
        poly: &Poly,
        mut record: impl FnMut(usize, (Monomial, Rational)),
        budget: &Budget,
    ) -> Result<Terms, Stopped> {
        let entry = |(m, c): &(Monomial, Int)| (rank(m), (m.clone(), Rational::int(c.clone())));
        let mut pending: BTreeMap<Rank, _> = poly.terms().iter().map(entry).collect();
        let mut remainder = Terms::new();
        while let Some((_, (monomial, value))) = pending.pop_last() {
            budget.spend(20 + self.leading.len())?;
            if value.is_zero() {
                continue;
            }
            let mut leads = self.leading.iter().enumerate();
            let Some((number, shift)) = leads.find_map(|(k, l)| Some((k, monomial.divide(&l.0)?)))
            else {
                remainder.push((monomial, value));
                continue;
            };
            let (lead, divisor) = &self.leading[number];
            let factor = value / divisor;
            for (m, c) in self.equations[number].terms().iter().filter(|(m, _)| m != lead) {
                budget.spend(40 + factor.bits() as usize)?;
                let m = m.mul(&shift);
                pending.entry(rank(&m)).or_insert((m, Rational::zero())).1 -= &factor * c;
            }
            record(number, (shift, factor));
        }
        Ok(remainder)
    }
}

/// The sum of `terms`, as a number times a primitive polynomial.
pub fn primitive(terms: Terms) -> (Rational, Poly) {
    let common = terms.iter().fold(Int::ONE, |lcm, (_, value)| lcm.lcm(value.denom()));
    let cleared = terms.into_iter().map(|(m, c)| (m, c.numer() * (&common / c.denom())));
    let (content, poly) = Poly::from_terms(cleared).primitive();
    (Rational::new(content, common), poly)
}

//! Putting numbers in the place of variables, without fractions.

use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt};

/// Up to this degree, the powers of a value are computed once and kept.
const TABLE_DEGREE: u32 = 128;

impl Poly {
    /// Replaces the variables that have a `value`. The result is the first part divided by the
    /// second, which is positive.
    pub fn specialize<'a>(
        &self,
        value: impl Fn(Var) -> Option<&'a Rational>,
        budget: &Budget,
    ) -> Result<(Poly, Int), Stopped> {
        if self.terms.iter().any(|term| term.0.degree() > 3) {
            let known = |(var, degree)| Some((var, degree, value(var)?));
            let known: Vec<_> = self.degrees().into_iter().filter_map(known).collect();
            if known.len() <= 6 && known.iter().all(|known| known.1 <= TABLE_DEGREE) {
                return self.specialize_by_tables(&known, budget);
            }
        }
        self.specialize_by_terms(value, budget)
    }

    /// For few variables: `x^e` of a polynomial of degree `k` in `x = n/d` becomes `n^e d^(k-e)`.
    fn specialize_by_tables(
        &self,
        known: &[(Var, u32, &Rational)],
        budget: &Budget,
    ) -> Result<(Poly, Int), Stopped> {
        let mut tables = Vec::with_capacity(known.len());
        for &(var, degree, value) in known {
            tables.push((var, homogeneous_powers(value, degree, budget)?));
        }
        let mut sum = Sum::default();
        for (monomial, coefficient) in &self.terms {
            let mut product = coefficient.clone();
            for (var, table) in &tables {
                let power = &table[monomial.degree_in(*var) as usize];
                budget.spend(1 + Int::product_cost(product.words(), power.words()))?;
                product *= power;
            }
            let mut rest = Monomial::one();
            for (var, exponent) in monomial.powers() {
                if tables.iter().all(|table| table.0 != var) {
                    rest.push(var, exponent);
                }
            }
            sum.add(rest, product);
        }
        Ok((Poly::from_terms(sum.0), tables.iter().map(|table| table.1[0].clone()).product()))
    }

    /// For many variables: each term is a fraction, and they go over their least denominator.
    fn specialize_by_terms<'a>(
        &self,
        value: impl Fn(Var) -> Option<&'a Rational>,
        budget: &Budget,
    ) -> Result<(Poly, Int), Stopped> {
        let mut fractions = Vec::with_capacity(self.len());
        let mut common = Int::ONE;
        for (monomial, coefficient) in &self.terms {
            let (mut rest, mut top, mut bottom) = (Monomial::one(), coefficient.clone(), Int::ONE);
            for (var, exponent) in monomial.powers() {
                match value(var) {
                    None => rest.push(var, exponent),
                    Some(value) if exponent == 1 => {
                        top *= value.numer();
                        bottom *= value.denom();
                    }
                    Some(value) => {
                        top *= value.numer().power(exponent, budget)?;
                        bottom *= value.denom().power(exponent, budget)?;
                    }
                }
                let words = top.words().max(bottom.words());
                budget.spend(2 * Int::product_cost(words, words.max(common.words())))?;
            }
            if !top.is_zero() {
                if !bottom.is_one() && bottom != common {
                    common = common.lcm(&bottom);
                }
                fractions.push((rest, top, bottom));
            }
        }
        let mut sum = Sum::default();
        for (rest, top, bottom) in fractions {
            budget.spend(2 * Int::product_cost(common.words(), top.words().max(bottom.words())))?;
            sum.add(rest, if bottom == common { top } else { top * (&common / bottom) });
        }
        Ok((Poly::from_terms(sum.0), common))
    }
}

/// Terms in no order. Like terms that come close together are added at once, which spares most of
/// the sorting.
#[derive(Default)]
struct Sum(Vec<(Monomial, Int)>);

impl Sum {
    fn add(&mut self, monomial: Monomial, coefficient: Int) {
        match self.0.iter_mut().rev().take(4).find(|term| term.0 == monomial) {
            Some(term) => term.1 += coefficient,
            None => self.0.push((monomial, coefficient)),
        }
    }
}

/// `n^e * d^(degree - e)` for each `e` up to `degree`, where `value = n/d`.
fn homogeneous_powers(value: &Rational, degree: u32, budget: &Budget) -> Result<Vec<Int>, Stopped> {
    Int::check_size(value.bits() * u64::from(degree))?;
    let words = value.bits() as usize / 64 + 1;
    let mut table = Vec::with_capacity(degree as usize + 1);
    table.push(value.denom().power(degree, budget)?);
    for i in 0..degree as usize {
        budget.spend(2 * Int::product_cost(table[i].words(), words))?;
        table.push(&table[i] / value.denom() * value.numer());
    }
    Ok(table)
}

//! Products and exact quotients of sparse polynomials.
//!
//! Both are the schoolbook methods. Where a [`Packing`] exists, monomials are words, and like terms
//! meet in an array or a hash table.

use std::collections::BTreeMap;
use std::hash::Hash;

use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::packing::Packing;
use super::sparse::Term;
use super::{Monomial, Poly};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// Up to this many products of terms, sorting them is cheaper than packing.
const FEW_PRODUCTS: usize = 24;

/// The most slots that an array of like terms may have.
const MAX_SLOTS: u64 = 1 << 22;

impl Poly {
    /// The product.
    pub fn times(&self, other: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        short.degree().checked_add(long.degree()).ok_or(Stopped::TooLarge)?;
        let (short_bits, long_bits) = (short.bits(), long.bits());
        Int::check_size(short_bits + long_bits)?;
        let each = Int::product_cost(short_bits as usize / 64 + 1, long_bits as usize / 64 + 1);
        let count = short.len().saturating_mul(long.len());
        if count <= FEW_PRODUCTS || short.len() == 1 {
            let mut terms = Vec::with_capacity(count);
            for (m, c) in &short.terms {
                for (n, d) in &long.terms {
                    budget.spend(each + 3)?;
                    terms.push((m.mul(n), c * d));
                }
            }
            return Ok(if short.len() == 1 { Poly { terms } } else { Poly::from_terms(terms) });
        }
        let product = Product { short, long, row_cost: each.saturating_mul(long.len()), budget };
        let Some(packing) = Packing::new(&short.envelope().mul(&long.envelope())) else {
            let sums = product.in_table(|i, j| short.terms[i].0.mul(&long.terms[j].0))?;
            return Ok(Poly { terms: sums });
        };
        let keys = (packing.keys(short), packing.keys(long));
        let sums = if packing.size > MAX_SLOTS.min(8 * count as u64) {
            product.in_table(|i, j| keys.0[i] + keys.1[j])?
        } else if short_bits.max(long_bits) < 64 && short_bits + long_bits + log(short.len()) < 127
        {
            product.in_words(&keys.0, &keys.1)?
        } else {
            product.in_array(&keys.0, &keys.1)?
        };
        budget.spend(4 * sums.len())?;
        Ok(Poly { terms: sums.into_iter().map(|(key, c)| (packing.monomial(key), c)).collect() })
    }

    /// The quotient over the integers, if `divisor` is not zero and leaves no remainder.
    pub fn divide_exact(&self, divisor: &Poly, budget: &Budget) -> Result<Option<Poly>, Stopped> {
        budget.spend(self.weight() + divisor.len())?;
        let Some(last) = divisor.terms.last() else { return Ok(None) };
        if divisor.len() == 1 || self.is_zero() {
            let mut terms = Vec::with_capacity(self.len());
            for term in &self.terms {
                budget.spend(Int::product_cost(term.1.words(), last.1.words()))?;
                let Some(quotient) = divide_term(term, last) else { return Ok(None) };
                terms.push(quotient);
            }
            return Ok(Some(Poly { terms }));
        }
        let envelope = self.envelope();
        let lowest = divide_term(&self.terms[self.len() - 1], last);
        let Some(bound) = lowest.and_then(|_| envelope.divide(&divisor.envelope())) else {
            return Ok(None);
        };
        let division = Division { divisor, bound, budget };
        match Packing::new(&envelope) {
            Some(packing) if packing.size <= MAX_SLOTS.min(64 * self.len() as u64) => {
                division.in_array(self, &packing)
            }
            _ => division.in_tree(self),
        }
    }
}

fn log(n: usize) -> u64 {
    u64::from(usize::BITS - n.leading_zeros())
}

fn divide_term(term: &Term, divisor: &Term) -> Option<Term> {
    Some((term.0.divide(&divisor.0)?, term.1.divide_exact(&divisor.1)?))
}

/// Each method gives the non-zero sums of like terms, in descending order of key.
struct Product<'a> {
    short: &'a Poly,
    long: &'a Poly,
    row_cost: usize,
    budget: &'a Budget,
}

impl Product<'_> {
    fn in_table<K: Hash + Ord>(
        &self,
        key: impl Fn(usize, usize) -> K,
    ) -> Result<Vec<(K, Int)>, Stopped> {
        let mut sums: FxHashMap<K, Int> = FxHashMap::default();
        let each = self.row_cost / self.long.len() + size_of::<K>() / 4;
        for (i, (_, a)) in self.short.terms.iter().enumerate() {
            if sums.len() + self.long.len() > sums.capacity() {
                self.budget.reserve(4 * sums.capacity() * size_of::<Term>())?;
            }
            for (j, (_, b)) in self.long.terms.iter().enumerate() {
                self.budget.spend(each)?;
                sums.entry(key(i, j)).or_default().add_product(a, b);
            }
        }
        self.budget.spend(sums.len() * log(sums.len()) as usize / 2)?;
        let mut sums: Vec<_> = sums.into_iter().filter(|sum| !sum.1.is_zero()).collect();
        sums.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        Ok(sums)
    }

    fn in_array(&self, rows: &[u64], columns: &[u64]) -> Result<Vec<(u64, Int)>, Stopped> {
        let mut sums = vec![Int::ZERO; (rows[0] + columns[0]) as usize + 1];
        let each = self.row_cost / self.long.len();
        for (row, (_, a)) in rows.iter().zip(&self.short.terms) {
            for (column, (_, b)) in columns.iter().zip(&self.long.terms) {
                self.budget.spend(each)?;
                sums[(row + column) as usize].add_product(a, b);
            }
        }
        Ok(descending(sums))
    }

    /// For coefficients so short that no sum can overflow an `i128`.
    fn in_words(&self, rows: &[u64], columns: &[u64]) -> Result<Vec<(u64, Int)>, Stopped> {
        let word = |term: &Term| term.1.to_i64().expect("the coefficient is short");
        let words: Vec<i64> = self.long.terms.iter().map(word).collect();
        let mut sums = vec![0i128; (rows[0] + columns[0]) as usize + 1];
        for (row, a) in rows.iter().zip(self.short.terms.iter().map(word)) {
            self.budget.spend(self.row_cost / 6 + 1)?;
            for (column, &b) in columns.iter().zip(&words) {
                sums[(row + column) as usize] += i128::from(a) * i128::from(b);
            }
        }
        Ok(descending(sums))
    }
}

fn descending<T: Zero + Into<Int>>(sums: Vec<T>) -> Vec<(u64, Int)> {
    let sums = sums.into_iter().enumerate().rev().filter(|sum| !sum.1.is_zero());
    sums.map(|(key, sum)| (key as u64, sum.into())).collect()
}

struct Division<'a> {
    divisor: &'a Poly,
    /// A multiple of every monomial of an exact quotient, since degrees add in each variable.
    bound: Monomial,
    budget: &'a Budget,
}

impl Division<'_> {
    /// The term of the quotient that cancels `leading`.
    fn step(&self, leading: &Term) -> Option<Term> {
        divide_term(leading, &self.divisor.terms[0]).filter(|term| term.0.divides(&self.bound))
    }

    fn in_array(&self, dividend: &Poly, packing: &Packing) -> Result<Option<Poly>, Stopped> {
        let keys = packing.keys(self.divisor);
        let mut rest = vec![Int::ZERO; packing.size as usize];
        for (m, c) in &dividend.terms {
            rest[packing.key(m) as usize] = c.clone();
        }
        let mut terms = Vec::new();
        while let Some(c) = rest.pop() {
            if c.is_zero() {
                continue;
            }
            let key = rest.len() as u64;
            let Some(term) = self.step(&(packing.monomial(key), c)) else { return Ok(None) };
            let negated = -&term.1;
            for (column, (_, d)) in keys.iter().zip(&self.divisor.terms).skip(1) {
                self.budget.spend(Int::product_cost(negated.words(), d.words()))?;
                rest[(key - keys[0] + column) as usize].add_product(&negated, d);
            }
            terms.push(term);
        }
        Ok(Some(Poly { terms }))
    }

    fn in_tree(&self, dividend: &Poly) -> Result<Option<Poly>, Stopped> {
        let mut rest: BTreeMap<Monomial, Int> = dividend.terms.iter().cloned().collect();
        let mut terms = Vec::new();
        while let Some(leading) = rest.pop_last() {
            if leading.1.is_zero() {
                continue;
            }
            let Some(term) = self.step(&leading) else { return Ok(None) };
            let negated = -&term.1;
            for (m, d) in &self.divisor.terms[1..] {
                self.budget.spend(12 + Int::product_cost(negated.words(), d.words()))?;
                rest.entry(m.mul(&term.0)).or_default().add_product(&negated, d);
            }
            terms.push(term);
        }
        Ok(Some(Poly { terms }))
    }
}

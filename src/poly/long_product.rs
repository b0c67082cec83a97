//! The product of sparse polynomials for the prover, which the checker need not trust.

use num_traits::Zero;

use super::packing::Packing;
use super::{Poly, planes};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// Below this many products of terms, nothing is gained.
const MIN_PRODUCTS: usize = 256;

impl Poly {
    /// As [`times`](Self::times), and quicker for operands that are long and nearly dense: those
    /// are multiplied as polynomials in one variable (Kronecker's substitution).
    pub fn long_times(&self, other: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let count = self.len().saturating_mul(other.len());
        if count < MIN_PRODUCTS || self.len().min(other.len()) < planes::MIN_LENGTH {
            return self.times(other, budget);
        }
        self.degree().checked_add(other.degree()).ok_or(Stopped::TooLarge)?;
        let bits = self.bits() + other.bits();
        Int::check_size(bits)?;
        // The plain product keeps short coefficients in words, and is hard to beat on them.
        let most = count / if bits < 112 { 256 } else { 4 };
        let packing = Packing::new(&self.envelope().mul(&other.envelope()));
        let Some(packing) = packing.filter(|packing| packing.size <= most as u64) else {
            return self.times(other, budget);
        };
        budget.reserve(packing.size as usize * size_of::<Int>())?;
        let dense = |poly: &Poly| {
            let keys = packing.keys(poly);
            let mut row = vec![Int::ZERO; keys[0] as usize + 1];
            keys.iter()
                .zip(&poly.terms)
                .for_each(|(&key, term)| row[key as usize] = term.1.clone());
            row
        };
        let Some(product) = planes::product(&dense(self), &dense(other), budget)? else {
            return self.times(other, budget);
        };
        budget.spend(4 * product.len())?;
        let terms = product.into_iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Ok(Poly { terms: terms.map(|(key, c)| (packing.monomial(key as u64), c)).collect() })
    }
}

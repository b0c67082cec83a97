//! Monomials as machine words (Kronecker's substitution).
//!
//! Within given degree bounds, exponents are the digits of a mixed-radix number. Such keys compare
//! as their monomials do, and the key of a product is the sum of the keys.

use super::{Monomial, Poly, Var};

pub(super) struct Packing {
    /// Ascending variables, each with the value of its digit's place.
    places: Vec<(Var, u64)>,
    /// Above every key.
    pub size: u64,
}

impl Packing {
    /// A packing for the divisors of `bound`, if their keys fit a word.
    pub fn new(bound: &Monomial) -> Option<Packing> {
        let mut size = 1u64;
        let mut places = Vec::with_capacity(bound.powers().len());
        for (var, degree) in bound.powers().rev() {
            places.push((var, size));
            size = size.checked_mul(u64::from(degree) + 1)?;
        }
        places.reverse();
        Some(Packing { places, size })
    }

    pub fn key(&self, monomial: &Monomial) -> u64 {
        let mut places = self.places.iter();
        let digit = |(var, exponent)| {
            let place = places.find(|place| place.0 == var).expect("the monomial is in bounds");
            place.1 * u64::from(exponent)
        };
        monomial.powers().map(digit).sum()
    }

    pub fn keys(&self, poly: &Poly) -> Vec<u64> {
        poly.terms.iter().map(|term| self.key(&term.0)).collect()
    }

    pub fn monomial(&self, mut key: u64) -> Monomial {
        let mut monomial = Monomial::one();
        for &(var, place) in &self.places {
            if key >= place {
                monomial.push(var, (key / place) as u32);
                key %= place;
            }
        }
        monomial
    }
}

impl Poly {
    /// The least common multiple of the monomials.
    pub(super) fn envelope(&self) -> Monomial {
        Monomial::from_powers(self.degrees())
    }
}

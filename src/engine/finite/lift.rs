//! From residues to integers and fractions.

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::num::Int;

use super::lanes::{Lanes, Modular, Ring};

/// A fraction is believed when it is this many bits shorter than the modulus.
const MARGIN: u64 = 48;

/// The integers of least magnitude that have given images.
pub struct Lift {
    pub values: Vec<Int>,
    pub modulus: Int,
}

impl Lift {
    pub fn new() -> Lift {
        Lift { values: Vec::new(), modulus: Int::ONE }
    }

    /// Takes in the images in one more ring. Those that are left out at the end are zero.
    pub fn add(&mut self, ring: &Ring, images: &[Lanes], budget: &Budget) -> Modular<()> {
        let modulus = ring.modulus();
        let cofactors = ring.primes.map(|prime| &modulus / Int::from(prime));
        let own = std::array::from_fn(|i| cofactors[i].residue(ring.primes[i].into()) as u32);
        let inverse = ring.invert(ring.mul(ring.image(&self.modulus), Lanes(own)))?;
        self.values.resize(self.values.len().max(images.len()), Int::ZERO);
        for (at, value) in self.values.iter_mut().enumerate() {
            budget.spend(60 + 3 * value.words())?;
            let image = images.get(at).copied().unwrap_or_default();
            let digits = ring.mul(ring.sub(image, ring.image(value)), inverse);
            if !digits.is_zero() {
                let mut digit = Int::ZERO;
                digits.0.iter().zip(&cofactors).for_each(|(&d, c)| digit.add_product(&d.into(), c));
                value.add_product(&digit.balanced(&modulus), &self.modulus);
            }
        }
        self.modulus *= modulus;
        Ok(())
    }

    /// Guesses the fractions that the values stand for, and gives their numerators over a common
    /// denominator.
    pub fn numerators(&self, budget: &Budget) -> Result<Option<Vec<Int>>, Stopped> {
        let times = |value: &Int, factor: &Int| {
            budget.spend(10 + 3 * Int::product_cost(value.words(), factor.words()))?;
            Ok::<_, Stopped>((value * factor).balanced(&self.modulus))
        };
        // A combination has nearly all of the denominator, and fails at once if it is too soon.
        let mut mixed = Int::ZERO;
        self.values.iter().zip(1_u32..).for_each(|(value, k)| mixed.add_product(value, &k.into()));
        let mut common = Int::ONE;
        for value in [&mixed].into_iter().chain(&self.values) {
            let Some(more) = self.denominator(&times(value, &common)?, budget)? else {
                return Ok(None);
            };
            common *= more;
            if common.bits() > self.modulus.bits() {
                return Ok(None);
            }
        }
        self.values.iter().map(|value| times(value, &common)).collect::<Result<_, _>>().map(Some)
    }

    /// Rational reconstruction that stops at the first large quotient (Monagan, 2004).
    fn denominator(&self, value: &Int, budget: &Budget) -> Result<Option<Int>, Stopped> {
        let (mut old, mut new) = ((self.modulus.clone(), Int::ZERO), (value.abs(), Int::ONE));
        while new.0.bits() + new.1.bits() + MARGIN > self.modulus.bits() {
            if new.0.is_zero() {
                return Ok(None);
            }
            budget.spend(15 + self.modulus.words() / 2)?;
            let (quotient, rest) = old.0.div_rem(&new.0);
            old.1.add_product(&quotient, &new.1);
            old = std::mem::replace(&mut new, (rest, old.1));
        }
        Ok(Some(new.1))
    }
}

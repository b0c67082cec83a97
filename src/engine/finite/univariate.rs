//! Polynomials in one variable modulo a ring's primes.

use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::UPoly;

use super::lanes::{Lanes, Modular, Ring, Setback};

/// Coefficients from the constant up. The last is not zero.
pub type Dense = Vec<Lanes>;

#[derive(Clone, Copy)]
pub struct Polynomials<'a> {
    pub ring: &'a Ring,
    pub budget: &'a Budget,
}

fn trim(mut poly: Vec<Lanes>) -> Dense {
    while poly.pop_if(|c| c.is_zero()).is_some() {}
    poly
}

impl Polynomials<'_> {
    pub fn image(self, poly: &UPoly) -> Result<Dense, Stopped> {
        self.budget.spend(poly.coefficients().iter().map(|c| 5 + 2 * c.words()).sum())?;
        Ok(trim(poly.coefficients().iter().map(|c| self.ring.image(c)).collect()))
    }

    pub fn derivative(self, poly: &[Lanes]) -> Dense {
        let term = |(k, &c): (usize, _)| self.ring.mul(c, self.ring.image(&Int::from(k as u64)));
        trim(poly.iter().enumerate().skip(1).map(term).collect())
    }

    /// `a + factor * b`.
    pub fn add_scaled(self, mut a: Dense, b: &[Lanes], factor: Lanes) -> Result<Dense, Stopped> {
        self.budget.spend(1 + b.len())?;
        a.resize(a.len().max(b.len()), Lanes::ZERO);
        a.iter_mut().zip(b).for_each(|(a, &b)| *a = self.ring.add(*a, self.ring.mul(b, factor)));
        Ok(trim(a))
    }

    /// The coefficient of degree `k` in a product.
    fn convolve(self, a: &[Lanes], b: &[Lanes], k: usize) -> Result<Lanes, Stopped> {
        let (from, to) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
        if from >= to {
            return Ok(Lanes::ZERO);
        }
        self.budget.spend(2 + (to - from) / 8)?;
        Ok(self.ring.dot(a[from..to].iter().zip(b[k + 1 - to..=k - from].iter().rev())))
    }

    pub fn mul(self, a: &[Lanes], b: &[Lanes]) -> Result<Dense, Stopped> {
        let all = (0..(a.len() + b.len()).saturating_sub(1)).map(|k| self.convolve(a, b, k));
        all.collect::<Result<_, _>>().map(trim)
    }

    /// The quotient and the remainder.
    pub fn divide(self, a: &[Lanes], b: &[Lanes]) -> Modular<[Dense; 2]> {
        let inverse = self.ring.invert(*b.last().ok_or(Setback::Unlucky)?)?;
        let degree = b.len() - 1;
        let mut quotient = vec![Lanes::ZERO; a.len().saturating_sub(degree)];
        let left = |q: &[Lanes], k| self.convolve(q, b, k).map(|c| self.ring.sub(a[k], c));
        for k in (0..quotient.len()).rev() {
            quotient[k] = self.ring.mul(left(&quotient, k + degree)?, inverse);
        }
        let rest =
            (0..degree.min(a.len())).map(|k| left(&quotient, k)).collect::<Result<_, _>>()?;
        Ok([quotient, trim(rest)])
    }

    pub fn mul_mod(self, a: &[Lanes], b: &[Lanes], modulus: &[Lanes]) -> Modular<Dense> {
        self.divide(&self.mul(a, b)?, modulus).map(|[_, rest]| rest)
    }

    /// The monic greatest common divisor, and what `b` is multiplied by to give it modulo `a`.
    pub fn gcd(self, a: &[Lanes], b: &[Lanes]) -> Modular<[Dense; 2]> {
        let (mut old, mut new) = ([a.to_vec(), Vec::new()], [b.to_vec(), vec![Lanes::ONE]]);
        while !new[0].is_empty() {
            let [quotient, rest] = self.divide(&old[0], &new[0])?;
            let (product, [_, factor]) = (self.mul(&quotient, &new[1])?, old);
            let factor = self.add_scaled(factor, &product, self.ring.neg(Lanes::ONE))?;
            old = std::mem::replace(&mut new, [rest, factor]);
        }
        let inverse = self.ring.invert(*old[0].last().ok_or(Setback::Unlucky)?)?;
        Ok(old.map(|poly| poly.into_iter().map(|c| self.ring.mul(c, inverse)).collect()))
    }

    /// The monic polynomial of the shortest linear recurrence, by Berlekamp and Massey's method.
    pub fn recurrence(self, sequence: &[Lanes]) -> Modular<Dense> {
        let (mut current, mut previous) = (vec![Lanes::ONE], vec![Lanes::ONE]);
        let (mut length, mut inverse) = (0, Lanes::ONE);
        for k in 0..sequence.len() {
            previous.insert(0, Lanes::ZERO);
            let error = self.convolve(&current, sequence, k)?;
            if error.is_zero() {
                continue;
            }
            let factor = self.ring.neg(self.ring.mul(error, inverse));
            let next = self.add_scaled(current.clone(), &previous, factor)?;
            if 2 * length <= k {
                (length, inverse, previous) = (k + 1 - length, self.ring.invert(error)?, current);
            }
            current = next;
        }
        current.resize(length + 1, Lanes::ZERO);
        current.reverse();
        Ok(current)
    }

    /// The numerator over `recurrence` of the sum of `sequence[k] / t^(k + 1)`.
    pub fn numerator(self, sequence: &[Lanes], recurrence: &[Lanes]) -> Result<Dense, Stopped> {
        self.budget.spend(recurrence.len().pow(2) / 16)?;
        let coefficient = |k| self.ring.dot(recurrence[k..].iter().zip(sequence));
        Ok(trim((1..recurrence.len()).map(coefficient).collect()))
    }
}

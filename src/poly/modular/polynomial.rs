//! Dense polynomials in one variable over a prime field.

use super::Field;
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::UPoly;

/// Coefficients from the constant up. The last is never zero.
pub type Residues = Vec<u64>;

/// The polynomials over a field.
#[derive(Clone, Copy)]
pub struct Ring<'a> {
    pub field: Field,
    pub budget: &'a Budget,
}

impl Ring<'_> {
    pub fn trim(mut poly: Vec<u64>) -> Residues {
        while poly.pop_if(|c| *c == 0).is_some() {}
        poly
    }

    pub fn image(&self, poly: &UPoly) -> Result<Residues, Stopped> {
        self.budget.spend(poly.coefficients().iter().map(Int::words).sum())?;
        Ok(Ring::trim(poly.coefficients().iter().map(|c| self.field.image(c)).collect()))
    }

    /// The preimage with the smallest coefficients.
    pub fn lift(&self, poly: &[u64]) -> UPoly {
        UPoly::new(poly.iter().map(|&c| self.field.lift(c)).collect())
    }

    pub fn scale(&self, mut poly: Residues, factor: u64) -> Residues {
        poly.iter_mut().for_each(|c| *c = self.field.mul(*c, factor));
        poly
    }

    pub fn monic(&self, poly: Residues) -> Residues {
        let Some(&lead) = poly.last() else { return poly };
        self.scale(poly, self.field.invert(lead))
    }

    pub fn sub(&self, mut a: Residues, b: &[u64]) -> Residues {
        a.resize(a.len().max(b.len()), 0);
        a.iter_mut().zip(b).for_each(|(x, &y)| *x = self.field.sub(*x, y));
        Ring::trim(a)
    }

    pub fn derivative(&self, poly: &[u64]) -> Residues {
        let term = |(&c, i)| self.field.mul(c, self.field.word(i));
        Ring::trim(poly.iter().zip(0..).skip(1).map(term).collect())
    }

    /// The coefficient of `x^k` in `a * b`.
    #[inline]
    fn product_coefficient(&self, a: &[u64], b: &[u64], k: usize) -> u64 {
        let (from, to) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
        if from >= to { 0 } else { self.field.convolve(&a[from..to], &b[k + 1 - to..=k - from]) }
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Result<Residues, Stopped> {
        let mut product = vec![0; (a.len() + b.len()).saturating_sub(1)];
        for (k, c) in product.iter_mut().enumerate() {
            self.budget.spend(1 + a.len().min(b.len()) / 16)?;
            *c = self.product_coefficient(a, b, k);
        }
        Ok(Ring::trim(product))
    }

    /// The quotient and the remainder by the non-zero `b`.
    pub fn divide(&self, mut a: Residues, b: &[u64]) -> Result<[Residues; 2], Stopped> {
        let (field, degree) = (&self.field, b.len() - 1);
        if a.len() <= degree {
            return Ok([Vec::new(), a]);
        }
        let inverse = field.invert(b[degree]);
        let mut quotient = vec![0; a.len() - degree];
        for k in (0..a.len()).rev() {
            self.budget.spend(1 + quotient.len().min(degree) / 16)?;
            a[k] = field.sub(a[k], self.product_coefficient(&quotient, &b[..degree], k));
            if k >= degree {
                quotient[k - degree] = field.mul(a[k], inverse);
            }
        }
        a.truncate(degree);
        Ok([quotient, Ring::trim(a)])
    }

    pub fn mul_mod(&self, a: &[u64], b: &[u64], modulus: &[u64]) -> Result<Residues, Stopped> {
        let [_, remainder] = self.divide(self.mul(a, b)?, modulus)?;
        Ok(remainder)
    }

    pub fn pow_mod(&self, base: &[u64], power: u64, modulus: &[u64]) -> Result<Residues, Stopped> {
        let mut result = vec![self.field.one];
        for bit in (0..u64::BITS - power.leading_zeros()).rev() {
            result = self.mul_mod(&result, &result, modulus)?;
            if power >> bit & 1 == 1 {
                result = self.mul_mod(&result, base, modulus)?;
            }
        }
        Ok(result)
    }

    /// Replaces `a` by `l^k * a mod b`, where `l` leads the non-zero `b`, and gives `k`. This
    /// spares Euclid's algorithm an inversion at each step.
    pub fn pseudo_reduce(&self, a: &mut Residues, b: &[u64]) -> Result<u64, Stopped> {
        let (field, degree) = (&self.field, b.len() - 1);
        let (lead, mut power) = (b[degree], 0);
        while a.len() > degree {
            self.budget.spend(2 + a.len() / 4)?;
            let top = field.sub(0, a[a.len() - 1]);
            if a.len() == degree + 2 && degree > 0 {
                // The usual quotient has two terms, which one pass takes out together.
                let next = field.dot3([lead, top, 0], [a[degree], b[degree - 1], 0]);
                let weights = [field.mul(lead, lead), field.mul(top, lead), field.sub(0, next)];
                a.truncate(degree);
                let mut previous = 0;
                for (x, &y) in a.iter_mut().zip(b) {
                    *x = field.dot3(weights, [*x, previous, y]);
                    previous = y;
                }
                power += 2;
            } else {
                a.pop();
                let shift = a.len() - degree;
                let (low, high) = a.split_at_mut(shift);
                low.iter_mut().for_each(|x| *x = field.mul(*x, lead));
                for (x, &y) in high.iter_mut().zip(b) {
                    *x = field.dot3([lead, top, 0], [*x, y, 0]);
                }
                power += 1;
            }
            while a.pop_if(|c| *c == 0).is_some() {}
        }
        Ok(power)
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, mut a: Residues, mut b: Residues) -> Result<Residues, Stopped> {
        while b.len() > 1 {
            if a.len() > b.len() + 16 {
                [_, a] = self.divide(a, &b)?;
            }
            self.pseudo_reduce(&mut a, &b)?;
            std::mem::swap(&mut a, &mut b);
        }
        Ok(if b.is_empty() { self.monic(a) } else { vec![self.field.one] })
    }

    pub fn is_square_free(&self, poly: &[u64]) -> Result<bool, Stopped> {
        Ok(self.gcd(poly.to_vec(), self.derivative(poly))?.len() == 1)
    }

    /// The inverse of `a` modulo `modulus`, if they are coprime.
    pub fn invert_mod(&self, a: &[u64], modulus: &[u64]) -> Result<Option<Residues>, Stopped> {
        let [_, reduced] = self.divide(a.to_vec(), modulus)?;
        let (mut old, mut new) = ((modulus.to_vec(), Vec::new()), (reduced, vec![self.field.one]));
        while new.0.len() > 1 {
            let [quotient, remainder] = self.divide(old.0, &new.0)?;
            let cofactor = self.sub(old.1, &self.mul(&quotient, &new.1)?);
            old = std::mem::replace(&mut new, (remainder, cofactor));
        }
        Ok(new.0.first().map(|&unit| self.scale(new.1, self.field.invert(unit))))
    }
}

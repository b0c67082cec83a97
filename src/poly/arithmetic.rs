//! Sums and powers of sparse polynomials, and their operators.

use std::ops::{Add, Mul, Neg, Sub};

use num_traits::Zero;

use super::sparse::Term;
use super::{Monomial, Poly};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

impl Poly {
    /// The product with a constant.
    pub fn scale(&self, factor: &Int) -> Poly {
        self.map_coefficients(|c| c * factor)
    }

    /// This polynomial to the power `exponent`.
    pub fn pow(&self, exponent: u32, budget: &Budget) -> Result<Poly, Stopped> {
        if exponent == 0 || self.is_zero() {
            return Ok(if exponent == 0 { Poly::one() } else { Poly::zero() });
        }
        self.degree().checked_mul(exponent).ok_or(Stopped::TooLarge)?;
        if let [(monomial, coefficient)] = self.terms() {
            let power = Monomial::from_powers(monomial.powers().map(|(v, e)| (v, e * exponent)));
            return Ok(Poly::term(power, coefficient.power(exponent, budget)?));
        }
        // For sparse operands, repeated multiplication beats squaring (Fateman, 1974).
        (1..exponent).try_fold(self.clone(), |power, _| power.times(self, budget))
    }
}

/// Adds two descending runs of terms.
fn merge(left: impl Iterator<Item = Term>, right: impl Iterator<Item = Term>) -> Poly {
    let mut terms = Vec::with_capacity(left.size_hint().0 + right.size_hint().0);
    let mut right = right.peekable();
    for mut term in left {
        while let Some(other) = right.next_if(|other| other.0 >= term.0) {
            if other.0 == term.0 {
                term.1 += other.1;
                break;
            }
            terms.push(other);
        }
        if !term.1.is_zero() {
            terms.push(term);
        }
    }
    terms.extend(right);
    Poly { terms }
}

fn owned(poly: Poly) -> impl Iterator<Item = Term> {
    poly.terms.into_iter()
}

fn cloned(poly: &Poly) -> impl Iterator<Item = Term> {
    poly.terms.iter().cloned()
}

macro_rules! operators {
    ($Left:ty, $left:ident, $Right:ty, $right:ident) => {
        impl Add<$Right> for $Left {
            type Output = Poly;

            fn add(self, other: $Right) -> Poly {
                merge($left(self), $right(other))
            }
        }

        impl Sub<$Right> for $Left {
            type Output = Poly;

            fn sub(self, other: $Right) -> Poly {
                merge($left(self), $right(other).map(|(m, c)| (m, -c)))
            }
        }

        /// For small operands: [`Poly::times`] is the product that keeps to limits.
        impl Mul<$Right> for $Left {
            type Output = Poly;

            fn mul(self, other: $Right) -> Poly {
                self.times(&other, &Budget::unlimited()).expect("the operands are small")
            }
        }
    };
}

operators!(Poly, owned, Poly, owned);
operators!(Poly, owned, &Poly, cloned);
operators!(&Poly, cloned, Poly, owned);
operators!(&Poly, cloned, &Poly, cloned);

impl Neg for Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        Poly { terms: owned(self).map(|(m, c)| (m, -c)).collect() }
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        -self.clone()
    }
}

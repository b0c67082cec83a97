//! Polynomials for tests: seeded random ones, and ones written out.

use super::{Monomial, Poly, UPoly, Var};
use crate::num::{Int, Rng};

/// A number of at most `bits` bits and either sign.
pub fn integer(rng: &mut Rng, bits: u64) -> Int {
    let words = bits.div_ceil(64);
    let long = (0..words).fold(Int::ZERO, |n, _| (n << 64u32) + Int::from(rng.next_u64()));
    let magnitude = long >> (64 * words - bits);
    if rng.below(2) == 0 { magnitude } else { -magnitude }
}

/// A polynomial that is not constant, of at most `degree` in each of the first `vars` variables.
pub fn random(rng: &mut Rng, vars: usize, degree: usize, terms: usize, bits: u64) -> Poly {
    loop {
        let poly = Poly::from_terms((0..terms).map(|_| {
            let powers = (0..vars).map(|i| (Var::new(i), rng.below(degree + 1) as u32));
            (Monomial::from_powers(powers), integer(rng, bits))
        }));
        if !poly.is_constant() {
            return poly;
        }
    }
}

/// Reads a sum such as `3 x^2 y - z + 1`. The variables are `x`, `y`, `z` and `w`, in that order.
pub fn poly(text: &str) -> Poly {
    let factor = |word: &str| match "xyzw".find(&word[..1]) {
        Some(index) => {
            let exponent = word.get(2..).map_or(1, |digits| digits.parse().unwrap());
            Poly::term(Monomial::power(Var::new(index), exponent), Int::ONE)
        }
        None => Poly::constant(word.parse().unwrap()),
    };
    let term = |term: &str| term.split_whitespace().fold(Poly::one(), |p, word| p * factor(word));
    text.replace("- ", "+ -1 ").split('+').map(term).sum()
}

/// As [`poly`], in one variable.
pub fn dense(text: &str) -> UPoly {
    UPoly::from_poly(&poly(text)).unwrap()
}

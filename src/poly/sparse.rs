//! Sparse polynomials with integer coefficients, and the ways to take one apart.
//!
//! Terms are in strictly descending order of monomial and no coefficient is zero, so equal
//! polynomials are equal as values.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Monomial, Var};
use crate::num::Int;

pub(super) type Term = (Monomial, Int);

/// A polynomial over the integers in any number of variables.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(test), derive(Debug))]
pub struct Poly {
    pub(super) terms: Vec<Term>,
}

impl Poly {
    /// The polynomial with no terms.
    pub fn zero() -> Poly {
        Poly::default()
    }

    /// The constant 1.
    pub fn one() -> Poly {
        Poly::constant(Int::ONE)
    }

    /// A constant.
    pub fn constant(value: Int) -> Poly {
        Poly::term(Monomial::one(), value)
    }

    /// One variable.
    pub fn var(var: Var) -> Poly {
        Poly::term(Monomial::var(var), Int::ONE)
    }

    /// `coefficient * monomial`.
    pub fn term(monomial: Monomial, coefficient: Int) -> Poly {
        Poly { terms: if coefficient.is_zero() { vec![] } else { vec![(monomial, coefficient)] } }
    }

    /// The sum of `terms`, which may repeat monomials and come in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Int)>) -> Poly {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 += &next.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        Poly { terms }
    }

    /// The terms, leading term first.
    #[inline]
    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.terms
    }

    /// The number of terms.
    #[allow(clippy::len_without_is_empty, reason = "the empty polynomial is called zero")]
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether there are no variables.
    pub fn is_constant(&self) -> bool {
        self.terms.first().is_none_or(|term| term.0.is_one())
    }

    /// The value, if there are no variables.
    pub fn as_constant(&self) -> Option<Int> {
        self.is_constant().then(|| self.constant_term())
    }

    /// The value where every variable is zero.
    pub fn constant_term(&self) -> Int {
        self.terms.last().filter(|term| term.0.is_one()).map_or(Int::ZERO, |term| term.1.clone())
    }

    /// The coefficient of the greatest monomial; zero for the zero polynomial.
    pub fn leading_coefficient(&self) -> &Int {
        static ZERO: Int = Int::ZERO;
        self.terms.first().map_or(&ZERO, |term| &term.1)
    }

    /// The variables that occur, in ascending order.
    pub fn vars(&self) -> Vec<Var> {
        self.degrees().into_iter().map(|(var, _)| var).collect()
    }

    /// The variables that occur, in ascending order, each with its highest exponent.
    pub fn degrees(&self) -> Vec<(Var, u32)> {
        const FEW: usize = 8;
        let mut degrees: Vec<(Var, u32)> = Vec::new();
        for (var, exponent) in self.terms.iter().flat_map(|term| term.0.powers()) {
            match degrees.iter_mut().take(FEW).find(|known| known.0 == var) {
                Some(known) => known.1 = known.1.max(exponent),
                None => degrees.push((var, exponent)),
            }
        }
        degrees.sort_unstable_by_key(|&(var, exponent)| (var, !exponent));
        degrees.dedup_by_key(|power| power.0);
        degrees
    }

    /// The total degree; 0 for a constant.
    pub fn degree(&self) -> u32 {
        self.terms.iter().map(|term| term.0.degree()).max().unwrap_or(0)
    }

    /// The highest exponent of `var`.
    pub fn degree_in(&self, var: Var) -> u32 {
        self.terms.iter().map(|term| term.0.degree_in(var)).max().unwrap_or(0)
    }

    /// The length in bits of the longest coefficient.
    pub fn bits(&self) -> u64 {
        self.terms.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// The ticks that one pass over the terms takes.
    pub fn weight(&self) -> usize {
        self.terms.iter().map(|term| 1 + term.1.words()).sum()
    }

    /// The coefficient of each power of `var`, from the 0th to the highest.
    pub fn coefficients_in(&self, var: Var) -> Vec<Poly> {
        let mut coefficients = vec![Poly::zero(); self.degree_in(var) as usize + 1];
        for (m, c) in &self.terms {
            coefficients[m.degree_in(var) as usize].terms.push((m.without(var), c.clone()));
        }
        coefficients
    }

    /// The non-zero coefficients of the powers of `var`, each after its exponent, highest first.
    pub fn layers(&self, var: Var) -> Vec<(u32, Poly)> {
        let mut layers: Vec<(u32, Poly)> = Vec::new();
        for (m, c) in &self.terms {
            let exponent = m.degree_in(var);
            let at = layers.partition_point(|layer| layer.0 > exponent);
            if layers.get(at).is_none_or(|layer| layer.0 != exponent) {
                layers.insert(at, (exponent, Poly::zero()));
            }
            layers[at].1.terms.push((m.without(var), c.clone()));
        }
        layers
    }

    /// The partial derivative.
    pub fn derivative(&self, var: Var) -> Poly {
        let once = Monomial::var(var);
        let lower = |(m, c): &Term| Some((m.divide(&once)?, c * Int::from(m.degree_in(var))));
        Poly { terms: self.terms.iter().filter_map(lower).collect() }
    }

    /// The greatest common divisor of the coefficients, which is never negative.
    pub fn content(&self) -> Int {
        content(self.terms.iter().map(|term| &term.1))
    }

    /// `(c, p)` with `self = c * p`, where `p` has content 1 and a positive leading coefficient.
    /// Zero gives `(0, 0)`.
    pub fn primitive(&self) -> (Int, Poly) {
        let content = self.content();
        let unit = if self.leading_coefficient().is_negative() { -content } else { content };
        let part = if unit.is_one() { self.clone() } else { self.map_coefficients(|c| c / &unit) };
        (unit, part)
    }

    /// Replaces each coefficient by its image.
    pub fn map_coefficients(&self, image: impl Fn(&Int) -> Int) -> Poly {
        let mut terms: Vec<Term> = self.terms.iter().map(|(m, c)| (m.clone(), image(c))).collect();
        terms.retain(|term| !term.1.is_zero());
        Poly { terms }
    }
}

/// The gcd of `numbers`. Starting from the shortest keeps every step cheap.
pub(super) fn content<'a>(numbers: impl Iterator<Item = &'a Int> + Clone) -> Int {
    let shortest = numbers.clone().filter(|n| !n.is_zero()).min_by_key(|n| n.bits());
    let mut content = shortest.map_or(Int::ZERO, Int::abs);
    for number in numbers {
        if content.is_one() {
            break;
        }
        content = content.gcd(number);
    }
    content
}

//! Polynomials by their degrees: what occurs, and building or cutting one by powers of a variable.

use super::{Monomial, Poly, Var};

impl Poly {
    /// The sum of `coefficients[i] * var^i`.
    pub fn from_coefficients(var: Var, coefficients: impl AsRef<[Poly]>) -> Poly {
        let terms = coefficients.as_ref().iter().enumerate().rev().flat_map(|(i, coefficient)| {
            let power = Monomial::power(var, i as u32);
            coefficient.terms.iter().map(move |(m, c)| (m.mul(&power), c.clone()))
        });
        Poly::from_terms(terms)
    }

    /// The coefficient of `var^exponent`.
    pub fn coefficient_in(&self, var: Var, exponent: u32) -> Poly {
        let terms = self.terms.iter().filter(|term| term.0.degree_in(var) == exponent);
        Poly { terms: terms.map(|(m, c)| (m.without(var), c.clone())).collect() }
    }

    /// The coefficient of the highest power of `var`.
    pub fn leading_coefficient_in(&self, var: Var) -> Poly {
        self.coefficient_in(var, self.degree_in(var))
    }

    /// Whether `var` occurs.
    pub fn contains(&self, var: Var) -> bool {
        self.terms.iter().any(|term| term.0.degree_in(var) > 0)
    }

    /// Whether the total degree is at most 1.
    pub fn is_linear(&self) -> bool {
        self.terms.iter().all(|term| term.0.degree() <= 1)
    }

    /// The terms of at most this degree in `var`.
    pub fn reductum(&self, var: Var, degree: u32) -> Poly {
        let terms = self.terms.iter().filter(|term| term.0.degree_in(var) <= degree);
        Poly { terms: terms.cloned().collect() }
    }
}

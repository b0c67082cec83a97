//! Lifting the factors of an image to several variables (Wang, 1978).
//!
//! The factors of the leading coefficient are shared out first, by the primes in their values. With
//! the leading coefficients right the lifting stays within the integers. It moves the image to the
//! origin and then goes up by total degree in the other variables, for one factor at a time.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::multivariate::Image;
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::modular::{Residues, Ring, large_fields};
use crate::poly::{Monomial, Poly, UPoly, Var};

pub struct Lifting<'a> {
    var: Var,
    image: &'a Image,
    /// The integer part of the leading coefficient.
    unit: &'a Int,
    /// The rest of the leading coefficient of each factor.
    leads: Vec<Poly>,
    budget: &'a Budget,
}

impl<'a> Lifting<'a> {
    /// Fails if the image does not tell the factors of the leading coefficient apart.
    pub fn new(
        var: Var,
        image: &'a Image,
        (unit, lead): &'a (Int, Vec<(Poly, u32)>),
        budget: &'a Budget,
    ) -> Result<Option<Lifting<'a>>, Stopped> {
        let mut values = Vec::new();
        for (factor, _) in lead {
            values.push(image.anchor.apply(factor, budget)?.constant_term().abs());
        }
        let mut leads = vec![Poly::one(); image.factors.len()];
        for (i, (factor, multiplicity)) in lead.iter().enumerate() {
            budget.spend(20 * values.len())?;
            let others = values[..i].iter().chain(&values[i + 1..]).chain([unit, &image.content]);
            let mark = others.fold(values[i].clone(), coprime_part);
            if mark.is_one() {
                return Ok(None);
            }
            let mut shared = 0;
            for (lead, part) in leads.iter_mut().zip(&image.factors) {
                let mut rest = part.leading_coefficient().clone();
                while let Some(quotient) = rest.divide_exact(&mark) {
                    (*lead, rest, shared) = (lead.times(factor, budget)?, quotient, shared + 1);
                }
            }
            if shared != *multiplicity {
                return Ok(None);
            }
        }
        Ok(Some(Lifting { var, image, unit, leads, budget }))
    }

    /// Irreducible factors of `poly`, and whether what they leave is irreducible too.
    pub fn run(&self, poly: &Poly) -> Result<(Vec<Poly>, bool), Stopped> {
        let mut rest = self.shift(poly, Int::ONE)?;
        let mut found = Vec::new();
        for (part, lead) in self.image.factors.iter().zip(&self.leads).take(self.leads.len() - 1) {
            let lead = self.shift(lead, Int::ONE)?.scale(self.unit);
            let Some([factor, cofactor]) = self.lift(&rest, part, &lead)? else {
                return Ok((found, false));
            };
            found.push(self.shift(&factor, -Int::ONE)?.primitive().1);
            rest = cofactor.primitive().1;
        }
        Ok((found, true))
    }

    /// Adds `direction` times its value to each variable.
    fn shift(&self, poly: &Poly, direction: Int) -> Result<Poly, Stopped> {
        let mut shifted = poly.clone();
        for (var, value) in self.image.anchor.0.iter().filter(|pair| !pair.1.is_zero()) {
            let moved = Poly::var(*var) + Poly::constant(value.numer() * &direction);
            shifted = shifted.substitute(*var, &moved, &Poly::one(), self.budget)?;
        }
        Ok(shifted)
    }

    /// The parts of each total degree in the other variables.
    fn grades(&self, poly: &Poly) -> Vec<Poly> {
        let mut grades = Vec::new();
        for term in poly.terms() {
            let grade = (term.0.degree() - term.0.degree_in(self.var)) as usize;
            grades.resize(grades.len().max(grade + 1), Poly::zero());
            grades[grade].terms.push(term.clone());
        }
        grades
    }

    /// Splits a multiple of `poly` in two, the first with this `lead` and a multiple of `part` as
    /// its value at the origin.
    fn lift(&self, poly: &Poly, part: &UPoly, lead: &Poly) -> Result<Option<[Poly; 2]>, Stopped> {
        let (var, budget) = (self.var, self.budget);
        let poly = poly.scale(self.unit);
        let target = self.grades(&poly);
        let scale = lead.constant_term().divide_exact(part.leading_coefficient());
        let other_lead = poly.leading_coefficient_in(var).divide_exact(lead, budget)?;
        let (Some(scale), Some(other_lead)) = (scale, other_lead) else { return Ok(None) };
        let u = part.scale(&scale);
        let Some(v) = UPoly::from_poly(&target[0])?.divide_exact(&u, budget)? else {
            return Ok(None);
        };
        let start = |image: &UPoly, lead: &Poly| {
            let mut grades = self
                .grades(&lead.mul_term(&Monomial::power(var, image.degree() as u32), &Int::ONE));
            grades[0] = image.to_poly(var);
            grades
        };
        let mut factors = [start(&u, lead), start(&v, &other_lead)];
        // Gelfond's bound on the coefficients of a factor.
        let bits = poly.bits() + 2 * u64::from(poly.envelope().degree()) + self.unit.bits();
        let solver = Diophantine::new([u, v], bits, budget)?;
        for (grade, wanted) in target.iter().enumerate().skip(1) {
            let mut error = wanted.clone();
            for (i, left) in factors[0].iter().enumerate().take(grade + 1) {
                if let Some(right) = factors[1].get(grade - i) {
                    error -= left.times(right, budget)?;
                }
            }
            let Some(corrections) = solver.solve_all(&error, var)? else { return Ok(None) };
            for (factor, correction) in factors.iter_mut().zip(corrections) {
                if !correction.is_zero() {
                    factor.resize(factor.len().max(grade + 1), Poly::zero());
                    factor[grade] += correction;
                }
            }
            // Within this limit the product has no part of a higher grade than those compared.
            if factors[0].len() + factors[1].len() > target.len() + 1 {
                return Ok(None);
            }
        }
        Ok(Some(factors.map(|grades| grades.into_iter().sum())))
    }
}

/// The greatest divisor of `n` that is coprime to `other`.
fn coprime_part(mut n: Int, other: &Int) -> Int {
    let mut common = n.gcd(other);
    while !common.is_one() {
        n /= &common;
        common = n.gcd(&common);
    }
    n
}

/// Solves `s * v + t * u = e` over the integers, with `s` of lower degree than `u`, one digit at a
/// time in the base of a prime.
struct Diophantine<'a> {
    parts: [UPoly; 2],
    images: [Residues; 2],
    /// Of `v`, modulo `u`.
    inverse: Residues,
    /// No solution that is wanted has longer coefficients.
    bits: u64,
    ring: Ring<'a>,
}

impl<'a> Diophantine<'a> {
    fn new(parts: [UPoly; 2], bits: u64, budget: &'a Budget) -> Result<Self, Stopped> {
        for field in large_fields() {
            let ring = Ring { field, budget };
            let images = [ring.image(&parts[0])?, ring.image(&parts[1])?];
            if images[0].len() > parts[0].degree()
                && let Some(inverse) = ring.invert_mod(&images[1], &images[0])?
            {
                return Ok(Diophantine { parts, images, inverse, bits, ring });
            }
        }
        unreachable!("coprime polynomials stay so modulo most primes")
    }

    fn solve(&self, mut error: UPoly) -> Result<Option<[UPoly; 2]>, Stopped> {
        let (ring, [u, v]) = (&self.ring, &self.parts);
        let prime = Int::from(ring.field.prime);
        let (mut solution, mut place) = ([UPoly::default(), UPoly::default()], Int::ONE);
        while !error.is_zero() {
            if place.bits() > self.bits + 64 {
                return Ok(None);
            }
            let image = ring.image(&error)?;
            let s = ring.mul_mod(&image, &self.inverse, &self.images[0])?;
            let [t, _] =
                ring.divide(ring.sub(image, &ring.mul(&s, &self.images[1])?), &self.images[0])?;
            let (s, t) = (ring.lift(&s), ring.lift(&t));
            let explained = &s.times(v, ring.budget)? + &t.times(u, ring.budget)?;
            error = (&error - &explained).map_coefficients(|c| c / &prime);
            solution = [&solution[0] + &s.scale(&place), &solution[1] + &t.scale(&place)];
            place *= &prime;
        }
        Ok(Some(solution))
    }

    /// Solves for the coefficient of each monomial in the variables other than `var`.
    fn solve_all(&self, error: &Poly, var: Var) -> Result<Option<[Poly; 2]>, Stopped> {
        let mut rows: BTreeMap<Monomial, Vec<Int>> = BTreeMap::new();
        for (monomial, c) in error.terms() {
            let (row, at) =
                (rows.entry(monomial.without(var)).or_default(), monomial.degree_in(var) as usize);
            row.resize(row.len().max(at + 1), Int::ZERO);
            row[at] = c.clone();
        }
        let mut terms = [Vec::new(), Vec::new()];
        for (monomial, row) in rows {
            let Some(solution) = self.solve(UPoly::new(row))? else { return Ok(None) };
            for (terms, part) in terms.iter_mut().zip(solution) {
                terms.extend(part.to_poly(var).mul_term(&monomial, &Int::ONE).terms);
            }
        }
        Ok(Some(terms.map(Poly::from_terms)))
    }
}

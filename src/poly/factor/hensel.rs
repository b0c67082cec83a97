//! Quadratic Hensel lifting of a factorisation modulo a prime, down a balanced tree of products
//! (von zur Gathen and Gerhard, Modern Computer Algebra, algorithm 15.10).

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::modular::{Residues, Ring};
use crate::poly::{UPoly, planes};

/// The polynomials modulo an integer.
pub struct Modulo<'a> {
    pub modulus: Int,
    budget: &'a Budget,
}

impl Modulo<'_> {
    fn reduce(&self, poly: &UPoly) -> Result<UPoly, Stopped> {
        let words = self.modulus.words();
        let mut reduced = Vec::with_capacity(poly.degree() + 1);
        for c in poly.coefficients() {
            self.budget.spend(2 * Int::product_cost(words, c.words()))?;
            reduced.push(c.balanced(&self.modulus));
        }
        Ok(UPoly::new(reduced))
    }

    pub fn mul(&self, a: &UPoly, b: &UPoly) -> Result<UPoly, Stopped> {
        self.reduce(&a.times(b, self.budget)?)
    }

    /// The remainder by a monic polynomial.
    fn rem(&self, a: &UPoly, divisor: &UPoly) -> Result<UPoly, Stopped> {
        let tail = &divisor.coefficients()[..divisor.degree()];
        if planes::suits_division(tail, (a.degree() + 1).saturating_sub(tail.len())) {
            let digit = |top: Int| Some(top.balanced(&self.modulus));
            let parts = planes::divide(a.coefficients(), tail, digit, self.budget)?;
            let [_, rest] = parts.expect("every coefficient can be cancelled");
            return self.reduce(&UPoly::new(rest));
        }
        let words = self.modulus.words();
        let mut rest = a.coefficients().to_vec();
        while rest.len() > tail.len()
            && let Some(top) = rest.pop()
        {
            self.budget.spend((2 + tail.len()) * Int::product_cost(words, words))?;
            let (top, shift) = (-top.balanced(&self.modulus), rest.len() - tail.len());
            rest[shift..].iter_mut().zip(tail).for_each(|(sum, c)| sum.add_product(&top, c));
        }
        self.reduce(&UPoly::new(rest))
    }
}

/// A factorisation into two monic parts, each with its inverse modulo the other.
struct Pair {
    parts: [UPoly; 2],
    inverses: [UPoly; 2],
}

/// Lifts the monic coprime `factors` of `poly` to a power of the prime that has more than `bits`
/// bits. The prime does not divide the leading coefficient.
pub fn lift<'a>(
    poly: &UPoly,
    factors: &[Residues],
    bits: u64,
    ring: &Ring<'a>,
) -> Result<(Vec<UPoly>, Modulo<'a>), Stopped> {
    Int::check_size(bits)?;
    let (field, budget) = (&ring.field, ring.budget);
    let mut exponents = vec![(bits as f64 / (field.prime as f64).log2()) as u32 + 2];
    while let Some(&exponent @ 2..) = exponents.last() {
        exponents.push(exponent.div_ceil(2));
    }
    let power = |&exponent| Modulo { modulus: Int::from(field.prime).pow(exponent), budget };
    let mut ladder: Vec<Modulo> = exponents.iter().rev().map(power).collect();
    let lead = poly.leading_coefficient();
    let newton = |x: Int, rung: &Modulo| (&x * (Int::from(2) - lead * &x)).mod_floor(&rung.modulus);
    let inverse = ladder.iter().fold(field.lift(field.invert(field.image(lead))), newton);

    let mut lifted = Vec::new();
    let mut pending = vec![(ladder[ladder.len() - 1].reduce(&poly.scale(&inverse))?, factors)];
    while let Some((product, factors)) = pending.pop() {
        if factors.len() == 1 {
            lifted.push(product);
            continue;
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let mut pair = Pair::new(left, right, ring)?;
        for (i, rungs) in ladder.windows(2).enumerate() {
            pair.step(&product, &rungs[0].modulus, &rungs[1], i + 2 == ladder.len())?;
        }
        pending.extend(pair.parts.into_iter().zip([left, right]));
    }
    Ok((lifted, ladder.pop().expect("the ladder has a rung")))
}

impl Pair {
    fn new(left: &[Residues], right: &[Residues], ring: &Ring) -> Result<Pair, Stopped> {
        let product = |factors: &[Residues]| {
            factors.iter().try_fold(vec![ring.field.one], |product, f| ring.mul(&product, f))
        };
        let (g, h) = (product(left)?, product(right)?);
        let inverse = |a, b| Ok(ring.lift(&ring.invert_mod(a, b)?.expect("they are coprime")));
        Ok(Pair {
            inverses: [inverse(&g, &h)?, inverse(&h, &g)?],
            parts: [ring.lift(&g), ring.lift(&h)],
        })
    }

    /// From the modulus `old` to `new`, which divides its square. Every error is a multiple of
    /// `old`, so the corrections need only the other half of the digits.
    fn step(
        &mut self,
        product: &UPoly,
        old: &Int,
        new: &Modulo,
        is_last: bool,
    ) -> Result<(), Stopped> {
        let budget = new.budget;
        let half = Modulo { modulus: &new.modulus / old, budget };
        let digits = |error: UPoly| Ok(new.reduce(&error)?.map_coefficients(|c| c / old));
        let corrections = |pair: &Pair, error: &UPoly| {
            let solve = |i: usize| {
                let reduced =
                    half.rem(error, &pair.parts[i])?.times(&pair.inverses[1 - i], budget)?;
                Ok(half.rem(&reduced, &pair.parts[i])?.scale(old))
            };
            Ok([solve(0)?, solve(1)?])
        };
        let error = digits(product - &self.parts[0].times(&self.parts[1], budget)?)?;
        let [g, h] = corrections(self, &error)?;
        let parts = [&self.parts[0] + &g, &self.parts[1] + &h];
        if !is_last {
            let term = |i: usize| self.inverses[i].times(&parts[i], budget);
            let error = digits(&UPoly::one() - &(&term(0)? + &term(1)?))?;
            let [t, s] = corrections(self, &error)?;
            self.inverses = [&self.inverses[0] + &s, &self.inverses[1] + &t];
        }
        self.parts = parts;
        Ok(())
    }
}

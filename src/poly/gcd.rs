//! Greatest common divisors.
//!
//! One variable takes Brown's modular algorithm. With several, an image modulo a prime bounds the
//! degree of the divisor in each, which settles most cases. The rest go to the heuristic of Char,
//! Geddes and Gonnet (1989), and if its integers would be too long, to subresultants.

use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::dense::dense_length;
use super::modular::{Remainders, Residues, Ring, large_fields};
use super::{Monomial, Poly, UPoly, Var};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Rng};

/// The longest coefficients that the heuristic may make.
const HEURISTIC_BITS: u64 = 1 << 18;

impl UPoly {
    /// The primitive greatest common divisor, with a positive leading coefficient.
    pub fn gcd(&self, other: &UPoly, budget: &Budget) -> Result<UPoly, Stopped> {
        if self.is_zero() || other.is_zero() {
            return Ok((self + other).primitive().1);
        }
        let mut known = Remainders::new(self.degree().min(other.degree()) + 2);
        let mut lead = None;
        for field in large_fields() {
            let ring = Ring { field, budget };
            let (a, b) = (ring.image(self)?, ring.image(other)?);
            if a.len() <= self.degree() || b.len() <= other.degree() {
                continue;
            }
            let image = ring.gcd(a, b)?;
            if image.len() == 1 {
                break;
            } else if image.len() > known.values.len() {
                continue;
            } else if image.len() < known.values.len() {
                known = Remainders::new(image.len());
            }
            let lead = lead
                .get_or_insert_with(|| self.leading_coefficient().gcd(other.leading_coefficient()));
            let changed = known.add(&field, &ring.scale(image, field.image(lead)), budget)?;
            let is_short = |c: &Int| c.bits() + 16 < known.modulus.bits();
            if !changed || known.values.iter().all(is_short) {
                let candidate = UPoly::new(known.values.clone()).primitive().1;
                if other.divide_exact(&candidate, budget)?.is_some()
                    && self.divide_exact(&candidate, budget)?.is_some()
                {
                    return Ok(candidate);
                }
            }
        }
        Ok(UPoly::one())
    }
}

impl Poly {
    /// The greatest common divisor over the integers, with a positive leading coefficient.
    pub fn gcd(&self, other: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        budget.spend(4 * (self.weight() + other.weight()))?;
        if self.is_zero() || other.is_zero() {
            let sum = self + other;
            return Ok(if sum.leading_coefficient().is_negative() { -sum } else { sum });
        }
        let ((c, m, a), (d, n, b)) = (self.split_term(), other.split_term());
        Ok(gcd_of_parts(&a, &b, budget)?.mul_term(&m.gcd(&n), &c.gcd(&d)))
    }

    /// The primitive greatest common divisor of the coefficients in `var`.
    pub fn content_in(&self, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        gcd_of_all(self.layers(var).into_iter().map(|layer| layer.1).collect(), budget)
    }

    /// `(c, m, p)` with `self = c * m * p`, where `p` is primitive and no variable divides it.
    pub(super) fn split_term(&self) -> (Int, Monomial, Poly) {
        let (unit, mut part) = self.primitive();
        let mut common = self.terms.last().map(|term| term.0.clone()).unwrap_or_default();
        for (monomial, _) in &self.terms {
            if common.is_one() {
                return (unit, common, part);
            }
            common = common.gcd(monomial);
        }
        for (monomial, _) in &mut part.terms {
            *monomial = monomial.divide(&common).expect("it divides every monomial");
        }
        (unit, common, part)
    }

    /// The image in `var` alone, where each other variable has a value that depends only on it.
    fn line_image(&self, var: Var, ring: &Ring) -> Result<Residues, Stopped> {
        let field = &ring.field;
        let mut image = vec![0; dense_length(self.degree_in(var))?];
        for (monomial, c) in &self.terms {
            ring.budget.spend(c.words() + 2 * monomial.powers().len())?;
            let others = monomial.powers().filter(|power| power.0 != var);
            let value = others.fold(field.image(c), |product, (other, exponent)| {
                let x = field.word(Rng::new(other.0.into()).next_u64());
                field.mul(product, field.pow(x, exponent.into()))
            });
            let sum = &mut image[monomial.degree_in(var) as usize];
            *sum = field.add(*sum, value);
        }
        Ok(image)
    }
}

/// The primitive greatest common divisor of non-zero polynomials.
fn gcd_of_all(mut polys: Vec<Poly>, budget: &Budget) -> Result<Poly, Stopped> {
    polys.sort_by_key(|poly| (poly.len(), poly.degree()));
    let mut divisor = Poly::zero();
    for poly in polys {
        divisor = divisor.gcd(&poly, budget)?;
        if divisor.is_constant() {
            break;
        }
    }
    Ok(divisor.primitive().1)
}

/// The operands are last parts of [`Poly::split_term`].
fn gcd_of_parts(a: &Poly, b: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
    let (a, b) = if (a.degree(), a.len()) <= (b.degree(), b.len()) { (a, b) } else { (b, a) };
    if a.is_constant() || a == b {
        return Ok(a.clone());
    }
    if a.is_linear() {
        return Ok(if b.divide_exact(a, budget)?.is_some() { a.clone() } else { Poly::one() });
    }
    let (mine, theirs) = (a.envelope(), b.envelope());
    let (shared, all) = (mine.gcd(&theirs), mine.lcm(&theirs));
    let Some((var, _)) = shared.powers().min_by_key(|power| power.1) else {
        return Ok(Poly::one());
    };
    if all.powers().len() == 1 {
        return Ok(UPoly::from_poly(a)?.gcd(&UPoly::from_poly(b)?, budget)?.to_poly(var));
    }
    let bound = degree_bound(a, b, var, budget)?;
    let lone = all.powers().map(|power| power.0).find(|&var| shared.degree_in(var) == 0);
    if let Some(absent) = if bound == 0 { Some(var) } else { lone } {
        let layers = a.layers(absent).into_iter().chain(b.layers(absent));
        return gcd_of_all(layers.map(|layer| layer.1).collect(), budget);
    }
    if bound == a.degree_in(var) && b.divide_exact(a, budget)?.is_some() {
        return Ok(a.clone());
    }
    match heuristic(a, b, var, &all, budget)? {
        Some(divisor) => Ok(divisor),
        None => by_subresultants(a, b, var, budget),
    }
}

/// At least the degree in `var` of any common divisor.
pub(super) fn degree_bound(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Result<u32, Stopped> {
    let ring = Ring { field: large_fields().next().expect("there are primes"), budget };
    let (f, g) = (a.line_image(var, &ring)?, b.line_image(var, &ring)?);
    if f.last() == Some(&0) || g.last() == Some(&0) {
        return Ok(f.len().min(g.len()) as u32 - 1);
    }
    Ok(ring.gcd(f, g)?.len() as u32 - 1)
}

/// Reads the divisor from the digits of the gcd at a large value of `var`. Since that value is more
/// than twice the height of an operand, a candidate that divides both is the greatest.
fn heuristic(
    a: &Poly,
    b: &Poly,
    var: Var,
    envelope: &Monomial,
    budget: &Budget,
) -> Result<Option<Poly>, Stopped> {
    let mut bits = a.bits().min(b.bits()) + 8;
    for _ in 0..3 {
        let grow = |size: u64, (_, degree): (Var, u32)| size.saturating_mul(u64::from(degree) + 1);
        let last = envelope.powers().map(|power| u64::from(power.1) + 1).max().unwrap_or(1);
        if envelope.powers().fold(bits, grow) / last > HEURISTIC_BITS {
            break;
        }
        let base = (Int::ONE << bits) + Int::from(2 * bits + 1);
        let value = Rational::int(base.clone());
        let at = |p: &Poly| Ok(p.specialize(|v| (v == var).then_some(&value), budget)?.0);
        let mut terms = Vec::new();
        for (monomial, mut rest) in at(a)?.gcd(&at(b)?, budget)?.terms {
            let mut exponent = 0;
            while !rest.is_zero() {
                budget.spend(4 * Int::product_cost(rest.words(), base.words()))?;
                let digit = rest.balanced(&base);
                rest = (rest - &digit) / &base;
                terms.push((monomial.mul(&Monomial::power(var, exponent)), digit));
                exponent += 1;
            }
        }
        let candidate = Poly::from_terms(terms).primitive().1;
        if a.divide_exact(&candidate, budget)?.is_some()
            && b.divide_exact(&candidate, budget)?.is_some()
        {
            return Ok(Some(candidate));
        }
        bits += bits / 2;
    }
    Ok(None)
}

pub(super) fn by_subresultants(
    a: &Poly,
    b: &Poly,
    var: Var,
    budget: &Budget,
) -> Result<Poly, Stopped> {
    let content = a.content_in(var, budget)?.gcd(&b.content_in(var, budget)?, budget)?;
    let chain = a.subresultants(b, var, budget)?;
    let lower = if a.degree_in(var) < b.degree_in(var) { a } else { b };
    let last = chain.iter().find(|poly| !poly.is_zero()).unwrap_or(lower);
    let part = last.divided_by(&last.content_in(var, budget)?, budget)?;
    part.primitive().1.times(&content, budget)
}

impl Monomial {
    /// The least common multiple.
    pub fn lcm(&self, other: &Monomial) -> Monomial {
        self.merge(other, u32::max)
    }

    /// The greatest common divisor.
    pub fn gcd(&self, other: &Monomial) -> Monomial {
        self.merge(other, u32::min)
    }
}

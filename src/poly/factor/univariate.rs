//! Factoring in one variable, by Zassenhaus's method.
//!
//! The degrees of the factors modulo a few primes limit those of the true factors (Musser, 1978),
//! which shows most irreducible polynomials to be so before anything is lifted.

use num_integer::Integer;
use num_traits::Zero;

use super::finite::{self, Block};
use super::hensel::{self, Modulo};
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::UPoly;
use crate::poly::modular::{Ring, small_fields};

impl UPoly {
    /// The irreducible factors that are not constant, with their multiplicities. Each is primitive
    /// and has a positive leading coefficient.
    pub fn factors(&self, budget: &Budget) -> Result<Vec<(UPoly, u32)>, Stopped> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.square_free(budget)? {
            factors.extend(part.split(budget)?.into_iter().map(|factor| (factor, multiplicity)));
        }
        Ok(factors)
    }

    /// Coprime square-free primitive parts with their multiplicities, by Yun's algorithm. The
    /// variable, if it is a factor, is a part by itself.
    pub fn square_free(&self, budget: &Budget) -> Result<Vec<(UPoly, u32)>, Stopped> {
        let words = self.bits() as usize / 64 + 1;
        budget.spend((4 + self.degree()) * 2 * Int::product_cost(words, words))?;
        let zeros = self.coefficients().iter().take_while(|c| c.is_zero()).count();
        let mut rest = UPoly::new(self.coefficients()[zeros..].to_vec()).primitive().1;
        let mut parts = Vec::new();
        if zeros > 0 {
            parts.push((UPoly::new(vec![Int::ZERO, Int::ONE]), zeros as u32));
        }
        let (mut slope, mut multiplicity) = (rest.derivative(), 0);
        while rest.degree() > 0 {
            let part = rest.gcd(&slope, budget)?;
            if part.degree() > 0 {
                (rest, slope) = (rest.divided_by(&part, budget)?, slope.divided_by(&part, budget)?);
                if multiplicity > 0 {
                    parts.push((part, multiplicity));
                }
            } else if multiplicity == 0 {
                parts.push((rest, 1));
                break;
            }
            slope = &slope - &rest.derivative();
            multiplicity += 1;
        }
        Ok(parts)
    }

    /// The irreducible factors of one of the [square-free parts](Self::square_free).
    pub fn split(self, budget: &Budget) -> Result<Vec<UPoly>, Stopped> {
        match self.coefficients() {
            [_, _] => Ok(vec![self]),
            [c, b, a] => {
                budget.spend(
                    8 * Int::product_cost(b.words().max(a.words()), b.words().max(c.words())),
                )?;
                let Some(root) = (b * b - ((a * c) << 2u32)).exact_sqrt() else {
                    return Ok(vec![self]);
                };
                Ok([b + &root, b - root]
                    .map(|c| UPoly::new(vec![c, a << 1u32]).primitive().1)
                    .into())
            }
            all if is_eisenstein(all.iter()) || is_eisenstein(all.iter().rev()) => Ok(vec![self]),
            _ => zassenhaus(self, budget),
        }
    }

    fn divided_by(&self, divisor: &UPoly, budget: &Budget) -> Result<UPoly, Stopped> {
        Ok(self.divide_exact(divisor, budget)?.expect("the division is exact"))
    }
}

/// Eisenstein's criterion for a primitive polynomial, with the primes below 20: one divides every
/// coefficient but the last, and its square does not divide the first.
fn is_eisenstein<'a>(coefficients: impl ExactSizeIterator<Item = &'a Int> + Clone) -> bool {
    [2, 3, 5, 7, 11, 13, 17, 19].into_iter().any(|prime| {
        let mut lower = coefficients.clone().take(coefficients.len() - 1).peekable();
        lower.peek().is_some_and(|first| first.residue(prime * prime) != 0)
            && lower.all(|c| c.residue(prime) == 0)
    })
}

fn zassenhaus(poly: UPoly, budget: &Budget) -> Result<Vec<UPoly>, Stopped> {
    let degree = poly.degree();
    let mut possible = vec![true; degree + 1];
    let mut best: Option<(usize, Ring, Vec<Block>)> = None;
    let mut idle = 0;
    // Long coefficients make lifting dear, and leave the work for one more prime as it is.
    let patience = 2 + ((poly.bits() as usize / 32).pow(2) / degree).min(12);
    for field in small_fields() {
        let ring = Ring { field, budget };
        let image = ring.image(&poly)?;
        if image.len() <= degree || !ring.is_square_free(&image)? {
            continue;
        }
        let blocks = finite::distinct_degrees(ring.monic(image), &ring)?;
        idle = if restrict(&mut possible, &blocks) { 0 } else { idle + 1 };
        if !possible[1..degree].contains(&true) {
            return Ok(vec![poly]);
        }
        let count = blocks.iter().map(Block::count).sum();
        if best.as_ref().is_none_or(|best| count < best.0) {
            best = Some((count, ring, blocks));
        }
        // The more subsets there would be to try, the more a better prime is worth.
        if best.as_ref().is_some_and(|best| idle >= patience + best.0.saturating_sub(10)) {
            break;
        }
    }
    let (_, ring, blocks) = best.expect("some prime keeps the polynomial square-free");
    let mut images = Vec::new();
    for block in blocks {
        images.extend(finite::split(block, &ring)?);
    }
    // Mignotte's bound on a factor of at most half the degree, scaled to the leading coefficient.
    let bits = poly.bits() + u64::from(degree.ilog2()) + degree as u64 / 2 + 8;
    let (lifted, modulo) = hensel::lift(&poly, &images, bits, &ring)?;
    Recombination { rest: poly, lifted, modulo, possible, budget }.run()
}

/// Strikes out the degrees that no product of the factors has, and tells whether there were any.
fn restrict(possible: &mut [bool], blocks: &[Block]) -> bool {
    let mut sums = vec![false; possible.len()];
    sums[0] = true;
    for degree in blocks.iter().flat_map(|block| std::iter::repeat_n(block.degree, block.count())) {
        (degree..sums.len()).rev().for_each(|i| sums[i] |= sums[i - degree]);
    }
    let struck = possible.iter_mut().zip(sums).filter(|(known, sum)| **known && !sum);
    struck.map(|(known, _)| *known = false).count() > 0
}

/// The search for the sets of modular factors whose products are true factors.
struct Recombination<'a> {
    rest: UPoly,
    lifted: Vec<UPoly>,
    modulo: Modulo<'a>,
    possible: Vec<bool>,
    budget: &'a Budget,
}

impl Recombination<'_> {
    fn run(mut self) -> Result<Vec<UPoly>, Stopped> {
        let mut factors = Vec::new();
        let mut subset = vec![0];
        while 2 * subset.len() <= self.lifted.len() {
            if let Some([factor, rest]) = self.try_subset(&subset)? {
                factors.push(factor);
                self.rest = rest;
                subset.iter().rev().for_each(|&i| drop(self.lifted.remove(i)));
                subset = (0..subset.len()).collect();
                continue;
            }
            let (size, slack) = (subset.len(), self.lifted.len() - subset.len());
            match (0..size).rfind(|&i| subset[i] < slack + i) {
                Some(i) => (i..size).rev().for_each(|j| subset[j] = subset[i] + 1 + j - i),
                None => subset = (0..=size).collect(),
            }
        }
        factors.push(self.rest);
        Ok(factors)
    }

    /// The factor that belongs to `subset` and its cofactor, if there is one.
    fn try_subset(&self, subset: &[usize]) -> Result<Option<[UPoly; 2]>, Stopped> {
        self.budget.spend(subset.len())?;
        let degree: usize = subset.iter().map(|&i| self.lifted[i].degree()).sum();
        if !self.possible[degree] {
            return Ok(None);
        }
        let is_lower = 2 * degree <= self.rest.degree();
        let chosen = self.lifted.iter().enumerate().filter(|f| subset.contains(&f.0) == is_lower);
        let chosen = chosen.map(|f| f.1);
        let (lead, modulus) = (self.rest.leading_coefficient(), &self.modulo.modulus);
        self.budget.spend(self.lifted.len() * (2 + 2 * modulus.words()))?;

        // The sum of the roots and their product are cheap to test.
        let trace: Int = chosen.clone().map(|f| f.coefficients()[f.degree() - 1].clone()).sum();
        let limit = self.rest.bits() + 2 * u64::from(self.rest.degree().ilog2()) + 2;
        if (trace * lead).balanced(modulus).bits() > limit {
            return Ok(None);
        }
        let constant = |product: Int, f: &UPoly| (product * &f.coefficients()[0]).balanced(modulus);
        self.budget
            .spend(3 * subset.len() * Int::product_cost(modulus.words(), modulus.words()))?;
        let constant = chosen.clone().fold(lead.clone(), constant);
        if !(lead * &self.rest.coefficients()[0]).is_multiple_of(&constant) {
            return Ok(None);
        }

        let mut product = UPoly::new(vec![lead.clone()]);
        for factor in chosen {
            product = self.modulo.mul(&product, factor)?;
        }
        let factor = product.primitive().1;
        let cofactor = self.rest.divide_exact(&factor, self.budget)?;
        Ok(cofactor.map(|cofactor| if is_lower { [factor, cofactor] } else { [cofactor, factor] }))
    }
}

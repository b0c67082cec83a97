//! The real roots of a polynomial in one variable, by Descartes' rule of signs and bisection
//! (Collins and Akritas, 1976).
//!
//! Up to a modest degree factoring comes first, so that each root has its minimal polynomial.

use std::cell::RefCell;
use std::sync::Arc;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::Algebraic;
use super::root::{Bracket, Root};
use super::rootless::is_rootless;
use super::unfactored::{dense_roots, is_sparse, sparse_roots};
use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Int, Rational, RationalExt, Sign};
use crate::poly::{MODEST_DEGREE, UPoly};

/// Distinct roots, ascending, each with its multiplicity.
pub(super) type Roots = Vec<(Algebraic, u32)>;

/// The machine words of polynomials that a thread remembers the roots of.
const MEMORY_WORDS: usize = 1 << 20;

#[derive(Default)]
struct Memory {
    roots: FxHashMap<UPoly, Roots>,
    words: usize,
}

thread_local!(static MEMORY: RefCell<Memory> = RefCell::default());

/// The distinct real roots, ascending. The zero polynomial has none.
pub fn real_roots(poly: &UPoly, budget: &Budget) -> Result<Vec<Algebraic>, Stopped> {
    Ok(roots_with_multiplicity(poly, budget)?.into_iter().map(|root| root.0).collect())
}

pub(super) fn roots_with_multiplicity(poly: &UPoly, budget: &Budget) -> Result<Roots, Stopped> {
    let words = poly.bits() as usize / 64 + 1;
    let is_lacunary = is_sparse(poly);
    let each = if is_lacunary { 1 } else { 4 * Int::product_cost(words, words) };
    budget.spend(10 + poly.degree() * each)?;
    match poly.coefficients() {
        [] | [_] => return Ok(Vec::new()),
        [b, a] => return Ok(vec![(Rational::new(-b, a.clone()).into(), 1)]),
        [_, _, _] => return quadratic_roots(poly, budget),
        _ => {}
    }
    let poly = poly.primitive().1;
    if let Some(roots) = MEMORY.with_borrow(|memory| memory.roots.get(&poly).cloned()) {
        return Ok(roots);
    }
    let roots =
        if is_lacunary { sparse_roots(&poly, budget)? } else { roots_of_parts(&poly, budget)? };
    MEMORY.with_borrow_mut(|memory| {
        if memory.words > MEMORY_WORDS {
            *memory = Memory::default();
        }
        memory.words += (poly.degree() + 1) * (words + 4) + 20 * roots.len();
        memory.roots.insert(poly, roots.clone());
    });
    Ok(roots)
}

fn roots_of_parts(poly: &UPoly, budget: &Budget) -> Result<Roots, Stopped> {
    let mut roots = Roots::new();
    for (part, multiplicity) in poly.square_free(budget)? {
        for root in simple_roots(part, budget)? {
            let at = position(&roots, &root, budget)?;
            roots.insert(at, (root, multiplicity));
        }
    }
    Ok(roots)
}

pub(super) fn position(roots: &Roots, new: &Algebraic, budget: &Budget) -> Result<usize, Stopped> {
    let mut at = roots.len();
    while at > 0 && roots[at - 1].0.compare(new, budget)?.is_gt() {
        at -= 1;
    }
    Ok(at)
}

/// The roots of a square-free part, in no order.
fn simple_roots(part: UPoly, budget: &Budget) -> Result<Vec<Algebraic>, Stopped> {
    let mut roots = Vec::new();
    if is_rootless(part.coefficients().iter().map(FloatInterval::from).collect(), budget)? {
        return Ok(roots);
    }
    if part.degree() > MODEST_DEGREE {
        return if is_sparse(&part) {
            real_roots(&part, budget)
        } else {
            dense_roots(part, MODEST_DEGREE, budget)
        };
    }
    for factor in part.split(budget)? {
        if factor.degree() <= 2 {
            roots.extend(real_roots(&factor, budget)?);
        } else {
            let brackets = isolate_irreducible(&factor, budget)?;
            roots.extend(numbers(factor, brackets, budget)?);
        }
    }
    Ok(roots)
}

/// The roots of an irreducible polynomial, from all their brackets in ascending order.
fn numbers(
    poly: UPoly,
    brackets: Vec<Bracket>,
    budget: &Budget,
) -> Result<Vec<Algebraic>, Stopped> {
    let (poly, count) = (Arc::new(poly), brackets.len());
    let number = |(index, bracket)| {
        let root = Root::new(poly.clone(), index, count, bracket);
        root.polish(budget)?;
        Ok(Algebraic::from_root(root))
    };
    brackets.into_iter().enumerate().map(number).collect()
}

fn quadratic_roots(poly: &UPoly, budget: &Budget) -> Result<Roots, Stopped> {
    let poly = poly.primitive().1;
    let [c, b, a] = poly.coefficients() else { unreachable!("the degree is 2") };
    let discriminant = b * b - ((a * c) << 2u32);
    let rational = |offset: &Int| Algebraic::from(Rational::new(offset - b, a << 1u32));
    if discriminant.is_negative() {
        return Ok(Vec::new());
    } else if discriminant.is_zero() {
        return Ok(vec![(rational(&Int::ZERO), 2)]);
    } else if let Some(root) = discriminant.exact_sqrt() {
        return Ok(vec![(rational(&-&root), 1), (rational(&root), 1)]);
    }
    // This form of the formula has no cancellation, so each root is within six roundings.
    let sum =
        -(b.approximate() + discriminant.approximate().sqrt().copysign(b.approximate())) / 2.0;
    let (x, y) = (sum / a.approximate(), c.approximate() / sum);
    let brackets = if poly.bits() < 400 && (x - y).abs() > 1e-12 * x.abs() {
        vec![Bracket::around(x.min(y), 16), Bracket::around(x.max(y), 16)]
    } else {
        isolate_irreducible(&poly, budget)?
    };
    Ok(numbers(poly, brackets, budget)?.into_iter().map(|root| (root, 1)).collect())
}

/// How bisection ended.
pub(super) enum Isolated {
    /// Ascending brackets for all the roots.
    All(Vec<Bracket>),
    /// A cut fell on this root.
    Hit(Rational),
}

/// `poly` is square-free, and zero is not a root.
pub(super) fn isolate(poly: &UPoly, budget: &Budget) -> Result<Isolated, Stopped> {
    let negative = match positive_roots(&poly.reflect(), budget)? {
        Isolated::All(brackets) => brackets,
        Isolated::Hit(root) => return Ok(Isolated::Hit(-root)),
    };
    let mut found = positive_roots(poly, budget)?;
    if let Isolated::All(brackets) = &mut found {
        brackets.splice(..0, negative.iter().rev().map(Bracket::neg));
    }
    Ok(found)
}

fn isolate_irreducible(poly: &UPoly, budget: &Budget) -> Result<Vec<Bracket>, Stopped> {
    let Isolated::All(brackets) = isolate(poly, budget)? else {
        unreachable!("no root is rational")
    };
    Ok(brackets)
}

fn variations<'a>(coefficients: impl IntoIterator<Item = &'a Int>) -> usize {
    let mut signs = coefficients.into_iter().map(Int::sign).filter(|&sign| sign != Sign::Zero);
    let mut last = signs.next().unwrap_or(Sign::Zero);
    signs.filter(|&sign| std::mem::replace(&mut last, sign) != sign).count()
}

/// Every positive root is below 2 to this power (Kioustelidis, 1986).
pub(super) fn root_bound(poly: &UPoly) -> i64 {
    let lead = poly.leading_coefficient();
    let opposed = poly.coefficients().iter().rev().zip(0..).filter(|c| c.0.sign() == -lead.sign());
    let exponent =
        |(c, gap): (&Int, i64)| (c.bits() as i64 - lead.bits() as i64 + gap).div_euclid(gap);
    1 + opposed.map(exponent).max().unwrap_or(0)
}

fn positive_roots(poly: &UPoly, budget: &Budget) -> Result<Isolated, Stopped> {
    let bound = root_bound(poly);
    let bracket = |index: Int, depth: i64| Bracket::dyadic(index, Int::ONE, bound - depth);
    match variations(poly.coefficients()) {
        0 => return Ok(Isolated::All(Vec::new())),
        1 => return Ok(Isolated::All(vec![bracket(Int::ZERO, 0)])),
        _ => {}
    }
    let degree = poly.degree() as i64;
    Int::check_size(poly.bits() + (bound * degree).unsigned_abs())?;
    budget.reserve((degree * degree * (bound.abs() + 1) / 4) as usize)?;
    let stretch = |(c, i): (&Int, i64)| c << (bound * i - (bound * degree).min(0));
    let unit: Vec<Int> = poly.coefficients().iter().zip(0..).map(stretch).collect();
    let mut brackets = Vec::new();
    // Each polynomial has in (0, 1) the roots that `poly` has in the bracket.
    let mut pending = vec![(unit, Int::ZERO, 0)];
    while let Some((mut left, index, depth)) = pending.pop() {
        match count_in_unit_interval(&left, budget)? {
            0 => continue,
            1 => {
                brackets.push(bracket(index, depth));
                continue;
            }
            _ => {}
        }
        left.iter_mut().rev().zip(0u64..).for_each(|(c, i)| *c <<= i);
        let twos = left.iter().filter_map(Int::trailing_zeros).min().unwrap_or(0);
        left.iter_mut().for_each(|c| *c >>= twos);
        let mut right = left.clone();
        for done in 0..right.len() {
            shift_pass(&mut right[done..], budget)?;
        }
        let middle = (&index << 1u32) + Int::ONE;
        if right[0].is_zero() {
            return Ok(Isolated::Hit(Rational::dyadic(middle, bound - depth - 1)));
        }
        pending.push((right, middle, depth + 1));
        pending.push((left, index << 1u32, depth + 1));
    }
    Ok(Isolated::All(brackets))
}

/// One pass of Horner's rule for `p(x + 1)`, which settles the lowest coefficient.
fn shift_pass(coefficients: &mut [Int], budget: &Budget) -> Result<(), Stopped> {
    budget.spend(coefficients.len() * (1 + coefficients[0].words() / 8))?;
    for i in (1..coefficients.len()).rev() {
        let (low, high) = coefficients.split_at_mut(i);
        low[i - 1] += &high[0];
    }
    Ok(())
}

/// The number of roots in (0, 1) if Descartes' rule shows it to be 0 or 1, and otherwise more.
fn count_in_unit_interval(coefficients: &[Int], budget: &Budget) -> Result<usize, Stopped> {
    let mut moved: Vec<Int> = coefficients.iter().rev().cloned().collect();
    for done in 0..moved.len() {
        shift_pass(&mut moved[done..], budget)?;
        if variations(&moved[..=done]) > 1 || variations(&moved[done..]) == 0 {
            break;
        }
    }
    Ok(variations(&moved))
}

//! The real roots of polynomials whose degree is too high for factoring to come first.
//!
//! A polynomial with few terms is monotone between the roots of its derivative, which has one term
//! fewer once the power of the variable is taken out (Rolle's theorem). Any other is bisected.

use std::sync::{Arc, OnceLock};

use num_integer::Integer;
use num_traits::Zero;

use super::Algebraic;
use super::isolate::{Isolated, Roots, isolate, position, root_bound, roots_with_multiplicity};
use super::minimal::Piece;
use super::root::{Bracket, Root};
use super::terms::Terms;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::{UPoly, is_lacunary};

/// The precision to try before the costlier test for zero.
const PATIENCE: i64 = 128;

/// What the roots of a polynomial that may be reducible have in common.
#[derive(Debug)]
pub(super) struct Unfactored {
    pub terms: Terms,
    /// Around the simple real roots, ascending and disjoint.
    pub brackets: Vec<Bracket>,
    pub pieces: OnceLock<Vec<Piece>>,
}

impl Unfactored {
    pub fn new(poly: &UPoly, brackets: Vec<Bracket>) -> Arc<Unfactored> {
        Arc::new(Unfactored { terms: Terms::new(poly), brackets, pieces: OnceLock::new() })
    }
}

pub(super) fn is_sparse(poly: &UPoly) -> bool {
    is_lacunary(poly.degree(), poly.coefficients().iter().filter(|c| !c.is_zero()).count())
}

/// The roots of a primitive polynomial with few terms and a positive leading coefficient.
pub(super) fn sparse_roots(poly: &UPoly, budget: &Budget) -> Result<Roots, Stopped> {
    budget.reserve(4 * size_of_val(poly.coefficients()))?;
    let is_negative = |root: &(Algebraic, u32)| root.0.sign() == Sign::Negative;
    if let zeros @ 1.. = poly.coefficients().iter().take_while(|c| c.is_zero()).count() {
        let rest = UPoly::new(poly.coefficients()[zeros..].to_vec());
        let mut roots = roots_with_multiplicity(&rest, budget)?;
        roots.insert(roots.partition_point(is_negative), (Algebraic::zero(), zeros as u32));
        return Ok(roots);
    }
    let mut turns = roots_with_multiplicity(&poly.derivative(), budget)?;
    if poly.coefficients()[1].sign() != Sign::Zero {
        // No bracket may hold zero.
        turns.insert(turns.partition_point(is_negative), (Algebraic::zero(), 0));
    }
    let terms = Terms::new(poly);
    let far = |poly: &UPoly| Bracket::dyadic(Int::ONE, Int::ZERO, root_bound(poly));
    let mut last = (Sign::Negative.pow(poly.degree() as u32), far(&poly.reflect()).neg());
    let mut found = Vec::new();
    for turn in turns.into_iter().map(Some).chain([None]) {
        let next = match &turn {
            Some((turn, _)) => sign_near(poly, &terms, turn, budget)?,
            None => (Sign::Positive, far(poly)),
        };
        if last.0 * next.0 == Sign::Negative {
            found.push(Found::Simple(last.1.gap_to(&next.1), last.0));
        } else if let (Sign::Zero, Some((turn, multiplicity))) = (next.0, turn) {
            found.push(Found::Known(turn, multiplicity + 1));
        }
        last = next;
    }
    numbers(poly.clone(), found, budget)
}

/// The real roots of a primitive square-free polynomial with a positive leading coefficient,
/// ascending. It is not factored, whatever its degree.
pub fn unfactored_roots(poly: &UPoly, budget: &Budget) -> Result<Vec<Algebraic>, Stopped> {
    let rest = poly.coefficients().strip_prefix(&[Int::ZERO]);
    let mut roots = Roots::from_iter(rest.map(|_| (Algebraic::zero(), 1)));
    for root in dense_roots(UPoly::new(rest.unwrap_or(poly.coefficients()).to_vec()), 2, budget)? {
        roots.insert(position(&roots, &root, budget)?, (root, 1));
    }
    Ok(roots.into_iter().map(|root| root.0).collect())
}

/// The roots of a square-free part, in no order. What is left at a `modest` degree is factored.
pub(super) fn dense_roots(
    mut part: UPoly,
    modest: usize,
    budget: &Budget,
) -> Result<Vec<Algebraic>, Stopped> {
    let mut roots = Vec::new();
    while part.degree() > modest {
        match isolate(&part, budget)? {
            Isolated::Hit(root) => {
                let root = Algebraic::from(root);
                part = part.divide_exact(&root.minimal_poly(), budget)?.expect("it is a root");
                roots.push(root);
            }
            Isolated::All(brackets) => {
                let above = (1..=brackets.len() as u32).rev();
                let simple = |(bracket, n)| Found::Simple(bracket, Sign::Negative.pow(n));
                let found = brackets.into_iter().zip(above).map(simple).collect();
                let rest = numbers(part, found, budget)?;
                roots.extend(rest.into_iter().map(|root| root.0));
                return Ok(roots);
            }
        }
    }
    roots.extend(super::real_roots(&part, budget)?);
    Ok(roots)
}

enum Found {
    /// With the sign of the polynomial below the root.
    Simple(Bracket, Sign),
    /// With its multiplicity.
    Known(Algebraic, u32),
}

/// `found` has all the real roots of `poly`, ascending.
fn numbers(poly: UPoly, found: Vec<Found>, budget: &Budget) -> Result<Roots, Stopped> {
    let bracket = |found: &Found| match found {
        Found::Simple(bracket, _) => Some(bracket.clone()),
        Found::Known(..) => None,
    };
    let shared = Unfactored::new(&poly, found.iter().filter_map(bracket).collect());
    let (poly, count) = (Arc::new(poly), found.len());
    let number = |(index, found)| match found {
        Found::Known(number, multiplicity) => Ok((number, multiplicity)),
        Found::Simple(bracket, below) => {
            let root =
                Root::new(poly.clone(), index, count, bracket).unfactored(shared.clone(), below);
            let rational = rational_value(&root, &shared.terms, budget)?;
            Ok((rational.map_or_else(|| Algebraic::from_root(root), Algebraic::from), 1))
        }
    };
    found.into_iter().enumerate().map(number).collect()
}

/// A rational root times the leading coefficient is an integer, so a narrow bracket leaves one
/// candidate.
fn rational_value(
    root: &Root,
    terms: &Terms,
    budget: &Budget,
) -> Result<Option<Rational>, Stopped> {
    let lead = root.poly.leading_coefficient();
    root.refine_relative(52, budget)?;
    let Bracket { low, high, scale } = root.refine_to(lead.bits() as i64 + 8, budget)?;
    let multiple = ((low * lead) >> scale) + Int::ONE;
    if &multiple << scale >= high * lead {
        return Ok(None);
    }
    let x = Rational::new(multiple, lead.clone());
    let divides = root.poly.coefficients()[0].is_multiple_of(x.numer());
    Ok((divides && terms.sign_at(&x, budget)? == Sign::Zero).then_some(x))
}

/// The sign of `poly`, which has these `terms`, at `x`. Unless it is zero, it holds all over the
/// bracket and at its ends.
pub(super) fn sign_near(
    poly: &UPoly,
    terms: &Terms,
    x: &Algebraic,
    budget: &Budget,
) -> Result<(Sign, Bracket), Stopped> {
    let mut precision = PATIENCE / 4;
    loop {
        let bracket = match x.as_root() {
            Some(root) => root.refine_to(precision, budget)?,
            None => {
                let value = x.bounds().0;
                let (low, rest) = (value.numer() << precision).div_mod_floor(value.denom());
                Bracket::dyadic(low, rest.min(Int::ONE), -precision)
            }
        };
        if let Some(sign) = terms.sign_over(&bracket, budget)? {
            return Ok((sign, bracket));
        }
        if precision == PATIENCE {
            let is_root = match x.as_root() {
                Some(root) => root.is_root_of(poly, budget)?,
                None => terms.sign_at(&x.bounds().0, budget)? == Sign::Zero,
            };
            if is_root {
                return Ok((Sign::Zero, bracket));
            }
        }
        precision *= 2;
        Int::check_size(precision as u64)?;
    }
}

impl Root {
    /// Whether `poly`, which is not zero, vanishes here. A common factor has no other root in the
    /// bracket, and has this one at most once.
    pub fn is_root_of(&self, poly: &UPoly, budget: &Budget) -> Result<bool, Stopped> {
        Terms::new(&self.poly.gcd(poly, budget)?).changes_sign(&self.bracket(), budget)
    }

    /// Whether this is the same number as `other`.
    pub fn equals(&self, other: &Root, budget: &Budget) -> Result<bool, Stopped> {
        if self.poly == other.poly {
            return Ok(self.index == other.index);
        } else if self.is_minimal() && other.is_minimal() {
            return Ok(false);
        }
        let (mine, theirs) = (self.bracket().bounds(), other.bracket().bounds());
        let (low, high) = (mine.0.max(theirs.0), mine.1.min(theirs.1));
        if low.compare(&high).is_ge() {
            return Ok(false);
        }
        let common = Terms::new(&self.poly.gcd(&other.poly, budget)?);
        Ok(common.sign_at(&low, budget)? != common.sign_at(&high, budget)?)
    }
}

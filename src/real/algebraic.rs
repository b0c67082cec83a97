//! Real algebraic numbers.
//!
//! An irrational number is a polynomial and its place among that polynomial's real roots. Up to a
//! modest degree the polynomial is the minimal one, so that equality needs no arithmetic. Above it,
//! two numbers that are close are compared through the gcd of their polynomials.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_traits::{Signed, Zero};

use super::root::Root;
use super::tower::Origin;
use crate::budget::{Budget, Stopped};
use crate::num::{Approximate, FloatInterval, Int, Rational, RationalExt, Sign};
use crate::poly::UPoly;

/// A real root of a polynomial with integer coefficients. Clones share their refinements.
#[derive(Clone, Debug)]
pub struct Algebraic(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Rational(Rational, FloatInterval),
    Root(Arc<Root>),
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Algebraic {
        let enclosure = FloatInterval::from(&value);
        Algebraic(Repr::Rational(value, enclosure))
    }
}

impl Algebraic {
    pub(super) fn from_root(root: Root) -> Algebraic {
        Algebraic(Repr::Root(Arc::new(root)))
    }

    pub(super) fn as_root(&self) -> Option<&Root> {
        if let Repr::Root(root) = &self.0 { Some(root) } else { None }
    }

    /// The same number, remembering where it came from.
    pub(super) fn with_origin(&self, origin: &Arc<Origin>) -> Algebraic {
        let Some(root) = self.as_root() else { return self.clone() };
        Algebraic::from_root(root.with_origin(origin.clone()))
    }

    /// The same number, with its minimal polynomial if a search of bounded length finds it.
    pub(super) fn factored(&self, budget: &Budget) -> Result<Algebraic, Stopped> {
        let found = self.as_root().map_or(Ok(None), |root| root.factored(budget))?;
        Ok(found.map_or_else(|| self.clone(), Algebraic::from_root))
    }

    /// Looks for the [minimal polynomial](Self::minimal_poly) now, and leaves time to print it.
    pub fn prepare_to_print(&self, budget: &Budget) {
        if let Some(root) = self.as_root() {
            root.search_in_time(budget);
        }
    }

    /// Zero.
    pub fn zero() -> Algebraic {
        Rational::zero().into()
    }

    /// The value, if it is rational.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Repr::Rational(value, _) = &self.0 { Some(value) } else { None }
    }

    /// The irreducible primitive polynomial with this root and a positive leading coefficient. Where
    /// factoring would take too long, which needs a degree above 256, it may be a multiple.
    pub fn minimal_poly(&self) -> UPoly {
        match &self.factored(&Budget::unlimited()).as_ref().unwrap_or(self).0 {
            Repr::Rational(value, _) => UPoly::new(vec![-value.numer(), value.denom().clone()]),
            Repr::Root(root) => UPoly::clone(&root.poly),
        }
    }

    /// The degree of the minimal polynomial. A result above 256 may be that of a multiple of it.
    pub fn degree(&self) -> usize {
        self.as_root().map_or(1, |root| root.poly.degree())
    }

    /// How many distinct real roots of [`minimal_poly`](Self::minimal_poly) are less than this one.
    pub fn root_index(&self, budget: &Budget) -> Result<usize, Stopped> {
        budget.spend(1)?;
        Ok(self.factored(budget)?.as_root().map_or(0, |root| root.index))
    }

    /// A rational number twice, or the ends of an open interval that holds this number and no other
    /// root of its minimal polynomial.
    pub fn bounds(&self) -> (Rational, Rational) {
        match &self.0 {
            Repr::Rational(value, _) => (value.clone(), value.clone()),
            Repr::Root(root) => root.bracket().bounds(),
        }
    }

    /// Floats on either side of the [`bounds`](Self::bounds).
    #[inline]
    pub fn enclosure(&self) -> FloatInterval {
        match &self.0 {
            Repr::Rational(_, enclosure) => *enclosure,
            Repr::Root(root) => root.enclosure(),
        }
    }

    /// Halves the distance between the bounds.
    pub fn refine(&self, budget: &Budget) -> Result<(), Stopped> {
        let Some(root) = self.as_root() else { return Ok(()) };
        root.refine_to(root.bracket().precision() + 1, budget).map(drop)
    }

    /// Brings the bounds within `2^-bits` of each other.
    pub fn refine_to(&self, bits: i64, budget: &Budget) -> Result<(), Stopped> {
        self.as_root().map_or(Ok(()), |root| root.refine_to(bits, budget).map(drop))
    }

    /// The sign.
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Repr::Rational(value, _) => value.sign(),
            Repr::Root(root) => root.sign(),
        }
    }

    /// The opposite number.
    pub fn neg(&self) -> Algebraic {
        match &self.0 {
            Repr::Rational(value, enclosure) => Algebraic(Repr::Rational(-value, -*enclosure)),
            Repr::Root(root) => Algebraic::from_root(root.neg()),
        }
    }

    /// The order of two numbers.
    pub fn compare(&self, other: &Algebraic, budget: &Budget) -> Result<Ordering, Stopped> {
        budget.spend(2)?;
        let (mine, theirs) = (self.enclosure(), other.enclosure());
        if mine.high < theirs.low || theirs.high < mine.low {
            return Ok(mine.low.total_cmp(&theirs.low));
        }
        match (&self.0, &other.0) {
            (Repr::Rational(a, _), Repr::Rational(b, _)) => Ok(a.compare(b)),
            (Repr::Root(a), Repr::Rational(b, _)) => a.compare_rational(b, budget),
            (Repr::Rational(a, _), Repr::Root(b)) => Ok(b.compare_rational(a, budget)?.reverse()),
            (Repr::Root(a), Repr::Root(b)) if a.poly == b.poly => Ok(a.index.cmp(&b.index)),
            (Repr::Root(a), Repr::Root(b)) if a.equals(b, budget)? => Ok(Ordering::Equal),
            (Repr::Root(a), Repr::Root(b)) => separate(a, b, budget),
        }
    }

    /// A float close to this number.
    pub fn to_f64(&self) -> f64 {
        if let Some(root) = self.as_root() {
            // Refining to the precision of a float is bounded work, and nothing can stop it.
            let _ = root.refine_relative(56, &Budget::unlimited());
        }
        self.bounds().0.to_f64()
    }

    /// The decimal expansion, cut off after `places` digits past the point.
    pub fn to_decimal(&self, places: u32, budget: &Budget) -> Result<String, Stopped> {
        let unit = Int::from(10).power(places, budget)?;
        let cut = |x: Rational| (x.numer() * &unit / x.denom()).abs();
        let mut bits = 4 * i64::from(places) + 8;
        let digits = loop {
            self.refine_to(bits, budget)?;
            let (low, high) = self.bounds();
            let digits = cut(low);
            if digits == cut(high) {
                break format!("{:0>width$}", digits.to_string(), width = places as usize + 1);
            }
            bits *= 2;
        };
        let (whole, fraction) = digits.split_at(digits.len() - places as usize);
        let sign = if self.sign() == Sign::Negative { "-" } else { "" };
        Ok(format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" }))
    }
}

/// Refines two different numbers until their brackets are disjoint.
fn separate(a: &Root, b: &Root, budget: &Budget) -> Result<Ordering, Stopped> {
    let (mut x, mut y) = (a.bracket(), b.bracket());
    let mut step = 4;
    loop {
        budget.spend(10 + x.low.words() + y.low.words())?;
        if x.is_below(&y) {
            return Ok(Ordering::Less);
        }
        if y.is_below(&x) {
            return Ok(Ordering::Greater);
        }
        let precision = x.precision().min(y.precision()) + step;
        (x, y) = (a.refine_to(precision, budget)?, b.refine_to(precision, budget)?);
        step *= 2;
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Algebraic) -> bool {
        match (&self.0, &other.0) {
            (Repr::Rational(a, _), Repr::Rational(b, _)) => {
                a.numer() == b.numer() && a.denom() == b.denom()
            }
            (Repr::Root(a), Repr::Root(b)) => {
                a.equals(b, &Budget::unlimited()).expect("nothing limits it")
            }
            _ => false,
        }
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Rational(value, _) => (value.numer(), value.denom()).hash(state),
            Repr::Root(root) => leading_digits(root).hash(state),
        }
    }
}

/// The floor of `2^24` times a root, which does not depend on the polynomial that it is given by.
fn leading_digits(root: &Root) -> Int {
    let mut precision = 32;
    loop {
        let bracket = root.refine_to(precision, &Budget::unlimited()).expect("nothing limits it");
        let floor = |end: &Int| (end << 24u32) >> bracket.scale;
        if floor(&bracket.low) == floor(&bracket.high) {
            return floor(&bracket.low);
        }
        precision *= 2;
    }
}

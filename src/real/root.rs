//! An irrational simple root of a polynomial, inside an interval that shrinks on demand.
//!
//! The polynomial has no other root in the interval or at its ends. Shrinking is
//! Abbott's quadratic interval refinement: a secant step picks one of `2^k` equal parts, and `k`
//! doubles while the pick is right.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_traits::Signed;
use num_traits::float::FloatCore;

use super::terms::Rough;
use super::tower::Origin;
use super::unfactored::Unfactored;
use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Int, Rational, RationalExt, Sign};
use crate::poly::UPoly;

/// The open interval from `low / 2^scale` to `high / 2^scale`.
#[derive(Clone, Debug)]
pub(super) struct Bracket {
    pub low: Int,
    pub high: Int,
    pub scale: u64,
}

impl Bracket {
    /// From `low * 2^exponent` to `(low + width) * 2^exponent`.
    pub fn dyadic(low: Int, width: Int, exponent: i64) -> Bracket {
        let (up, scale) = (exponent.max(0), (-exponent).max(0) as u64);
        Bracket { high: (&low + width) << up, low: low << up, scale }
    }

    /// The numbers within `ulps` units in the last place of a normal float.
    pub fn around(x: f64, ulps: i64) -> Bracket {
        let (mantissa, exponent, sign) = x.integer_decode();
        let low = mantissa as i64 * i64::from(sign) - ulps;
        Bracket::dyadic(low.into(), (2 * ulps).into(), exponent.into())
    }

    pub fn bounds(&self) -> (Rational, Rational) {
        let end = |n: &Int| Rational::dyadic(n.clone(), -(self.scale as i64));
        (end(&self.low), end(&self.high))
    }

    pub fn neg(&self) -> Bracket {
        Bracket { low: -&self.high, high: -&self.low, scale: self.scale }
    }

    /// From the upper end of this one to the lower end of `next`.
    pub fn gap_to(&self, next: &Bracket) -> Bracket {
        let scale = self.scale.max(next.scale);
        Bracket {
            low: &self.high << (scale - self.scale),
            high: &next.low << (scale - next.scale),
            scale,
        }
    }

    /// Whether all of it is below all of `other`.
    pub fn is_below(&self, other: &Bracket) -> bool {
        &self.high << other.scale <= &other.low << self.scale
    }

    fn contains(&self, inner: &Bracket) -> bool {
        &self.low << inner.scale <= &inner.low << self.scale
            && &inner.high << self.scale <= &self.high << inner.scale
    }

    /// The width is at most `2^-precision`.
    pub fn precision(&self) -> i64 {
        self.scale as i64 - (&self.high - &self.low - Int::ONE).bits() as i64
    }

    /// How many leading bits the ends have in common, roughly.
    fn accuracy(&self) -> i64 {
        self.low.bits().min(self.high.bits()) as i64 - (&self.high - &self.low).bits() as i64
    }

    fn enclosure(&self) -> FloatInterval {
        if self.scale < 900 && self.low.bits().max(self.high.bits()) < 900 {
            let unit = f64::from_bits((1023 - self.scale) << 52);
            let (low, high) = (FloatInterval::from(&self.low), FloatInterval::from(&self.high));
            return FloatInterval { low: low.low * unit, high: high.high * unit };
        }
        let (low, high) = self.bounds();
        FloatInterval { low: FloatInterval::from(&low).low, high: FloatInterval::from(&high).high }
    }
}

#[derive(Debug)]
pub(super) struct Root {
    /// Primitive, with a positive leading coefficient. Irreducible, unless it is `unfactored`.
    pub poly: Arc<UPoly>,
    /// How many distinct real roots of `poly` are less, and how many it has in all.
    pub index: usize,
    pub count: usize,
    pub origin: Option<Arc<Origin>>,
    pub unfactored: Option<Arc<Unfactored>>,
    /// The sign of the polynomial just below the root.
    below: Sign,
    /// Holds no other root, and does not hold zero.
    state: Mutex<(Bracket, FloatInterval)>,
}

impl Root {
    pub fn new(poly: Arc<UPoly>, index: usize, count: usize, bracket: Bracket) -> Root {
        // The sign changes at each root from here up.
        let below = Sign::Negative.pow((count - index) as u32);
        let enclosure = bracket.enclosure();
        let state = Mutex::new((bracket, enclosure));
        Root { poly, index, count, origin: None, unfactored: None, below, state }
    }

    /// For a polynomial that may be reducible, and whose other roots may be multiple.
    pub fn unfactored(self, shared: Arc<Unfactored>, below: Sign) -> Root {
        Root { unfactored: Some(shared), below, ..self }
    }

    /// Whether the polynomial is known to be irreducible.
    pub fn is_minimal(&self) -> bool {
        self.unfactored.is_none()
    }

    pub fn with_origin(&self, origin: Arc<Origin>) -> Root {
        let (poly, unfactored) = (self.poly.clone(), self.unfactored.clone());
        let state = Mutex::new(self.state().clone());
        Root { poly, origin: Some(origin), unfactored, state, ..*self }
    }

    pub fn neg(&self) -> Root {
        let poly = Arc::new(self.poly.reflect().primitive().1);
        let reflect = |shared: &Unfactored| {
            Unfactored::new(&poly, shared.brackets.iter().rev().map(Bracket::neg).collect())
        };
        let unfactored = self.unfactored.as_deref().map(reflect);
        let below = -self.below * Sign::Negative.pow(poly.degree() as u32);
        let index = self.count - 1 - self.index;
        Root { unfactored, below, ..Root::new(poly, index, self.count, self.bracket().neg()) }
    }

    fn state(&self) -> MutexGuard<'_, (Bracket, FloatInterval)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn bracket(&self) -> Bracket {
        self.state().0.clone()
    }

    pub fn enclosure(&self) -> FloatInterval {
        self.state().1
    }

    pub fn sign(&self) -> Sign {
        if self.state().0.low.is_negative() { Sign::Negative } else { Sign::Positive }
    }

    fn sign_at(&self, x: &Rational, budget: &Budget) -> Result<Sign, Stopped> {
        match &self.unfactored {
            Some(shared) => shared.terms.sign_at(x, budget),
            None => self.poly.sign_at(x, budget),
        }
    }

    /// The value at `x / 2^scale` to `bits` bits, times a positive factor that depends on `scale`.
    fn value(&self, x: &Int, scale: u64, bits: u64, budget: &Budget) -> Result<Rough, Stopped> {
        match &self.unfactored {
            Some(shared) => shared.terms.value(x, scale, bits, budget),
            None => self.poly.homogeneous_value(x, &(Int::ONE << scale), budget).map(Rough::from),
        }
    }

    pub fn compare_rational(&self, x: &Rational, budget: &Budget) -> Result<Ordering, Stopped> {
        let Bracket { low, high, scale } = self.bracket();
        let scaled = x.numer() << scale;
        budget.spend(10 + 2 * Int::product_cost(low.words(), x.denom().words()))?;
        let is_above = scaled <= low * x.denom()
            || (scaled < high * x.denom() && self.sign_at(x, budget)? == self.below);
        Ok(if is_above { Ordering::Greater } else { Ordering::Less })
    }

    /// Makes the bracket at most `2^-precision` wide.
    pub fn refine_to(&self, precision: i64, budget: &Budget) -> Result<Bracket, Stopped> {
        let mut bracket = self.bracket();
        if bracket.precision() >= precision {
            return Ok(bracket);
        }
        let mut bits = bracket.accuracy().min(precision - bracket.precision()).max(2) as u64;
        let end = |x: &Int| self.value(x, bracket.scale, bits, budget);
        let mut ends = [end(&bracket.low)?, end(&bracket.high)?];
        while let missing @ 1.. = precision - bracket.precision() {
            bits = bits.min(missing as u64);
            let (scale, width) = (bracket.scale + bits, &bracket.high - &bracket.low);
            let parts = Int::ONE << bits;
            let [left, right] = Rough::ratio(&ends, bits);
            let nearest = ((&left << (bits + 1)) / (left - right) + Int::ONE) >> 1;
            let guess = (&bracket.low << bits) + nearest.clamp(Int::ONE, parts - Int::ONE) * &width;
            // These values need only as many bits as the next step takes.
            let wanted = (2 * bits).min(missing as u64 - bits + 2);
            let at_guess = self.value(&guess, scale, wanted, budget)?;
            let is_above = at_guess.sign() == Some(self.below);
            let next = if is_above { &guess + width } else { &guess - width };
            let at_next = self.value(&next, scale, wanted, budget)?;
            let tried = [(&guess, &at_guess), (&next, &at_next)];
            if let Some((x, _)) = tried.iter().find(|pair| pair.1.sign() == Some(Sign::Zero)) {
                // The root of an unfactored polynomial is being refined to see if it is rational.
                let more = (precision - scale as i64).max(0) + 1;
                let low = (*x << more) - Int::ONE;
                bracket = Bracket::dyadic(low, 2.into(), -(scale as i64) - more);
                break;
            }
            if at_next.sign() == at_guess.sign() {
                bits = (bits / 2).max(1);
                continue;
            }
            (bracket, ends) = if is_above {
                (Bracket { low: guess, high: next, scale }, [at_guess, at_next])
            } else {
                (Bracket { low: next, high: guess, scale }, [at_next, at_guess])
            };
            bits *= 2;
        }
        let enclosure = bracket.enclosure();
        let mut state = self.state();
        if state.0.precision() < bracket.precision() {
            *state = (bracket.clone(), enclosure);
        }
        Ok(bracket)
    }

    /// Narrows the bracket until floating-point filters can use it. Newton's method guesses, and
    /// the signs on either side of the guess decide.
    pub fn polish(&self, budget: &Budget) -> Result<(), Stopped> {
        const ENOUGH: i64 = 36;
        if self.bracket().accuracy() >= ENOUGH {
            return Ok(());
        }
        budget.spend(50 + 20 * self.poly.degree())?;
        let outer = self.enclosure();
        let coefficients: Vec<_> =
            self.poly.coefficients().iter().map(FloatInterval::from).collect();
        let guess = newton(&coefficients, outer, self.below);
        let sign = |x: f64| {
            let horner = |sum, &c| sum * FloatInterval::point(x) + c;
            coefficients.iter().rev().fold(FloatInterval::point(0.0), horner).sign()
        };
        for ulps in [1 << 6, 1 << 14].into_iter().filter(|_| guess.is_normal()) {
            let bracket = Bracket::around(guess, ulps);
            let FloatInterval { low, high } = bracket.enclosure();
            // So short a bracket is its own enclosure.
            if bracket.scale < 900
                && bracket.low.bits().max(bracket.high.bits()) <= 53
                && (sign(low), sign(high)) == (Some(self.below), Some(-self.below))
                && self.bracket().contains(&bracket)
            {
                *self.state() = (bracket, FloatInterval { low, high });
                return Ok(());
            }
        }
        self.refine_relative(ENOUGH, budget).map(drop)
    }

    /// Refines until about the first `bits` bits of the root are known.
    pub fn refine_relative(&self, bits: i64, budget: &Budget) -> Result<Bracket, Stopped> {
        let mut bracket = self.bracket();
        while let missing @ 1.. = bits - bracket.accuracy() {
            bracket = self.refine_to(bracket.precision() + missing, budget)?;
        }
        Ok(bracket)
    }
}

/// A guess at the one root in `range`, by Newton's method with bisection as a safeguard.
fn newton(coefficients: &[FloatInterval], range: FloatInterval, sign_below: Sign) -> f64 {
    let FloatInterval { mut low, mut high } = range;
    let mut x = low.midpoint(high);
    for _ in 0..60 {
        let horner = |(value, slope), c: &FloatInterval| (value * x + c.low, slope * x + value);
        let (value, slope): (f64, f64) = coefficients.iter().rev().fold((0.0, 0.0), horner);
        let next = x - value / slope;
        if (next - x).abs() <= 1e-13 * x.abs() {
            return next;
        }
        *(if (value < 0.0) == (sign_below == Sign::Negative) { &mut low } else { &mut high }) = x;
        x = if low < next && next < high { next } else { low.midpoint(high) };
    }
    x
}

//! An irrational root of an irreducible polynomial, inside an interval that shrinks on demand.
//!
//! The polynomial has no rational root, so it is never zero at an end of the interval. Shrinking is
//! Abbott's quadratic interval refinement: a secant step picks one of `2^k` equal parts, and `k`
//! doubles while the pick is right.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_traits::Signed;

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
    pub fn bounds(&self) -> (Rational, Rational) {
        let end = |n: &Int| Rational::dyadic(n.clone(), -(self.scale as i64));
        (end(&self.low), end(&self.high))
    }

    pub fn neg(&self) -> Bracket {
        Bracket { low: -&self.high, high: -&self.low, scale: self.scale }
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
        let (low, high) = self.bounds();
        FloatInterval { low: FloatInterval::from(&low).low, high: FloatInterval::from(&high).high }
    }
}

#[derive(Debug)]
pub(super) struct Root {
    /// Irreducible, primitive, of degree 2 or more, with a positive leading coefficient.
    pub poly: Arc<UPoly>,
    /// How many real roots of `poly` are less, and how many it has in all.
    pub index: usize,
    pub count: usize,
    /// Holds no other root, and does not hold zero.
    state: Mutex<(Bracket, FloatInterval)>,
}

impl Root {
    pub fn new(poly: Arc<UPoly>, index: usize, count: usize, bracket: Bracket) -> Root {
        let enclosure = bracket.enclosure();
        Root { poly, index, count, state: Mutex::new((bracket, enclosure)) }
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

    /// The sign of the polynomial just below the root: it changes at each root from here up.
    fn sign_below(&self) -> Sign {
        Sign::Negative.pow((self.count - self.index) as u32)
    }

    pub fn compare_rational(&self, x: &Rational, budget: &Budget) -> Result<Ordering, Stopped> {
        let Bracket { low, high, scale } = self.bracket();
        let scaled = x.numer() << scale;
        budget.spend(10 + 2 * Int::product_cost(low.words(), x.denom().words()))?;
        let is_above = scaled <= low * x.denom()
            || (scaled < high * x.denom() && self.poly.sign_at(x, budget)? == self.sign_below());
        Ok(if is_above { Ordering::Greater } else { Ordering::Less })
    }

    /// Makes the bracket at most `2^-precision` wide.
    pub fn refine_to(&self, precision: i64, budget: &Budget) -> Result<Bracket, Stopped> {
        let mut bracket = self.bracket();
        if bracket.precision() >= precision {
            return Ok(bracket);
        }
        let value =
            |x: &Int, scale: u64| self.poly.homogeneous_value(x, &(Int::ONE << scale), budget);
        let mut ends = [value(&bracket.low, bracket.scale)?, value(&bracket.high, bracket.scale)?];
        let mut bits = bracket.accuracy().max(2) as u64;
        while let missing @ 1.. = precision - bracket.precision() {
            bits = bits.min(missing as u64);
            let (scale, width) = (bracket.scale + bits, &bracket.high - &bracket.low);
            let parts = Int::ONE << bits;
            let nearest = ((&ends[0] << (bits + 1)) / (&ends[0] - &ends[1]) + Int::ONE) >> 1;
            let guess = (&bracket.low << bits) + nearest.clamp(Int::ONE, parts - Int::ONE) * &width;
            let at_guess = value(&guess, scale)?;
            let is_above = at_guess.sign() == self.sign_below();
            let next = if is_above { &guess + width } else { &guess - width };
            let at_next = value(&next, scale)?;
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

    /// Refines until about the first `bits` bits of the root are known.
    pub fn refine_relative(&self, bits: i64, budget: &Budget) -> Result<Bracket, Stopped> {
        let mut bracket = self.bracket();
        while let missing @ 1.. = bits - bracket.accuracy() {
            bracket = self.refine_to(bracket.precision() + missing, budget)?;
        }
        Ok(bracket)
    }
}

//! Intervals with rational ends that are open, closed or absent.
//!
//! Each operation gives exactly the set of its results: no rounding, and an end is closed only if
//! it is attained. The certificate checker trusts this file.

use std::cmp::Ordering;

use num_traits::{One, Zero};

use super::{Rational, RationalExt, Sign};

/// One end of an [`Interval`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    /// The interval goes on for ever.
    Unbounded,
    /// The interval stops short of this number.
    Open(Rational),
    /// The interval ends with this number.
    Closed(Rational),
}

use Bound::{Closed, Open, Unbounded};

impl Bound {
    /// The end at `value`.
    pub fn new(value: Rational, closed: bool) -> Bound {
        if closed { Closed(value) } else { Open(value) }
    }

    /// Where the end is, if anywhere.
    pub fn value(&self) -> Option<&Rational> {
        match self {
            Unbounded => None,
            Open(value) | Closed(value) => Some(value),
        }
    }

    /// Whether the end belongs to the interval.
    pub fn is_closed(&self) -> bool {
        matches!(self, Closed(_))
    }

    fn map(&self, f: impl FnOnce(&Rational) -> Rational) -> Bound {
        self.value().map_or(Unbounded, |value| Bound::new(f(value), self.is_closed()))
    }

    fn combine(&self, other: &Bound, f: impl FnOnce(&Rational, &Rational) -> Rational) -> Bound {
        match (self.value(), other.value()) {
            (Some(a), Some(b)) => Bound::new(f(a, b), self.is_closed() && other.is_closed()),
            _ => Unbounded,
        }
    }

    /// The product of two ends of intervals of non-negative numbers. An attained zero absorbs
    /// everything.
    fn times(&self, other: &Bound) -> Bound {
        let zero = Closed(Rational::zero());
        if *self == zero || *other == zero { zero } else { self.combine(other, |a, b| a * b) }
    }

    /// Orders two ends on the same `side` of their intervals by how far out they reach.
    fn reach(&self, other: &Bound, side: Side) -> Ordering {
        let (Some(a), Some(b)) = (self.value(), other.value()) else {
            return self.value().is_none().cmp(&other.value().is_none());
        };
        let outward = if side == Side::Upper { a.compare(b) } else { b.compare(a) };
        outward.then(self.is_closed().cmp(&other.is_closed()))
    }

    fn outer(&self, other: &Bound, side: Side) -> Bound {
        if self.reach(other, side).is_ge() { self.clone() } else { other.clone() }
    }

    fn inner(&self, other: &Bound, side: Side) -> Bound {
        if self.reach(other, side).is_le() { self.clone() } else { other.clone() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Upper,
}

/// A connected set of reals. It is empty when its ends cross.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The left end.
    pub lower: Bound,
    /// The right end.
    pub upper: Bound,
}

impl Interval {
    /// The numbers from `lower` to `upper`.
    pub fn new(lower: Bound, upper: Bound) -> Interval {
        Interval { lower, upper }
    }

    /// The whole line.
    pub fn all() -> Interval {
        Interval::new(Unbounded, Unbounded)
    }

    /// No number.
    pub fn empty() -> Interval {
        Interval::new(Open(Rational::zero()), Open(Rational::zero()))
    }

    /// One number.
    pub fn point(value: Rational) -> Interval {
        Interval::new(Closed(value.clone()), Closed(value))
    }

    /// Whether no number lies in it.
    pub fn is_empty(&self) -> bool {
        match (&self.lower, &self.upper) {
            (Unbounded, _) | (_, Unbounded) => false,
            (Closed(a), Closed(b)) => a.compare(b).is_gt(),
            (Open(a) | Closed(a), Open(b) | Closed(b)) => a.compare(b).is_ge(),
        }
    }

    /// The numbers in both.
    pub fn intersect(&self, other: &Interval) -> Interval {
        let lower = self.lower.inner(&other.lower, Side::Lower);
        Interval::new(lower, self.upper.inner(&other.upper, Side::Upper))
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Interval) -> Interval {
        if self.is_empty() {
            return other.clone();
        }
        if other.is_empty() {
            return self.clone();
        }
        let lower = self.lower.outer(&other.lower, Side::Lower);
        Interval::new(lower, self.upper.outer(&other.upper, Side::Upper))
    }

    /// Every `-x`.
    pub fn neg(&self) -> Interval {
        Interval::new(self.upper.map(|x| -x), self.lower.map(|x| -x))
    }

    /// Every `x + y`.
    pub fn add(&self, other: &Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::empty();
        }
        let lower = self.lower.combine(&other.lower, |a, b| a + b);
        Interval::new(lower, self.upper.combine(&other.upper, |a, b| a + b))
    }

    /// Every `factor * x`.
    pub fn scale(&self, factor: &Rational) -> Interval {
        let scaled = |end: &Bound| end.map(|x| x * factor);
        match factor.sign() {
            Sign::Positive => Interval::new(scaled(&self.lower), scaled(&self.upper)),
            Sign::Negative => Interval::new(scaled(&self.upper), scaled(&self.lower)),
            Sign::Zero if self.is_empty() => Interval::empty(),
            Sign::Zero => Interval::point(Rational::zero()),
        }
    }

    /// Every `x * y`, found a quadrant at a time.
    pub fn mul(&self, other: &Interval) -> Interval {
        let quadrant = |a: &Interval, b: &Interval| {
            if a.is_empty() || b.is_empty() {
                return Interval::empty();
            }
            Interval::new(a.lower.times(&b.lower), a.upper.times(&b.upper))
        };
        let ((x_up, x_down), (y_up, y_down)) = (self.halves(), other.halves());
        let positive = quadrant(&x_up, &y_up).hull(&quadrant(&x_down, &y_down));
        let negative = quadrant(&x_up, &y_down).hull(&quadrant(&x_down, &y_up));
        positive.hull(&negative.neg())
    }

    /// Every `x^exponent`.
    pub fn pow(&self, exponent: u32) -> Interval {
        if self.is_empty() {
            return Interval::empty();
        }
        if exponent == 0 {
            return Interval::point(Rational::one());
        }
        let power =
            |x: &Rational| Rational::new_raw(x.numer().pow(exponent), x.denom().pow(exponent));
        let increasing = |x: &Interval| Interval::new(x.lower.map(power), x.upper.map(power));
        if exponent % 2 == 1 {
            return increasing(self);
        }
        let (up, down) = self.halves();
        increasing(&up.hull(&down))
    }

    /// The magnitudes of the members that are at least zero, and of those that are at most zero.
    fn halves(&self) -> (Interval, Interval) {
        let non_negative = Interval::new(Closed(Rational::zero()), Unbounded);
        (self.intersect(&non_negative), self.neg().intersect(&non_negative))
    }
}

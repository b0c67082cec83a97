//! The inverses of interval multiplication and powers, and the rounding that keeps ends short.

use std::borrow::Cow;
use std::ops::Not;

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::num::Bound::{Closed, Open, Unbounded};
use crate::num::{Bound, Int, Interval, Rational, RationalExt, simplest_between};

/// An end of more bits than this is rounded.
const MAX_BITS: u64 = 160;
/// The significant bits of a rounded end.
const ROUNDED_BITS: i64 = 40;
/// The significant bits of an irrational root.
const ROOT_BITS: i64 = 20;
/// No end is further from 1 than 2 to this power, zero aside.
const MAX_MAGNITUDE: i64 = 1024;
/// The most bits that a power of an end may have.
const MAX_POWER_BITS: u64 = 1 << 13;

/// Which end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    pub fn of(self, interval: &Interval) -> &Bound {
        if self == Side::Lower { &interval.lower } else { &interval.upper }
    }

    pub(super) fn of_mut(self, interval: &mut Interval) -> &mut Bound {
        if self == Side::Lower { &mut interval.lower } else { &mut interval.upper }
    }

    /// The end of `x` that gives this end of `factor * x`.
    pub(super) fn before_scaling(self, factor: &Int) -> Side {
        if factor.is_negative() { !self } else { self }
    }

    /// Whether `new` leaves out more than `old` does.
    pub(super) fn is_tighter(self, new: &Bound, old: &Bound) -> bool {
        let (Some(a), Some(b)) = (new.value(), old.value()) else { return *new != Unbounded };
        let inward = if self == Side::Lower { a.compare(b) } else { b.compare(a) };
        inward.then(old.is_closed().cmp(&new.is_closed())).is_gt()
    }
}

impl Not for Side {
    type Output = Side;

    fn not(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }
}

/// The binary logarithm of the size of a number that is not zero, within one.
pub(super) fn magnitude(value: &Rational) -> i64 {
    value.numer().bits() as i64 - value.denom().bits() as i64
}

/// The floor of `value * 2^places`.
pub(super) fn scaled_floor(value: &Rational, places: i64) -> Int {
    let (up, down) = (places.max(0), (-places).max(0));
    (value.numer() << up).div_floor(&(value.denom() << down))
}

/// An end that is short, and no tighter than `end`.
pub(super) fn round(end: Bound, side: Side) -> Bound {
    let Some(value) = end.value().filter(|value| value.bits() > MAX_BITS) else { return end };
    let value = if side == Side::Lower { value.clone() } else { -value };
    let lower = match magnitude(&value) {
        size if size > MAX_MAGNITUDE && value.is_negative() => return Unbounded,
        size if size > MAX_MAGNITUDE => Rational::dyadic(Int::one(), MAX_MAGNITUDE),
        size if size < -MAX_MAGNITUDE && value.is_positive() => Rational::zero(),
        size if size < -MAX_MAGNITUDE => Rational::dyadic(-Int::one(), -MAX_MAGNITUDE),
        size => Rational::dyadic(scaled_floor(&value, ROUNDED_BITS - size), size - ROUNDED_BITS),
    };
    let closed = end.is_closed() && lower.compare(&value).is_eq();
    Bound::new(if side == Side::Lower { lower } else { -lower }, closed)
}

/// At least every `x * y`.
pub(super) fn times(x: &Interval, y: &Interval) -> Interval {
    let non_negative = |x: &Interval| x.lower.value().is_some_and(|end| !end.is_negative());
    let is_all = |x: &Interval| x.lower == Unbounded && x.upper == Unbounded;
    let is_zero = |end: &Bound| end.value().is_some_and(Zero::is_zero);
    let product = if is_zero(&x.upper) || is_zero(&y.upper) {
        x.mul(y)
    } else if is_all(x) || is_all(y) {
        Interval::all()
    } else if non_negative(x) && non_negative(y) {
        let ends = |a: &Bound, b: &Bound| match (a, b) {
            (Closed(zero), _) | (_, Closed(zero)) if zero.is_zero() => Closed(zero.clone()),
            (Unbounded, _) | (_, Unbounded) => Unbounded,
            (Closed(a), Closed(b)) => Closed(a * b),
            (Open(a) | Closed(a), Open(b) | Closed(b)) => Open(a * b),
        };
        Interval::new(ends(&x.lower, &y.lower), ends(&x.upper, &y.upper))
    } else {
        x.mul(y)
    };
    Interval::new(round(product.lower, Side::Lower), round(product.upper, Side::Upper))
}

/// At least every `x^exponent`. An end whose power would be too long moves out to -1, 0 or 1.
pub(super) fn power(x: &Interval, exponent: u32) -> Interval {
    let mut x = Cow::Borrowed(x);
    for side in Side::BOTH {
        let too_long = |end: &&Rational| end.bits() * u64::from(exponent) > MAX_POWER_BITS;
        if side.of(&x).value().filter(too_long).is_some() {
            let stops = if side == Side::Lower { [1, 0, -1] } else { [-1, 0, 1] };
            let mut stops = stops.into_iter().map(|stop| Closed(Rational::int(stop)));
            let stop = stops.find(|stop| !side.is_tighter(stop, side.of(&x)));
            *side.of_mut(x.to_mut()) = stop.unwrap_or(Unbounded);
        }
    }
    x.pow(exponent)
}

/// The hull of those `x` for which some `y` puts `x * y` in `product`.
pub(super) fn factor(x: &Interval, y: &Interval, product: &Interval) -> Interval {
    let zero = Rational::zero();
    if y.contains(&zero) && product.contains(&zero) {
        return x.clone();
    }
    let quotients = |y: &Interval, product: &Interval| {
        let y = y.intersect(&Interval::new(Open(zero.clone()), Unbounded));
        if y.is_empty() {
            return y;
        }
        let reciprocal = |end: &Bound| match end.value() {
            None => Open(zero.clone()),
            Some(value) if value.is_zero() => Unbounded,
            Some(value) => Bound::new(value.recip(), end.is_closed()),
        };
        times(product, &Interval::new(reciprocal(&y.upper), reciprocal(&y.lower))).intersect(x)
    };
    quotients(y, product).hull(&quotients(&y.neg(), &product.neg()))
}

/// At least the hull of those `x` that put `x^exponent` in `power`.
pub(super) fn base(x: &Interval, exponent: u32, power: &Interval) -> Interval {
    let roots = |power: &Interval| {
        let [lower, upper] = Side::BOTH.map(|side| root(side.of(power), exponent, side));
        Interval::new(lower, upper)
    };
    if exponent % 2 == 1 {
        return roots(power).intersect(x);
    }
    let sizes = roots(&power.intersect(&Interval::new(Closed(Rational::zero()), Unbounded)));
    sizes.intersect(x).hull(&sizes.neg().intersect(x))
}

/// The real root of an end: exact if it is rational, else a simple number just outside it.
fn root(end: &Bound, exponent: u32, side: Side) -> Bound {
    let Some(value) = end.value() else { return Unbounded };
    let signed = |size: Rational| if value.is_negative() { -size } else { size };
    let size = value.abs();
    let (top, bottom) = (size.numer().nth_root(exponent), size.denom().nth_root(exponent));
    if top.pow(exponent) == *size.numer() && bottom.pow(exponent) == *size.denom() {
        return Bound::new(signed(Rational::new_raw(top, bottom)), end.is_closed());
    }
    let exponent_bits = i64::from(exponent);
    let precision = ROOT_BITS.min(MAX_POWER_BITS as i64 / exponent_bits);
    let places = precision - magnitude(&size) / exponent_bits;
    let floor = scaled_floor(&size, places * exponent_bits).nth_root(exponent);
    let at = |steps: i64| Rational::dyadic(&floor + Int::from(steps), -places);
    let outside = if side.before_scaling(value.numer()) == Side::Upper {
        simplest_between(&at(1), &at(2))
    } else if floor.is_zero() {
        Rational::zero()
    } else {
        simplest_between(&at(-1), &at(0))
    };
    Open(signed(outside))
}

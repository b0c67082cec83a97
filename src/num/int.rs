//! Integers of any size. A value that fits an `i64` is always held inline, so each value has one
//! representation and word-sized arithmetic never allocates.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Num, One, Pow, Signed, ToPrimitive, Zero};

use super::{Sign, gcd};
use crate::budget::{Budget, Stopped};

/// Budgeted arithmetic refuses longer numbers: one product of them would outlast a time limit.
const MAX_BITS: u64 = 1 << 22;

/// An integer of any size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(pub(super) Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}

use Repr::{Big, Small};

impl Int {
    /// Zero.
    pub const ZERO: Int = Int(Small(0));
    /// One.
    pub const ONE: Int = Int(Small(1));

    pub(super) fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    pub(super) fn from_big(n: BigInt) -> Int {
        Int(n.to_i64().map_or_else(|| Big(Box::new(n)), Small))
    }

    /// The sign.
    #[inline]
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Small(n) => n.cmp(&0).into(),
            Big(n) if n.is_negative() => Sign::Negative,
            Big(_) => Sign::Positive,
        }
    }

    /// The length of the magnitude in bits; 0 for zero.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    /// The length in machine words, at least 1: the weight of this number in a budget.
    #[inline]
    pub fn words(&self) -> usize {
        match &self.0 {
            Small(_) => 1,
            Big(n) => n.iter_u64_digits().len() + 1,
        }
    }

    /// The ticks that a product or a quotient of numbers of `a` and `b` words takes.
    #[inline]
    pub fn product_cost(a: usize, b: usize) -> usize {
        if a + b <= 2 { 1 } else { 4 + a.saturating_mul(b) / 6 }
    }

    /// Fails if a result of `bits` bits is more than budgeted arithmetic will compute.
    pub fn check_size(bits: u64) -> Result<(), Stopped> {
        if bits > MAX_BITS { Err(Stopped::TooLarge) } else { Ok(()) }
    }

    /// The exponent of the largest power of two that divides this number; `None` for zero.
    pub fn trailing_zeros(&self) -> Option<u64> {
        match &self.0 {
            Small(n) => (*n != 0).then(|| n.trailing_zeros().into()),
            Big(n) => n.trailing_zeros(),
        }
    }

    /// This number to the power `exponent`.
    pub fn pow(&self, exponent: u32) -> Int {
        if let Some(power) = self.to_i64().and_then(|n| n.checked_pow(exponent)) {
            return power.into();
        }
        Int::from_big(Pow::pow(&*self.big(), exponent))
    }

    /// As [`pow`](Self::pow), within a budget.
    pub fn power(&self, exponent: u32, budget: &Budget) -> Result<Int, Stopped> {
        let bits = if self.bits() > 1 { self.bits().saturating_mul(exponent.into()) } else { 1 };
        Int::check_size(bits)?;
        let half = bits as usize / 128 + 1;
        budget.spend(Int::product_cost(half, half.min(512)))?;
        Ok(self.pow(exponent))
    }

    /// Adds `a * b`.
    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        if let (Small(sum), Small(a), Small(b)) = (&mut self.0, &a.0, &b.0)
            && let Some(result) = a.checked_mul(*b).and_then(|product| sum.checked_add(product))
        {
            *sum = result;
        } else if let (Big(sum), Big(a)) = (&mut self.0, &a.0) {
            **sum += match &b.0 {
                Small(b) => &**a * *b,
                Big(b) => &**a * &**b,
            };
            self.shrink();
        } else {
            *self += a * b;
        }
    }

    /// The quotient, if `divisor` is not zero and leaves no remainder.
    pub fn divide_exact(&self, divisor: &Int) -> Option<Int> {
        if divisor.is_zero() {
            return None;
        }
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The remainder in `0..modulus`.
    pub fn residue(&self, modulus: u64) -> u64 {
        let magnitude = match &self.0 {
            Small(n) => n.unsigned_abs() % modulus,
            Big(n) => n.iter_u64_digits().rev().fold(0, |rest, digit| {
                ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(modulus)) as u64
            }),
        };
        if self.is_negative() && magnitude != 0 { modulus - magnitude } else { magnitude }
    }
}

macro_rules! from_primitive {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(n: $primitive) -> Int {
                Int(n.to_i64().map_or_else(|| Big(Box::new(n.into())), Small))
            }
        }
    )*};
}

from_primitive!(i32 u32 i64 u64 usize i128);

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign().cmp(&Sign::Zero),
            (Small(_), Big(_)) => Sign::Zero.cmp(&other.sign()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Small(n) => n.fmt(f),
            Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text is not an optional sign followed by digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not an integer")]
pub struct NotAnInteger;

impl FromStr for Int {
    type Err = NotAnInteger;

    fn from_str(text: &str) -> Result<Int, NotAnInteger> {
        Int::from_str_radix(text, 10)
    }
}

/// Reads long numerals by halves, so that the time is that of a multiplication.
fn read_digits(digits: &str, radix: u32) -> Option<Int> {
    if let Ok(n) = i64::from_str_radix(digits, radix) {
        return Some(n.into());
    }
    if digits.len() <= 2000 {
        return BigInt::from_str_radix(digits, radix).ok().map(Int::from_big);
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = Int::from(radix).pow(low.len().try_into().ok()?);
    Some(read_digits(high, radix)? * scale + read_digits(low, radix)?)
}

impl Num for Int {
    type FromStrRadixErr = NotAnInteger;

    fn from_str_radix(text: &str, radix: u32) -> Result<Int, NotAnInteger> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(NotAnInteger);
        }
        let magnitude = read_digits(digits, radix).ok_or(NotAnInteger)?;
        Ok(if text.starts_with('-') { -magnitude } else { magnitude })
    }
}

impl Zero for Int {
    #[inline]
    fn zero() -> Int {
        Int::ZERO
    }

    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }
}

impl One for Int {
    #[inline]
    fn one() -> Int {
        Int::ONE
    }

    #[inline]
    fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }
}

impl Signed for Int {
    fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    fn abs_sub(&self, other: &Int) -> Int {
        (self - other).max(Int::ZERO)
    }

    fn signum(&self) -> Int {
        Int::from(self.sign() as i32 - Sign::Zero as i32)
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.sign() == Sign::Positive
    }

    #[inline]
    fn is_negative(&self) -> bool {
        self.sign() == Sign::Negative
    }
}

impl ToPrimitive for Int {
    #[inline]
    fn to_i64(&self) -> Option<i64> {
        if let Small(n) = self.0 { Some(n) } else { None }
    }

    fn to_u64(&self) -> Option<u64> {
        self.big().to_u64()
    }

    fn to_i128(&self) -> Option<i128> {
        self.big().to_i128()
    }

    fn to_f64(&self) -> Option<f64> {
        self.big().to_f64()
    }
}

impl Integer for Int {
    fn div_floor(&self, other: &Int) -> Int {
        self.div_mod_floor(other).0
    }

    fn mod_floor(&self, other: &Int) -> Int {
        let remainder = self % other;
        if remainder.sign() == -other.sign() { remainder + other } else { remainder }
    }

    fn div_mod_floor(&self, other: &Int) -> (Int, Int) {
        let (quotient, remainder) = self.div_rem(other);
        if remainder.sign() == -other.sign() {
            (quotient - Int::ONE, remainder + other)
        } else {
            (quotient, remainder)
        }
    }

    fn div_rem(&self, other: &Int) -> (Int, Int) {
        if let (Small(a), Small(b)) = (&self.0, &other.0)
            && let Some(quotient) = a.checked_div(*b)
        {
            return (quotient.into(), (a % b).into());
        }
        let (quotient, remainder) = self.big().div_rem(&other.big());
        (Int::from_big(quotient), Int::from_big(remainder))
    }

    fn gcd(&self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Small(1), _) | (_, Small(1)) => Int::ONE,
            (Small(a), Small(b)) => gcd::of_words(a.unsigned_abs(), b.unsigned_abs()).into(),
            (Small(0), _) => other.abs(),
            (Small(a), _) => {
                gcd::of_words(a.unsigned_abs(), other.residue(a.unsigned_abs())).into()
            }
            (_, Small(_)) => other.gcd(self),
            (Big(a), Big(b)) => Int::from_big(gcd::lehmer(a.magnitude(), b.magnitude()).into()),
        }
    }

    fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() { Int::ZERO } else { (self * (other / self.gcd(other))).abs() }
    }

    fn is_multiple_of(&self, other: &Int) -> bool {
        if other.is_zero() { self.is_zero() } else { (self % other).is_zero() }
    }

    fn is_even(&self) -> bool {
        self.trailing_zeros() != Some(0)
    }

    fn is_odd(&self) -> bool {
        !self.is_even()
    }
}

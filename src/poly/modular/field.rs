//! Prime fields in Montgomery's representation, and Chinese remaindering.

use std::cell::RefCell;

use num_traits::ToPrimitive;

use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// The integers modulo an odd prime below `2^62`. The word `x * 2^64 mod prime` stands for `x`.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub prime: u64,
    pub one: u64,
    /// The inverse of the prime modulo `2^64`.
    inverse: u64,
    /// `2^128 mod prime`.
    square: u64,
    /// How many products may be added before the sum must be reduced.
    batch: usize,
}

impl Field {
    /// The bits that each of the [`large_fields`] is sure to give.
    pub const LARGE_BITS: u64 = 61;

    pub(super) fn new(prime: u64) -> Field {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        let one = prime.wrapping_neg() % prime;
        let square = (u128::from(one) * u128::from(one) % u128::from(prime)) as u64;
        let batch = (u64::MAX / prime).min(1 << 30) as usize;
        Field { prime, one, inverse: (0..5).fold(prime, newton), square, batch }
    }

    /// `x / 2^64`, for `x` below `prime * 2^64`.
    #[inline]
    fn reduce(&self, x: u128) -> u64 {
        let multiple = u128::from((x as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.sub((x >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline]
    pub fn word(&self, n: u64) -> u64 {
        self.mul(n, self.square)
    }

    /// As [`word`](Self::word), for a number of either sign.
    #[inline]
    pub fn signed(&self, n: i64) -> u64 {
        let magnitude = self.word(n.unsigned_abs());
        if n < 0 { self.sub(0, magnitude) } else { magnitude }
    }

    pub fn image(&self, n: &Int) -> u64 {
        n.to_i64().map_or_else(|| self.word(n.residue(self.prime)), |n| self.signed(n))
    }

    /// The integer of least magnitude that `x` stands for.
    #[inline]
    pub fn least(&self, x: u64) -> i64 {
        let n = self.reduce(x.into()) as i64;
        if n as u64 > self.prime / 2 { n - self.prime as i64 } else { n }
    }

    /// As [`least`](Self::least).
    pub fn lift(&self, x: u64) -> Int {
        self.least(x).into()
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    /// `a[0] * b[0] + a[1] * b[1] + a[2] * b[2]`.
    #[inline]
    pub fn dot3(&self, a: [u64; 3], b: [u64; 3]) -> u64 {
        let product = |i: usize| u128::from(a[i]) * u128::from(b[i]);
        self.reduce(product(0) + product(1) + product(2))
    }

    /// The sum of the products of `a`, read forwards, with the equally long `b`, read backwards.
    #[inline]
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> u64 {
        let batch = |a: &[u64], b: &[u64]| {
            let pairs = a.iter().zip(b.iter().rev());
            self.reduce(pairs.map(|(&x, &y)| u128::from(x) * u128::from(y)).sum())
        };
        if a.len() <= self.batch {
            return batch(a, b);
        }
        let batches = a.chunks(self.batch).zip(b.rchunks(self.batch));
        batches.fold(0, |sum, (a, b)| self.add(sum, batch(a, b)))
    }

    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = if exponent & 1 == 1 { base } else { self.one };
        while exponent > 1 {
            exponent >>= 1;
            base = self.mul(base, base);
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    pub fn invert(&self, x: u64) -> u64 {
        if x == self.one { x } else { self.pow(x, self.prime - 2) }
    }

    /// Inverts non-zero elements at the cost of one inversion (Montgomery's trick).
    pub fn invert_all(&self, elements: &mut [u64]) {
        let mut product = self.one;
        let before = |&x| {
            let next = self.mul(product, x);
            std::mem::replace(&mut product, next)
        };
        let prefixes: Vec<u64> = elements.iter().map(before).collect();
        let mut inverse = self.invert(product);
        for (x, prefix) in elements.iter_mut().zip(prefixes).rev() {
            (*x, inverse) = (self.mul(inverse, prefix), self.mul(inverse, *x));
        }
    }

    /// The Miller-Rabin test, with bases that make it exact for words above 37.
    fn is_prime(&self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            let first = self.pow(self.word(base), self.prime >> twos);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.take(twos as usize).any(|x| x == self.prime - self.one)
        })
    }
}

/// The fields of the odd primes, ascending.
pub fn small_fields() -> impl Iterator<Item = Field> {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    (3..).step_by(2).filter(is_prime).map(Field::new)
}

/// The fields of the primes below `2^62`, descending.
pub fn large_fields() -> impl Iterator<Item = Field> {
    thread_local!(static FOUND: RefCell<Vec<Field>> = const { RefCell::new(Vec::new()) });
    (0..).map(|index| {
        FOUND.with_borrow_mut(|found| {
            let mut candidate = found.last().map_or((1 << 62) + 1, |field| field.prime);
            while found.len() <= index {
                candidate -= 2;
                found.extend(Some(Field::new(candidate)).filter(Field::is_prime));
            }
            found[index]
        })
    })
}

/// The integers of least magnitude that have given images in several fields.
pub struct Remainders {
    pub values: Vec<Int>,
    pub modulus: Int,
}

impl Remainders {
    pub fn new(count: usize) -> Remainders {
        Remainders { values: vec![Int::ZERO; count], modulus: Int::ONE }
    }

    /// Takes in the images in one more field, and tells whether any value changed.
    pub fn add(&mut self, field: &Field, images: &[u64], budget: &Budget) -> Result<bool, Stopped> {
        let inverse = field.invert(field.image(&self.modulus));
        let mut changed = false;
        for (value, &image) in self.values.iter_mut().zip(images) {
            budget.spend(2 * value.words())?;
            let digit = field.mul(field.sub(image, field.image(value)), inverse);
            if digit != 0 {
                changed = true;
                value.add_product(&field.lift(digit), &self.modulus);
            }
        }
        self.modulus *= Int::from(field.prime);
        Ok(changed)
    }
}

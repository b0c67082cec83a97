//! Arithmetic modulo eight primes at once.
//!
//! Every prime takes the same steps on the same sparse rows, so the primes are the lanes of the
//! vector instructions. An element that is zero in only some lanes shows that a prime is unlucky.

use std::array::from_fn;

use crate::budget::Stopped;
use crate::num::{Int, Rng};

use super::kernel;

pub const WIDTH: usize = 8;
/// Every prime is below 2 to this power, and above seven eighths of that.
pub const PRIME_BITS: u32 = 28;

/// A residue for each prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub struct Lanes(pub [u32; WIDTH]);

/// A sum of products for each prime, not yet reduced.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Sums(pub [u64; WIDTH]);

/// Why a computation modulo some primes has no result.
#[derive(Debug)]
pub enum Setback {
    /// Other primes may do.
    Unlucky,
    Stopped(Stopped),
}

pub type Modular<T> = Result<T, Setback>;

impl From<Stopped> for Setback {
    fn from(cause: Stopped) -> Self {
        Setback::Stopped(cause)
    }
}

/// `None` for bad luck.
pub fn if_lucky<T>(result: Modular<T>) -> Result<Option<T>, Stopped> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Setback::Unlucky) => Ok(None),
        Err(Setback::Stopped(cause)) => Err(cause),
    }
}

impl Lanes {
    pub const ZERO: Lanes = Lanes([0; WIDTH]);
    pub const ONE: Lanes = Lanes([1; WIDTH]);

    pub fn is_zero(self) -> bool {
        self == Lanes::ZERO
    }
}

impl Sums {
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, sum| any | sum) == 0
    }
}

/// The integers modulo a product of eight primes.
#[derive(Clone, Copy)]
pub struct Ring {
    pub primes: [u32; WIDTH],
    reciprocals: [u64; WIDTH],
}

impl Ring {
    pub fn modulus(&self) -> Int {
        self.primes.iter().map(|&prime| Int::from(prime)).product()
    }

    /// By Barrett's method.
    #[inline]
    pub fn reduce(&self, sums: &Sums) -> Lanes {
        Lanes(from_fn(|i| {
            let quotient = ((u128::from(sums.0[i]) * u128::from(self.reciprocals[i])) >> 64) as u32;
            let rest = (sums.0[i] as u32).wrapping_sub(quotient.wrapping_mul(self.primes[i]));
            rest.min(rest.wrapping_sub(self.primes[i]))
        }))
    }

    pub fn image(&self, n: &Int) -> Lanes {
        let pair = |i: usize| u64::from(self.primes[2 * i]) * u64::from(self.primes[2 * i + 1]);
        let residues: [u64; WIDTH / 2] = from_fn(|i| n.residue(pair(i)));
        self.reduce(&Sums(from_fn(|i| residues[i / 2])))
    }

    pub fn random(&self, rng: &mut Rng) -> Lanes {
        self.reduce(&Sums(from_fn(|_| rng.next_u64())))
    }

    #[inline]
    pub fn add(&self, a: Lanes, b: Lanes) -> Lanes {
        Lanes(from_fn(|i| (a.0[i] + b.0[i]).min((a.0[i] + b.0[i]).wrapping_sub(self.primes[i]))))
    }

    #[inline]
    pub fn sub(&self, a: Lanes, b: Lanes) -> Lanes {
        self.add(a, Lanes(from_fn(|i| self.primes[i] - b.0[i])))
    }

    #[inline]
    pub fn neg(&self, a: Lanes) -> Lanes {
        self.sub(Lanes::ZERO, a)
    }

    #[inline]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(&Sums(from_fn(|i| u64::from(a.0[i]) * u64::from(b.0[i]))))
    }

    /// By Fermat's theorem.
    pub fn invert(&self, a: Lanes) -> Modular<Lanes> {
        if a.0.contains(&0) {
            return Err(Setback::Unlucky);
        }
        Ok((0..PRIME_BITS).rev().fold(Lanes::ONE, |power, bit| {
            let factor = from_fn(|i| if (self.primes[i] - 2) >> bit & 1 == 1 { a.0[i] } else { 1 });
            self.mul(self.mul(power, power), Lanes(factor))
        }))
    }

    /// The sum of the products of the pairs.
    #[inline]
    pub fn dot<'a>(
        &self,
        mut pairs: impl ExactSizeIterator<Item = (&'a Lanes, &'a Lanes)>,
    ) -> Lanes {
        let mut total = Lanes::ZERO;
        while pairs.len() > 0 {
            let sums;
            (sums, pairs) = kernel::sum_products(pairs);
            total = self.add(total, self.reduce(&sums));
        }
        total
    }
}

/// Rings with no prime in common.
pub struct Rings {
    candidate: u32,
}

impl Rings {
    const RANGE: u32 = 1 << (PRIME_BITS - 4);

    /// The seed decides where the primes start, so no fixed number is a multiple of the first ones.
    pub fn new(rng: &mut Rng) -> Rings {
        Rings { candidate: ((1 << PRIME_BITS) - 1 - rng.below(Self::RANGE as usize) as u32) | 1 }
    }

    pub fn fresh(&mut self) -> Result<Ring, Stopped> {
        let mut primes = [0; WIDTH];
        for prime in &mut primes {
            let mut odd =
                ((1 << PRIME_BITS) - 2 * Self::RANGE..self.candidate - 1).rev().step_by(2);
            self.candidate = odd.find(|&n| is_prime(n)).ok_or(Stopped::TooLarge)?;
            *prime = self.candidate;
        }
        Ok(Ring { primes, reciprocals: primes.map(|prime| u64::MAX / u64::from(prime)) })
    }
}

/// The Miller-Rabin test for an odd number above 7. These bases make it exact below 3 * 10^9.
fn is_prime(n: u32) -> bool {
    let (n, twos) = (u64::from(n), (n - 1).trailing_zeros());
    [2, 3, 5, 7].into_iter().all(|base| {
        let step = |x: u64, bit: u32| x * x % n * if n >> bit & 1 == 1 { base } else { 1 } % n;
        let first = (twos..PRIME_BITS).rev().fold(1, step);
        let squares = std::iter::successors(Some(first), |x| Some(x * x % n));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

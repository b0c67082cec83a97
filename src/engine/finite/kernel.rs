//! The two inner loops, with AVX2 where the processor has it.

use super::lanes::{Lanes, PRIME_BITS, Ring, Sums, WIDTH};

/// So many products fit in a word.
const MAX_PRODUCTS: usize = 1 << (64 - 2 * PRIME_BITS);
/// A prime that is shifted by this is just below `2^63`.
const SHIFT: u32 = 63 - PRIME_BITS;

/// Sums the products of as many pairs as fit, and gives back the others.
#[inline]
pub fn sum_products<'a, I: Iterator<Item = (&'a Lanes, &'a Lanes)>>(pairs: I) -> (Sums, I) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2, which is all that the function requires.
        return unsafe { avx2::sum_products(pairs) };
    }
    portable::sum_products(pairs)
}

/// Adds `factor` times a sparse row to a dense one, whose entries stay below `2^63`.
#[inline]
pub fn add_row(sums: &mut [Sums], columns: &[u32], values: &[Lanes], factor: Lanes, ring: &Ring) {
    let excess = Sums(ring.primes.map(|prime| u64::from(prime) << SHIFT));
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2, which is all that the function requires.
        return unsafe { avx2::add_row(sums, columns, values, factor, excess) };
    }
    portable::add_row(sums, columns, values, factor, excess);
}

mod portable {
    use super::*;

    pub fn sum_products<'a, I: Iterator<Item = (&'a Lanes, &'a Lanes)>>(mut pairs: I) -> (Sums, I) {
        let mut sums = Sums::default();
        for (a, b) in pairs.by_ref().take(MAX_PRODUCTS) {
            (0..WIDTH).for_each(|i| sums.0[i] += u64::from(a.0[i]) * u64::from(b.0[i]));
        }
        (sums, pairs)
    }

    pub fn add_row(sums: &mut [Sums], columns: &[u32], values: &[Lanes], by: Lanes, excess: Sums) {
        for (&column, value) in columns.iter().zip(values) {
            for (i, sum) in sums[column as usize].0.iter_mut().enumerate() {
                *sum += u64::from(value.0[i]) * u64::from(by.0[i]);
                *sum -= (*sum >> 63) * excess.0[i];
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn widen(lanes: Lanes) -> [__m256i; 2] {
        // SAFETY: the types have one size, and any bits are a value of either.
        let [low, high] = unsafe { transmute::<Lanes, [__m128i; 2]>(lanes) };
        [_mm256_cvtepu32_epi64(low), _mm256_cvtepu32_epi64(high)]
    }

    #[inline]
    fn halves(sums: &mut Sums) -> &mut [__m256i; 2] {
        // SAFETY: as above, and `Sums` has the greater alignment.
        unsafe { &mut *std::ptr::from_mut(sums).cast() }
    }

    #[target_feature(enable = "avx2")]
    pub fn sum_products<'a, I: Iterator<Item = (&'a Lanes, &'a Lanes)>>(mut pairs: I) -> (Sums, I) {
        let [mut low, mut high] = [_mm256_setzero_si256(); 2];
        for _ in 0..MAX_PRODUCTS {
            let Some((a, b)) = pairs.next() else { break };
            let (a, b) = (widen(*a), widen(*b));
            low = _mm256_add_epi64(low, _mm256_mul_epu32(a[0], b[0]));
            high = _mm256_add_epi64(high, _mm256_mul_epu32(a[1], b[1]));
        }
        let mut sums = Sums::default();
        *halves(&mut sums) = [low, high];
        (sums, pairs)
    }

    #[target_feature(enable = "avx2")]
    pub fn add_row(
        sums: &mut [Sums],
        columns: &[u32],
        values: &[Lanes],
        by: Lanes,
        mut excess: Sums,
    ) {
        let (by, excess) = (widen(by), *halves(&mut excess));
        for (&column, value) in columns.iter().zip(values) {
            let (target, value) = (halves(&mut sums[column as usize]), widen(*value));
            for i in 0..2 {
                let sum = _mm256_add_epi64(target[i], _mm256_mul_epu32(value[i], by[i]));
                let is_high = _mm256_cmpgt_epi64(_mm256_setzero_si256(), sum);
                target[i] = _mm256_sub_epi64(sum, _mm256_and_si256(is_high, excess[i]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::lanes::Rings;
    use super::*;
    use crate::num::{Int, Rng};

    #[test]
    fn long_sums_of_the_greatest_residues_are_exact() {
        let ring = Rings::new(&mut Rng::new(1)).fresh().unwrap();
        let row = vec![ring.neg(Lanes::ONE); 1000];
        let count = |n: u32| ring.image(&Int::from(n));
        assert_eq!(ring.dot(row.iter().zip(&row)), count(1000));
        assert_eq!(ring.reduce(&portable::sum_products(row.iter().zip(&row)).0), count(256));
        let (mut chosen, mut plain) = ([Sums::default()], [Sums::default()]);
        let excess = Sums(ring.primes.map(|prime| u64::from(prime) << SHIFT));
        add_row(&mut chosen, &[0; 1000], &row, row[0], &ring);
        portable::add_row(&mut plain, &[0; 1000], &row, row[0], excess);
        assert_eq!([ring.reduce(&chosen[0]), ring.reduce(&plain[0])], [count(1000); 2]);
    }
}

//! The inner loops, with AVX2 where the processor has it.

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

/// The sum of the products of a sparse row with a dense one.
#[inline]
pub fn sparse_dot(columns: &[u32], values: &[Lanes], dense: &[Lanes], ring: &Ring) -> Lanes {
    let batch = |columns: &[u32], values: &[Lanes]| {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, which is all that the function requires.
            return unsafe { avx2::sparse_sum(columns, values, dense) };
        }
        portable::sum_products(columns.iter().map(|&at| &dense[at as usize]).zip(values)).0
    };
    let mut total = Lanes::ZERO;
    for from in (0..columns.len()).step_by(MAX_PRODUCTS) {
        let to = columns.len().min(from + MAX_PRODUCTS);
        total = ring.add(total, ring.reduce(&batch(&columns[from..to], &values[from..to])));
    }
    total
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

    /// The row has at most [`MAX_PRODUCTS`] entries.
    #[target_feature(enable = "avx2")]
    pub fn sparse_sum(columns: &[u32], values: &[Lanes], dense: &[Lanes]) -> Sums {
        // Even and odd lanes are summed apart, which needs no shuffle in the loop.
        let [mut even, mut odd] = [_mm256_setzero_si256(); 2];
        for (&column, &value) in columns.iter().zip(values) {
            // SAFETY: the types have one size, and any bits are a value of either.
            let [a, b] =
                unsafe { transmute::<[Lanes; 2], [__m256i; 2]>([value, dense[column as usize]]) };
            even = _mm256_add_epi64(even, _mm256_mul_epu32(a, b));
            let (a, b) = (_mm256_srli_epi64::<32>(a), _mm256_srli_epi64::<32>(b));
            odd = _mm256_add_epi64(odd, _mm256_mul_epu32(a, b));
        }
        let (low, high) = (_mm256_unpacklo_epi64(even, odd), _mm256_unpackhi_epi64(even, odd));
        let mut sums = Sums::default();
        *halves(&mut sums) = [
            _mm256_permute2x128_si256::<0x20>(low, high),
            _mm256_permute2x128_si256::<0x31>(low, high),
        ];
        sums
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
    fn a_sparse_product_is_the_sum_of_its_terms() {
        let rng = &mut Rng::new(2);
        let ring = Rings::new(rng).fresh().unwrap();
        let dense: Vec<_> = (0..50).map(|_| ring.random(rng)).collect();
        for length in [0, 1, MAX_PRODUCTS, 3 * MAX_PRODUCTS + 1] {
            let (columns, values): (Vec<_>, Vec<_>) =
                (0..length).map(|_| (rng.below(50) as u32, ring.random(rng))).unzip();
            let terms =
                columns.iter().zip(&values).map(|(&at, &c)| ring.mul(c, dense[at as usize]));
            let sum = terms.fold(Lanes::ZERO, |sum, term| ring.add(sum, term));
            assert_eq!(sparse_dot(&columns, &values, &dense, &ring), sum);
        }
    }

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

//! Integers as signed digits in base `2^64`, for sums of products that allocate nothing.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;
use smallvec::SmallVec;

use super::Int;
use super::int::Repr::{Big, Small};

impl Int {
    /// Shows each digit and its place, from the lowest. A number that fits an `i64` has one.
    #[inline]
    pub fn for_digits(&self, mut show: impl FnMut(usize, i64)) {
        let n = match &self.0 {
            Small(n) => return show(0, *n),
            Big(n) => n,
        };
        let (mut carry, sign) = (0, if n.is_negative() { -1 } else { 1 });
        for (place, word) in n.iter_u64_digits().enumerate() {
            let sum = sign * i128::from(word) + carry;
            show(place, sum as i64);
            carry = (sum - i128::from(sum as i64)) >> 64;
        }
        if carry != 0 {
            show(n.iter_u64_digits().len(), carry as i64);
        }
    }

    /// The sum of `columns[i] * 2^(64 i)`. Each is below `2^126` in magnitude.
    pub fn from_columns(columns: &[i128]) -> Int {
        let horner =
            |sum: i128, &c: &i128| (i128::from(i64::try_from(sum).ok()?) << 64).checked_add(c);
        if let Some(short) = columns.iter().rev().try_fold(0, horner) {
            return short.into();
        }
        let is_negative = columns.iter().fold(0, |carry, c| (c + carry) >> 64) < 0;
        let (mut halves, mut carry) = (SmallVec::<[u32; 32]>::new(), 0);
        for &column in columns.iter().chain(&[0]) {
            let sum = carry + if is_negative { -column } else { column };
            halves.push(sum as u32);
            halves.push((sum >> 32) as u32);
            carry = sum >> 64;
        }
        Int::from_big(BigInt::from_slice(
            if is_negative { Sign::Minus } else { Sign::Plus },
            &halves,
        ))
    }
}

//! Sums of integers, and shifts in place.

use std::iter::Sum;
use std::ops::{Add, ShlAssign, ShrAssign};

use num_traits::ToPrimitive;

use super::Int;

impl Sum for Int {
    fn sum<I: Iterator<Item = Int>>(terms: I) -> Int {
        terms.fold(Int::ZERO, Add::add)
    }
}

impl<P: ToPrimitive> ShlAssign<P> for Int {
    fn shl_assign(&mut self, places: P) {
        *self = std::mem::take(self) << places;
    }
}

impl<P: ToPrimitive> ShrAssign<P> for Int {
    fn shr_assign(&mut self, places: P) {
        *self = std::mem::take(self) >> places;
    }
}

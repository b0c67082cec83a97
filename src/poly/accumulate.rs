//! Sums of many polynomials.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::Poly;

impl<T> AddAssign<T> for Poly
where
    Poly: Add<T, Output = Poly>,
{
    fn add_assign(&mut self, other: T) {
        *self = std::mem::take(self) + other;
    }
}

impl<T> SubAssign<T> for Poly
where
    Poly: Sub<T, Output = Poly>,
{
    fn sub_assign(&mut self, other: T) {
        *self = std::mem::take(self) - other;
    }
}

impl Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(polys: I) -> Poly {
        Poly::from_terms(polys.flat_map(|poly| poly.terms))
    }
}

//! Whether a number lies in an interval, which the checker never asks.

use std::cmp::Ordering::{Greater, Less};

use super::{Bound, Interval, Rational, RationalExt};

impl Interval {
    /// Whether `value` lies in it.
    pub fn contains(&self, value: &Rational) -> bool {
        let admits = |end: &Bound, outside| {
            end.value()
                .map(|end| value.compare(end))
                .is_none_or(|order| order != outside && (order.is_ne() || end.is_closed()))
        };
        admits(&self.lower, Less) && admits(&self.upper, Greater)
    }
}

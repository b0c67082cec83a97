//! Simple rational numbers in an interval.

use std::collections::VecDeque;

use num_traits::{One, Zero};

use crate::num::Bound::Open;
use crate::num::{Int, Interval, Rational, RationalExt, simplest_between};

use super::narrow::{magnitude, scaled_floor};

/// A number strictly inside: zero if it can, else a simple one that is not close to an end.
pub fn inside(interval: &Interval) -> Option<Rational> {
    let (lower, upper) = (interval.lower.value(), interval.upper.value());
    let below_zero = lower.is_none_or(|lower| *lower < Rational::zero());
    let beyond = |end: &Rational| (end * Int::from(2)).floor() + Rational::one();
    match (lower, upper) {
        _ if below_zero && upper.is_none_or(|upper| *upper > Rational::zero()) => {
            Some(Rational::zero())
        }
        (Some(lower), Some(upper)) => lower.compare(upper).is_lt().then(|| {
            let margin = (upper - lower) / Int::from(4);
            simplest_between(&(lower + &margin), &(upper - margin))
        }),
        (Some(lower), None) => Some(beyond(lower)),
        (None, upper) => upper.map(|upper| -beyond(&-upper)),
    }
}

/// Up to `count` members: one inside, then the closed ends, then more in the gaps between those.
pub fn spread(interval: &Interval, count: usize) -> Vec<Rational> {
    let mut ends: Vec<_> =
        [&interval.lower, &interval.upper].into_iter().filter(|end| end.is_closed()).collect();
    ends.dedup();
    let mut ends = ends.into_iter().filter_map(|end| end.value().cloned());
    let (mut found, mut gaps) = (Vec::new(), VecDeque::from([interval.clone()]));
    while found.len() < count
        && let Some(gap) = gaps.pop_front()
    {
        if let Some(value) = inside(&gap) {
            gaps.push_back(Interval::new(Open(value.clone()), gap.upper));
            gaps.push_back(Interval::new(gap.lower, Open(value.clone())));
            found.push(value);
        }
        found.extend(&mut ends);
    }
    found.truncate(count);
    found
}

/// Where to split: near the middle of a bounded interval, at a number with a power of 2 below it.
pub fn cut(interval: &Interval) -> Option<Rational> {
    match (interval.lower.value(), interval.upper.value()) {
        (Some(lower), Some(upper)) if lower.compare(upper).is_lt() => {
            let places = 4 - magnitude(&(upper - lower));
            let middle = (lower + upper) / Int::from(2);
            Some(Rational::dyadic(scaled_floor(&middle, places), -places))
        }
        _ => inside(interval),
    }
}

//! Isolates the roots of an integer polynomial by Descartes' rule of signs (Collins and Akritas,
//! 1976). For a high degree that is far cheaper than a Sturm sequence, but it needs simple roots.

use num_traits::Zero;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt};

use super::roots::variations;

/// After this many bisections it suspects a multiple root, and gives up.
const MAX_DEPTH: i64 = 200;

/// Every complex root is less than 2 to this power in size (Fujiwara, 1916).
pub fn root_bound(poly: &[Int]) -> u64 {
    let leading = poly[poly.len() - 1].bits();
    let size = |(gap, c): (u64, &Int)| (c.bits() + 1).saturating_sub(leading).div_ceil(gap);
    2 + (1..poly.len() as u64).rev().zip(poly).map(size).max().unwrap_or(0)
}

/// Ascending open intervals that hold one simple root each, and all the real roots together. Their
/// ends are not roots. The last coefficient, which is the leading one, must not be zero.
pub fn isolate(
    mut poly: Vec<Int>,
    budget: &Budget,
) -> Result<Option<Vec<(Rational, Rational)>>, Stopped> {
    let (degree, bound) = (poly.len() as u64 - 1, root_bound(&poly));
    Int::check_size(degree.saturating_mul(bound + MAX_DEPTH as u64))?;
    budget.reserve((degree * degree * bound / 8) as usize)?;
    // Puts `2^bound * (2x - 1)` for `x`, so that every root is between 0 and 1.
    let reflect = |power: u64, c: Int| if power % 2 == 1 { -c } else { c };
    poly = (0..).zip(poly).map(|(power, c)| reflect(power, c << (bound * power))).collect();
    poly = (0..).zip(shifted(poly, budget)?).map(|(power, c)| reflect(power, c << power)).collect();
    // Between 0 and 1, each has the roots of part number `part` of `2^depth` equal parts.
    let (mut pending, mut intervals) = (vec![(poly, Int::ZERO, 0)], Vec::new());
    while let Some((poly, part, depth)) = pending.pop() {
        let positive_roots = shifted(poly.iter().rev().cloned().collect(), budget)?;
        let end = |part: Int| {
            Rational::dyadic((part << 1u64) - (Int::ONE << depth as u64), bound as i64 - depth)
        };
        match variations(positive_roots.iter().map(Int::sign)) {
            0 => {}
            1 => intervals.push((end(part.clone()), end(part + Int::ONE))),
            _ => {
                let left: Vec<_> =
                    (0..).zip(poly).map(|(power, c)| c << (degree - power)).collect();
                let right = shifted(left.clone(), budget)?;
                if depth == MAX_DEPTH || right[0].is_zero() {
                    return Ok(None);
                }
                let part = part << 1u64;
                pending.extend([(right, &part + Int::ONE, depth + 1), (left, part, depth + 1)]);
            }
        }
    }
    Ok(Some(intervals))
}

/// Puts `x + 1` for `x`.
fn shifted(mut poly: Vec<Int>, budget: &Budget) -> Result<Vec<Int>, Stopped> {
    for done in 0..poly.len() {
        budget.spend(poly[done..].iter().map(|c| 2 + c.words() / 8).sum())?;
        for power in (done + 1..poly.len()).rev() {
            let (low, high) = poly.split_at_mut(power);
            low[power - 1] += &high[0];
        }
    }
    Ok(poly)
}

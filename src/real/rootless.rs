//! A floating-point proof that a polynomial has no real root, which spares factoring and elimination.
//!
//! It is Descartes' rule on the positive half-line, which `x + 1` and `1 / (x + 1)` cut in two.

use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Sign};

const MAX_CUTS: usize = 16;
/// Above this degree a cut overflows a float.
const MAX_DEGREE: usize = 500;

/// True only if no polynomial with coefficients in these intervals has a real root.
pub(super) fn is_rootless(
    coefficients: Vec<FloatInterval>,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let degree = coefficients.len() - 1;
    let Some(sign) = coefficients[degree].sign().filter(|&sign| sign != Sign::Zero) else {
        return Ok(false);
    };
    let mut reflected = coefficients.clone();
    reflected.iter_mut().skip(1).step_by(2).for_each(|c| *c = -*c);
    let (mut pending, mut cuts) = (vec![coefficients, reflected], 0);
    while let Some(poly) = pending.pop() {
        if poly[0].sign() != Some(sign) || poly[degree].sign() != Some(sign) {
            return Ok(false);
        }
        if poly.iter().all(|c| c.sign().is_some_and(|own| own != -sign)) {
            continue;
        }
        cuts += 1;
        if cuts > MAX_CUTS || degree > MAX_DEGREE {
            return Ok(false);
        }
        budget.spend(5 + degree * degree / 3)?;
        for mut half in [poly.iter().rev().copied().collect(), poly] {
            for done in 0..degree {
                (done..degree).rev().for_each(|i| half[i] = half[i] + half[i + 1]);
            }
            pending.push(half);
        }
    }
    Ok(true)
}

//! The simplest rational number between two algebraic ones.

use num_traits::Zero;

use super::Algebraic;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign, simplest_between};

/// The number strictly between `low < high` that has the least denominator, and among those the
/// least magnitude. `None` is infinite.
pub fn rational_between(
    low: Option<&Algebraic>,
    high: Option<&Algebraic>,
    budget: &Budget,
) -> Result<Rational, Stopped> {
    budget.spend(5)?;
    if low.is_none_or(|low| low.sign() == Sign::Negative)
        && high.is_none_or(|high| high.sign() == Sign::Positive)
    {
        return Ok(Rational::zero());
    }
    debug_assert!(low.is_none() || low != high, "the interval is empty");
    let mut step = 8;
    loop {
        // The simplest number of a wider interval is the answer as soon as it lies in this one.
        let candidate = match (low.map(|low| low.bounds().0), high.map(|high| high.bounds().1)) {
            (Some(low), Some(high)) => {
                budget.spend(20 + (low.bits() + high.bits()) as usize / 4)?;
                simplest_between(&low, &high)
            }
            (Some(low), None) => Rational::int(low.to_integer() + Int::ONE),
            (None, Some(high)) => Rational::int(high.to_integer() - Int::ONE),
            (None, None) => Rational::zero(),
        };
        let number = Algebraic::from(candidate.clone());
        let outside = match (low, high) {
            (Some(low), _) if low.compare(&number, budget)?.is_ge() => low,
            (_, Some(high)) if high.compare(&number, budget)?.is_le() => high,
            _ => return Ok(candidate),
        };
        let root = outside.as_root().expect("a rational end is its own bound");
        root.refine_to(root.bracket().precision() + step, budget)?;
        step *= 2;
    }
}

//! Sturm's theorem: whether a polynomial in one variable has a root in an interval.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::num::{Bound, Interval, Sign};
use crate::poly::{Poly, UPoly, Var};

use super::{Side, samples};

/// The one sign that `poly`, which has only `var`, takes on a `range` that is not empty.
pub fn constant_sign(
    poly: &Poly,
    var: Var,
    range: &Interval,
    budget: &Budget,
) -> Result<Option<Sign>, Stopped> {
    let Some(sample) = samples::spread(range, 1).pop().filter(|_| !range.is_empty()) else {
        return Ok(None);
    };
    let chain = chain(poly, var, budget)?;
    let mut changes = [0, 0];
    let mut is_root = [false, false];
    for side in Side::BOTH {
        let mut signs = Vec::new();
        for member in &chain {
            signs.push(sign_at_end(member, side.of(range), side, budget)?);
        }
        is_root[side as usize] = signs[0] == Sign::Zero;
        signs.retain(|&sign| sign != Sign::Zero);
        changes[side as usize] = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
    }
    // The changes of sign count the roots above the lower end, up to and with the upper end.
    let roots = changes[0] - changes[1] + usize::from(is_root[0] && range.lower.is_closed())
        - usize::from(is_root[1] && !range.upper.is_closed());
    (roots == 0).then(|| UPoly::from_poly(poly)?.sign_at(&sample, budget)).transpose()
}

/// The signed remainders of `poly` and its derivative, over their greatest common divisor.
fn chain(poly: &Poly, var: Var, budget: &Budget) -> Result<Vec<UPoly>, Stopped> {
    let reduced = |poly: Poly| {
        let (unit, primitive) = poly.primitive();
        primitive.scale(&unit.signum())
    };
    let mut chain = vec![poly.clone(), reduced(poly.derivative(var))];
    while let [.., dividend, divisor] = &chain[..] {
        // A divisor with a positive leading coefficient leaves a positive multiple of the remainder.
        let remainder = dividend.pseudo_divide(&divisor.primitive().1, var, budget)?.remainder;
        if remainder.is_zero() {
            break;
        }
        chain.push(reduced(-remainder));
    }
    let common = chain[chain.len() - 1].clone();
    let quotient = |member: &Poly| {
        UPoly::from_poly(
            &member.divide_exact(&common, budget)?.expect("the last remainder divides all"),
        )
    };
    chain.iter().map(quotient).collect()
}

fn sign_at_end(poly: &UPoly, end: &Bound, side: Side, budget: &Budget) -> Result<Sign, Stopped> {
    let leading = poly.leading_coefficient().sign();
    match end.value() {
        Some(value) => poly.sign_at(value, budget),
        None if side == Side::Lower && poly.degree() % 2 == 1 => Ok(-leading),
        None => Ok(leading),
    }
}

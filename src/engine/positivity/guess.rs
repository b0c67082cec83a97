//! A quotient of linear forms that is close to a radical on one simplex.

use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::numeric::simplest_near;
use crate::logic::Scaled;
use crate::num::{Approximate, Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};

use super::factored::{Factored, plus, power};
use super::radicals::Radical;

/// How to fit it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fit {
    /// The number of cuts so far. Irrational values are rounded more finely as it grows.
    pub depth: usize,
    /// Whether it is zero at a corner where the radical is, even if that grows faster from there.
    pub follows_zeros: bool,
    /// A corner at which it is the radical's tangent. If none, it interpolates between the corners.
    pub tangent_at: Option<Var>,
}

fn coefficient(value: &Scaled, monomial: &Monomial) -> Rational {
    let term = value.numerator().terms().iter().find(|(own, _)| own == monomial);
    Rational::new(term.map_or(Int::ZERO, |term| term.1.clone()), value.denominator().clone())
}

/// A homogeneous polynomial at the corner of this coordinate.
fn at(value: &Scaled, corner: Var) -> Rational {
    coefficient(value, &Monomial::power(corner, value.numerator().degree()))
}

/// A linear form, and with it a quotient of the radical's degree that is close to the radical.
pub fn guess(
    radical: &Radical,
    [top, bottom]: [&Scaled; 2],
    size: &Scaled,
    Fit { depth, follows_zeros, tangent_at }: Fit,
    budget: &Budget,
) -> Result<(Scaled, [Factored; 2]), Stopped> {
    let corners = size.numerator().vars();
    let has_zero = |value| corners.iter().any(|&var| at(value, var).is_zero());
    let is_inverse =
        radical.degree < 0 || radical.degree == 0 && has_zero(bottom) && !has_zero(top);
    let ([top, bottom], degree) =
        if is_inverse { ([bottom, top], -radical.degree) } else { ([top, bottom], radical.degree) };
    let (k, mut form) = (radical.index, Scaled::from(Poly::zero()));
    for &var in &corners {
        budget.spend(500 + 10 * (top.numerator().weight() + bottom.numerator().weight()))?;
        let order = |value: &Scaled| value.numerator().degree() - value.numerator().degree_in(var);
        let (above, below, length) = (at(top, var), at(bottom, var), at(size, var));
        let stretch =
            if degree == 0 { length.clone() } else { power(&length.recip(), degree as u32 - 1) };
        let exact = |ratio: Rational| {
            let root = Rational::new(ratio.numer().nth_root(k), ratio.denom().nth_root(k));
            (power(&root, k) == ratio).then(|| root * &stretch)
        };
        let rounded = |ratio: f64| {
            let value = ratio.abs().powf(1.0 / f64::from(k)) * stretch.to_f64();
            simplest_near(value, value / 2f64.powi(6 + depth as i32 / 2))
                .unwrap_or(Rational::int(1))
        };
        // A little way into the cell, the radical is neither zero nor infinite.
        let inside = |value: &Scaled| {
            let coordinate =
                |v: Var| if v == var { 1.0 } else { 0.1 * length.to_f64() / at(size, v).to_f64() };
            let terms = value.numerator().terms().iter().map(|(monomial, c)| {
                monomial
                    .powers()
                    .fold(c.approximate(), |term, (v, e)| term * coordinate(v).powi(e as i32))
            });
            terms.sum::<f64>() / value.denominator().approximate()
        };
        let value = if above.is_positive() && below.is_positive() {
            let ratio = above / below;
            exact(ratio.clone()).unwrap_or_else(|| rounded(ratio.to_f64()))
        } else if order(top) >= order(bottom) + if follows_zeros { 1 } else { k }
            && corners.len() > 1
        {
            continue;
        } else {
            rounded(inside(top) / inside(bottom))
        };
        form = plus(&form, &Scaled::from(var).times(&value));
    }
    if form.numerator().is_zero() {
        form = size.clone();
    }
    if let Some(var) =
        tangent_at.filter(|&var| at(top, var).is_positive() && at(bottom, var).is_positive())
    {
        let shares = [(top, 1, k), (bottom, -1, k), (size, 1 - degree, 1)];
        let slope = |other: Var| {
            let share = |&(value, weight, index): &(&Scaled, i64, u32)| {
                let power = Monomial::power(var, value.numerator().degree().saturating_sub(1));
                coefficient(value, &power.mul(&Monomial::var(other))) / at(value, var)
                    * Rational::new(weight.into(), index.into())
            };
            shares.iter().map(share).fold(Rational::zero(), |sum, share| sum + share)
                * at(&form, var)
        };
        if corners.iter().all(|&other| other == var || slope(other).is_positive()) {
            let term = |&other: &Var| {
                Scaled::from(other).times(&if other == var { at(&form, var) } else { slope(other) })
            };
            form =
                corners.iter().map(term).fold(Poly::zero().into(), |sum, term| plus(&sum, &term));
        }
    }
    let [up, down] = [degree - 1, 1 - degree].map(|power| power.max(0) as u32);
    let size = Factored::of(size);
    let (s, t) = (Factored::of(&form).times(&size, up), Factored::number(1).times(&size, down));
    // The numbers are whole, so that both are polynomials over the integers.
    let ratio = &s.0 / &t.0;
    let [s, t] = [(ratio.numer(), s), (ratio.denom(), t)]
        .map(|(n, f)| Factored(Rational::int(n.clone()), f.1));
    Ok((form, if is_inverse { [t, s] } else { [s, t] }))
}

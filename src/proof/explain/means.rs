//! Instances of the inequality of the arithmetic and geometric means, among monomials.

use num_traits::{One, Signed, ToPrimitive};

use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly};

/// The most monomials in one mean, with repeats.
const MAX_COUNT: u32 = 8;
const MAX_TRIALS: usize = 20_000;

/// Whether `poly` is a sum of `k` monomials, less `k` times their geometric mean. An equation that
/// says that a monomial is a number may be used. It is then not negative, if those monomials are not.
pub fn is_instance(poly: &Poly, equations: &[Poly]) -> bool {
    let (above, below): (Vec<_>, Vec<_>) = poly.terms().iter().partition(|(_, c)| c.is_positive());
    let total = above.iter().fold(Int::from(0), |sum, (_, c)| sum + c);
    let ([(mean, count)], true) = (&below[..], above.len() > 1) else { return false };
    if total > Int::from(i64::from(MAX_COUNT)) {
        return false;
    }
    let raised = |m: &Monomial, c: &Int| {
        Monomial::from_powers(m.powers().map(|(var, e)| (var, e * c.abs().to_u32().unwrap_or(1))))
    };
    let product = above.iter().fold(Monomial::one(), |all, (m, c)| all.mul(&raised(m, c)));
    let power = total.to_u32().unwrap_or(1);
    let scale = Rational::new(count.abs().pow(power), total.pow(power));
    let sides = [(product, Rational::one()), (raised(mean, &total), scale)];
    let [product, power] = sides.map(|(mut monomial, mut scale)| {
        for (unit, value) in equations.iter().filter_map(constant_monomial) {
            while let Some(rest) = monomial.divide(unit) {
                (monomial, scale) = (rest, scale * &value);
            }
        }
        (monomial, scale)
    });
    product == power
}

fn constant_monomial(equation: &Poly) -> Option<(&Monomial, Rational)> {
    let [(unit, a), (one, b)] = equation.terms() else { return None };
    one.is_one().then(|| (unit, Rational::new(-b, a.clone())))
}

/// The instances with three or four monomials of the target's positive terms, and one of its
/// negative terms for their mean.
pub fn instances(
    target: &Poly,
    equations: &[Poly],
    is_signed: impl Fn(&Monomial) -> bool,
) -> Vec<Poly> {
    let (above, below): (Vec<_>, Vec<_>) =
        target.terms().iter().partition(|(_, c)| c.is_positive());
    let above: Vec<_> = above.into_iter().filter(|(monomial, _)| is_signed(monomial)).collect();
    let (mut sums, mut found) = (vec![(0, Poly::zero())], Vec::new());
    for count in 1..=4_i64 {
        let longer = sums.iter().flat_map(|(from, sum)| {
            (*from..above.len())
                .map(|at| (at, sum + Poly::term(above[at].0.clone(), Int::one())))
                .collect::<Vec<_>>()
        });
        sums = longer.collect();
        if sums.len() * below.len() > MAX_TRIALS {
            break;
        }
        for (_, sum) in sums.iter().filter(|_| count > 2 || !equations.is_empty()) {
            let all = below.iter().flat_map(|(mean, c)| {
                let own = Some(-c).filter(|c| !equations.is_empty() && *c != Int::from(count));
                [count.into()].into_iter().chain(own).map(|c| sum - Poly::term(mean.clone(), c))
            });
            found.extend(
                all.filter(|poly| poly.content().abs().is_one() && is_instance(poly, equations)),
            );
        }
        if sums.len() * above.len() > MAX_TRIALS {
            break;
        }
    }
    found
}

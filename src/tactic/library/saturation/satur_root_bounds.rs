use num_traits::Signed;

use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Formula, Relation, Scaled};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::Signs;
use crate::tactic::prelude::*;

/// Cauchy's bound on the roots of a polynomial, and Kennedy's, which allow parameters.
pub struct SaturRootBounds;

impl Tactic for SaturRootBounds {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "satur-root-bounds",
            aliases: &[],
            summary: "Adds bounds on the roots of equations",
            help: "An equation in one variable gets Cauchy's bound. One that is monic in `x`, up to \
                   a number, with coefficients `a0, a1, ...` gets a bound in Kennedy's manner (1939): \
                   `4*a2*x^3 <= a1^2 - 4*a2*a0` for degree 3, `4*a3*x^3 <= (a2-1)^2 + a1^2 - 4*a0` \
                   for degree 4, and `4*a4*a5*x^5 <= (a2-1)^2 + a4*(a3^2 + a1^2 - 4*a0)` for degree 6 \
                   where `a4 > 0`. Each comes from completing squares.",
            example: Example { goal: "x^5 - 3*x^4 + x = 7", strategy: "satur-root-bounds" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut signs = Signs::of(case, cx)?;
        for (fact, atom) in case.equations().filter(|(_, atom)| !atom.poly.is_linear()) {
            if let &[x] = atom.poly.vars() {
                cauchy(atom.poly, x)
                    .into_iter()
                    .for_each(|bound| signs.learn(cx.entail(bound, [fact])));
                continue;
            }
            for (x, _) in
                atom.poly.degrees().into_iter().filter(|(_, degree)| [3, 4, 6].contains(degree))
            {
                if let Some(bound) = kennedy(fact, atom, x, &signs, cx)? {
                    signs.learn(bound);
                }
            }
        }
        Ok(signs.into_outcome())
    }
}

/// Every root is smaller in size than 1 plus the largest coefficient over the leading one.
fn cauchy(poly: &Poly, x: Var) -> [Formula; 2] {
    let largest = poly.terms()[1..].iter().map(|(_, coefficient)| coefficient.abs()).max();
    let leading = poly.leading_coefficient();
    let bound = Rational::new(leading + largest.unwrap_or_default(), leading.clone());
    [(-&bound, Relation::Gt), (bound, Relation::Lt)]
        .map(|(end, side)| Formula::atom(&Scaled::from(&end).subtracted_from(&Poly::var(x)), side))
}

/// A sum of squares with weights that are not negative, less a multiple of the equation, in which
/// only the second highest power of `x` is left (the highest, for a cubic).
fn kennedy(
    fact: &Fact,
    atom: Atom,
    x: Var,
    signs: &Signs,
    cx: &Context,
) -> Result<Option<Fact>, Stopped> {
    cx.budget.spend(5 * atom.poly.weight())?;
    let Some(leading) = atom.poly.leading_coefficient_in(x).as_constant() else { return Ok(None) };
    let equation = atom.poly.scale(&leading.signum());
    let c = equation.coefficients_in(x);
    let degree = c.len() - 1;
    if c[degree - 1].is_zero() {
        return Ok(None);
    }
    let (one, leading) = (&Poly::one(), &c[degree]);
    let base =
        |top: &Poly, n, rest: &Poly| top.mul_term(&Monomial::power(x, n), &Int::from(2)) + rest;
    let (cofactor, squares) = match degree {
        3 => (c[2].clone(), vec![(one, base(&c[2], 1, &c[1]))]),
        4 => (
            leading.clone(),
            vec![(one, base(leading, 2, &(&c[2] - leading))), (one, base(leading, 1, &c[1]))],
        ),
        _ => (
            &c[4] * leading,
            vec![
                (&c[4], base(leading, 3, &c[3])),
                (leading, base(&c[4], 2, &(&c[2] - leading))),
                (&c[4], base(leading, 1, &c[1])),
            ],
        ),
    };
    let cofactor = cofactor.scale(&Int::from(-4));
    let mut bound = cofactor.times(&equation, cx.budget)?;
    let mut products =
        vec![Product::of(Constraint::new(equation, Relation::Eq)).times_any(cofactor)];
    let mut premises = vec![fact.clone()];
    for (weight, base) in squares {
        let sign = signs.of_poly(weight)?;
        if sign.relation() != Relation::Gt {
            return Ok(None);
        }
        bound += weight.times(&base.pow(2, cx.budget)?, cx.budget)?;
        products.push(Product::of(sign.constraint).times_square(base));
        premises.extend(sign.fact);
    }
    let bound = Constraint::new(bound, Relation::Ge);
    products.push(-Product::of(!bound.clone()));
    Ok(Some(cx.derive(bound.formula(), &premises, || Identity::new(products))))
}

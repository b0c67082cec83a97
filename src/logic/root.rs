//! Roots as terms: radicals, and the real roots of a polynomial in one variable.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, Sign};
use crate::poly::{Monomial, Poly, Var};

use super::{Formula, Relation, Scaled};

/// A function that gives the non-negative root of this `index` where its argument is not negative.
/// Elsewhere it is some fixed function, and those of different radicals are unrelated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Radical {
    /// At least 2.
    pub index: u32,
    /// It tells radicals of one index apart: this one serves the exponent `numerator / index`.
    /// With 0 and an odd index, it is the real root everywhere.
    pub numerator: u32,
}

impl Radical {
    pub const MAX_INDEX: u32 = 1_000_000;

    /// The root of our own language, which has a proviso only if `index` is even.
    pub fn real(index: u32) -> Self {
        Radical { index, numerator: 1 - index % 2 }
    }

    /// Whether it is the real root of a negative number too.
    pub fn is_total(self) -> bool {
        self.numerator == 0 && self.index % 2 == 1
    }

    /// A positive multiple of `var^index - radicand`.
    pub fn equation(self, var: Var, radicand: &Scaled) -> Poly {
        radicand.subtracted_from(&Poly::term(Monomial::power(var, self.index), 1.into()))
    }
}

/// One real root of a polynomial, in an open interval that holds no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IsolatedRoot {
    /// In variable 0.
    poly: Poly,
    /// The number of distinct real roots below it.
    pub index: usize,
    pub bounds: [Rational; 2],
}

impl IsolatedRoot {
    /// The root that has `index` distinct real roots below it, if there is one. The only variable
    /// of `poly` is number 0. The root is found by bisection, and the roots are counted by Sturm's theorem.
    pub fn new(poly: Poly, index: usize, budget: &Budget) -> Result<Option<Self>, Stopped> {
        if poly.degree() == 0 {
            return Ok(None);
        }
        let chain = sturm_chain(&poly, budget)?;
        // Cauchy's bound, since the leading coefficient is at least 1 in size.
        let bound = Int::from(2).power(poly.bits() as u32 + 1, budget)?;
        let (mut low, mut high) = (Rational::from(-&bound), Rational::from(bound));
        let at_start = variations(&chain, &low, budget)?;
        // The theorem needs a point that is not a root, as neither bound ever is.
        let roots_below =
            |x: &Rational| Ok::<_, Stopped>(at_start - variations(&chain, x, budget)?);
        let (mut below_low, mut below_high) = (0, roots_below(&high)?);
        if below_high <= index {
            return Ok(None);
        }
        while below_high - below_low > 1 {
            let mut middle = (&low + &high) / Int::from(2);
            while sign(&poly, &middle, budget)? == Sign::Zero {
                middle = (&low + &middle) / Int::from(2);
            }
            match roots_below(&middle)? {
                count if count <= index => (low, below_low) = (middle, count),
                count => (high, below_high) = (middle, count),
            }
        }
        Ok(Some(IsolatedRoot { poly, index, bounds: [low, high] }))
    }

    pub fn poly(&self, var: Var) -> Poly {
        let terms = self.poly.terms().iter();
        Poly::from_terms(terms.map(|(m, c)| (Monomial::power(var, m.degree()), c.clone())))
    }

    /// Says that `var` is this root.
    pub fn axiom(&self, var: Var) -> Formula {
        let [low, high] =
            self.bounds.each_ref().map(|end| Scaled::from(end).subtracted_from(&Poly::var(var)));
        Formula::and([
            Formula::atom(&self.poly(var), Relation::Eq),
            Formula::atom(&low, Relation::Gt),
            Formula::atom(&high, Relation::Lt),
        ])
    }
}

/// Each entry after the derivative is a negative multiple of the remainder of the two before it.
fn sturm_chain(poly: &Poly, budget: &Budget) -> Result<Vec<Poly>, Stopped> {
    let x = Var::new(0);
    let (mut chain, mut next) = (vec![poly.clone()], poly.derivative(x));
    while !next.is_zero() {
        // The divisor's leading coefficient is positive, so each step keeps the remainder's sign.
        let (mut rest, (_, divisor)) = (chain[chain.len() - 1].clone(), next.primitive());
        let lead = Poly::constant(divisor.leading_coefficient().clone());
        while !rest.is_zero() && rest.degree() >= divisor.degree() {
            let shift = Monomial::power(x, rest.degree() - divisor.degree());
            let factor = Poly::term(shift, rest.leading_coefficient().clone());
            rest = &rest.times(&lead, budget)? - &divisor.times(&factor, budget)?;
        }
        let (unit, part) = rest.primitive();
        chain.push(std::mem::replace(&mut next, part.scale(&-unit.signum())));
    }
    Ok(chain)
}

fn sign(poly: &Poly, x: &Rational, budget: &Budget) -> Result<Sign, Stopped> {
    Ok(poly.specialize(|_| Some(x), budget)?.0.constant_term().sign())
}

fn variations(chain: &[Poly], x: &Rational, budget: &Budget) -> Result<usize, Stopped> {
    let mut signs = chain.iter().map(|p| sign(p, x, budget)).collect::<Result<Vec<_>, _>>()?;
    signs.retain(|&sign| sign != Sign::Zero);
    Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::num::Rng;
    use crate::poly::UPoly;
    use crate::real::{Algebraic, real_roots};

    #[test]
    fn the_interval_holds_the_numbered_root_and_no_other() {
        let (mut rng, budget) = (Rng::new(1), Budget::unlimited());
        for _ in 0..200 {
            let mut factor = |length| {
                UPoly::new((0..length).map(|_| Int::from(rng.below(9) as i64 - 4)).collect())
            };
            let (repeated, other) = (factor(3), factor(4));
            let poly = repeated.times(&repeated, &budget).unwrap().times(&other, &budget).unwrap();
            let roots = if poly.is_zero() { vec![] } else { real_roots(&poly, &budget).unwrap() };
            for index in 0..roots.len() {
                let root =
                    IsolatedRoot::new(poly.to_poly(Var::new(0)), index, &budget).unwrap().unwrap();
                let [low, high] = root.bounds.map(Algebraic::from);
                let less = |a: &Algebraic, b| a.compare(b, &budget).unwrap().is_lt();
                let inside = |&i: &usize| less(&low, &roots[i]) && less(&roots[i], &high);
                assert_eq!((0..roots.len()).filter(inside).collect::<Vec<_>>(), [index]);
            }
            assert_eq!(
                IsolatedRoot::new(poly.to_poly(Var::new(0)), roots.len(), &budget),
                Ok(None)
            );
        }
    }
}

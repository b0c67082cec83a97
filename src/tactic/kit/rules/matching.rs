//! Matches a polynomial pattern against an atom, modulo the order of sums and of products.
//!
//! Each term of the pattern takes one summand, and its variables share out that summand's
//! irreducible factors. A term that is one variable alone may take all the summands that are left.

use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, SharedPoly};
use crate::tactic::{Case, Context};

use super::{Binding, power, product, sum, with};

/// The most ways to match one pattern, or one of its terms, that are kept.
const MAX_WAYS: usize = 256;
/// An atom with more summands is matched only as a whole.
const MAX_SUMMANDS: usize = 24;

/// One way to read an atom as a sum.
pub struct Subject {
    summands: Vec<Scaled>,
    relation: Relation,
}

impl Subject {
    /// Each atom as one summand, as its monomials, and as it was written.
    pub fn all(case: &Case, cx: &Context) -> Result<Vec<Subject>, Stopped> {
        let mut subjects = Vec::new();
        for (fact, atom) in case.atoms() {
            cx.budget.spend(20 * atom.poly.weight())?;
            let monomials =
                atom.poly.terms().iter().map(|(m, c)| Poly::term(m.clone(), c.clone()).into());
            let mut sums = vec![vec![Poly::clone(atom.poly).into()], monomials.collect()];
            sums.extend(case.written_summands(&fact.formula, cx)?);
            sums.retain(|summands| summands.len() <= MAX_SUMMANDS);
            sums.dedup();
            subjects.extend(
                sums.into_iter().map(|summands| Subject { summands, relation: atom.relation }),
            );
        }
        Ok(subjects)
    }

    /// Extensions of `binding` that make `pattern` a consequence of this atom.
    pub fn matches(
        &self,
        pattern: &Constraint,
        binding: &Binding,
        budget: &Budget,
    ) -> Result<Vec<Binding>, Stopped> {
        budget.spend(20 + 5 * self.summands.len())?;
        let constant: Rational = self.summands.iter().filter_map(Scaled::as_constant).sum();
        let mut scales = vec![Rational::one(), -Rational::one()];
        if !constant.is_zero() && !pattern.poly.constant_term().is_zero() {
            scales = vec![Rational::int(pattern.poly.constant_term()) / constant];
        }
        scales.retain(|scale| (self.relation * scale.sign().into()).implies(pattern.relation));
        let mut terms: Vec<_> = pattern.poly.terms().iter().collect();
        terms.sort_by_key(|(monomial, _)| monomial.degree() == 1);
        let start = |scale| {
            (binding.clone(), self.summands.iter().map(|s| s.times(scale)).collect::<Vec<_>>())
        };
        let mut ways: Vec<_> = scales.iter().map(start).collect();
        for (place, (monomial, coefficient)) in terms.iter().enumerate() {
            let mut next = Vec::new();
            for (binding, left) in &ways {
                for (summand, rest) in choices(left, place + 1 == terms.len(), monomial) {
                    let target = summand.times(&Rational::new(Int::one(), coefficient.clone()));
                    let found = match_product(monomial, &target, binding, budget)?;
                    next.extend(found.into_iter().map(|binding| (binding, rest.clone())));
                }
            }
            next.truncate(MAX_WAYS);
            ways = next;
        }
        Ok(ways.into_iter().map(|(binding, _)| binding).collect())
    }
}

/// What a term of the pattern can take, and what is then left.
fn choices(summands: &[Scaled], is_last: bool, monomial: &Monomial) -> Vec<(Scaled, Vec<Scaled>)> {
    if !is_last {
        let take = |place| {
            let mut rest = summands.to_vec();
            (rest.remove(place), rest)
        };
        return (0..summands.len()).map(take).collect();
    }
    let total = summands.iter().cloned().reduce(|total, summand| sum(&total, &summand));
    let fits = summands.len() == 1 || monomial.degree() == 1;
    total.filter(|_| fits).map(|total| (total, Vec::new())).into_iter().collect()
}

/// Extensions of `binding` that make `monomial` equal to `target`.
fn match_product(
    monomial: &Monomial,
    target: &Scaled,
    binding: &Binding,
    budget: &Budget,
) -> Result<Vec<Binding>, Stopped> {
    budget.spend(100 + 30 * binding.len())?;
    let (bound, mut free): (Vec<_>, Vec<_>) =
        monomial.powers().partition(|(var, _)| binding.contains_key(var));
    let mut known = Scaled::from(Poly::one());
    for (var, exponent) in bound {
        known = product(&known, &power(&binding[&var], exponent, budget)?, budget)?;
    }
    let Some(rest) = quotient(target, &known, budget)? else { return Ok(Vec::new()) };
    // A variable of exponent 1 goes last, where it takes the number in front as well.
    free.sort_by_key(|&(_, exponent)| exponent == 1);
    let mut ways = vec![(binding.clone(), rest)];
    for (place, &(var, exponent)) in free.iter().enumerate() {
        let mut next = Vec::new();
        for (binding, rest) in &ways {
            let takes_all = exponent == 1 && place + 1 == free.len();
            let values = if takes_all {
                vec![rest.clone()]
            } else {
                roots_of_divisors(rest, exponent, budget)?
            };
            for value in values {
                budget.spend(100 + 30 * binding.len())?;
                let left = quotient(rest, &power(&value, exponent, budget)?, budget)?;
                let leaves_enough =
                    |left: &Scaled| place + 1 == free.len() || !left.numerator().is_constant();
                next.extend(
                    left.filter(leaves_enough).map(|left| (with(binding, var, value), left)),
                );
            }
        }
        next.truncate(MAX_WAYS);
        ways = next;
    }
    let is_used_up = |rest: &Scaled| rest.as_constant().is_some_and(|number| number.is_one());
    Ok(ways.into_iter().filter(|(_, rest)| is_used_up(rest)).map(|(binding, _)| binding).collect())
}

fn quotient(
    dividend: &Scaled,
    divisor: &Scaled,
    budget: &Budget,
) -> Result<Option<Scaled>, Stopped> {
    if divisor.numerator().is_zero() {
        return Ok(None);
    }
    let (unit, primitive) = divisor.numerator().primitive();
    let quotient = dividend.numerator().divide_exact(&primitive, budget)?;
    Ok(quotient.map(|q| Scaled::new(q.scale(divisor.denominator()), dividend.denominator() * unit)))
}

/// The polynomials, not constant, whose power divides `value`: of either sign, and with or without
/// the root of the number in front.
fn roots_of_divisors(
    value: &Scaled,
    exponent: u32,
    budget: &Budget,
) -> Result<Vec<Scaled>, Stopped> {
    if value.numerator().is_constant() {
        return Ok(Vec::new());
    }
    let (unit, primitive) = value.numerator().primitive();
    let mut roots = vec![Poly::one()];
    for (factor, multiplicity) in SharedPoly::new(primitive).factors(budget)?.factors {
        let mut layer = roots.clone();
        for _ in 0..multiplicity / exponent {
            layer =
                layer.iter().map(|root| root.times(&factor, budget)).collect::<Result<_, _>>()?;
            roots.extend_from_slice(&layer);
            roots.truncate(MAX_WAYS);
        }
    }
    let root = |n: &Int| Some(n.nth_root(exponent)).filter(|root| root.pow(exponent) == *n);
    let size = root(&unit.abs())
        .zip(root(value.denominator()))
        .map(|(top, bottom)| Rational::new(top, bottom));
    let sizes = [Rational::one()].into_iter().chain(size.filter(|size| !size.is_one()));
    let scales: Vec<_> = sizes.flat_map(|size| [size.clone(), -size]).collect();
    let multiples = |root: &Poly| {
        scales.iter().map(|scale| Scaled::from(root.clone()).times(scale)).collect::<Vec<_>>()
    };
    Ok(roots[1..].iter().flat_map(multiples).collect())
}

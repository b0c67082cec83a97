//! Matches a polynomial pattern against an atom, modulo the order of sums and of products.
//!
//! Each term of the pattern takes one summand, and its variables share out that summand's
//! irreducible factors. A term that is one variable alone may take all the summands that are left.
//! A variable may also be a number: 1 for a coefficient that is not written, and 0 for a missing term.

use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation, Scaled};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, SharedPoly};
use crate::tactic::{Case, Context};

use super::{Binding, numbers, power, product, sum, with};

/// The most ways to match one pattern, or one of its terms, that are kept.
const MAX_WAYS: usize = 256;
/// An atom with more summands is matched only as a whole.
const MAX_SUMMANDS: usize = 24;

/// One way to read an atom as a sum.
pub struct Subject {
    pub atom: Formula,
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
            subjects.extend(sums.into_iter().map(|summands| Subject {
                atom: fact.formula.clone(),
                summands,
                relation: atom.relation,
            }));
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
        let mut terms: Vec<_> = pattern.poly.terms().iter().collect();
        terms.sort_by_key(|(monomial, _)| monomial.degree() == 1);
        let constant: Rational = self.summands.iter().filter_map(Scaled::as_constant).sum();
        let wanted = Rational::int(pattern.poly.constant_term());
        let mut scales = vec![Rational::one(), -Rational::one()];
        let has_numbers = !constant.is_zero() && !wanted.is_zero();
        if has_numbers {
            // A last variable can make up the difference, as `z` does where `x*y > z + 1` meets
            // `a*b > 3`. Otherwise the two numbers fix the scale.
            let has_slack = terms.len() > 2 && terms[terms.len() - 1].0.degree() == 1;
            let fitting = &wanted / &constant;
            scales.retain(|scale| has_slack && *scale != fitting);
            scales.insert(0, fitting);
        }
        scales.retain(|scale| (self.relation * scale.sign().into()).implies(pattern.relation));
        let start = |scale: &Rational| {
            let mut summands: Vec<_> = self.summands.iter().map(|s| s.times(scale)).collect();
            let surplus = &constant * scale - &wanted;
            if has_numbers && !surplus.is_zero() {
                summands.retain(|summand| !summand.numerator().is_constant());
                summands.extend([&wanted, &surplus].map(Scaled::from));
            }
            (binding.clone(), summands)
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
            next.sort_by_key(|(binding, _)| numbers(binding));
            next.truncate(MAX_WAYS);
            ways = next;
        }
        Ok(ways.into_iter().map(|(binding, _)| binding).collect())
    }
}

/// What a term of the pattern can take, and what is then left.
fn choices(summands: &[Scaled], is_last: bool, monomial: &Monomial) -> Vec<(Scaled, Vec<Scaled>)> {
    let nothing = || (Scaled::from(Poly::zero()), summands.to_vec());
    if !is_last {
        let take = |place| {
            let mut rest = summands.to_vec();
            (rest.remove(place), rest)
        };
        return (0..summands.len()).map(take).chain([nothing()]).collect();
    }
    if summands.is_empty() {
        return vec![nothing()];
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
    if target.numerator().is_zero() {
        // With two variables open, a product of zero would leave one of them undetermined.
        return Ok(match free[..] {
            [] if known.numerator().is_zero() => vec![binding.clone()],
            [(var, _)] => vec![with(binding, var, target.clone())],
            _ => Vec::new(),
        });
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
                next.extend(left.map(|left| (with(binding, var, value), left)));
            }
        }
        next.sort_by_key(|(binding, _)| numbers(binding));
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

/// The polynomials whose power divides `value`: of either sign, and with or without
/// the root of the number in front.
fn roots_of_divisors(
    value: &Scaled,
    exponent: u32,
    budget: &Budget,
) -> Result<Vec<Scaled>, Stopped> {
    let (unit, primitive) = value.numerator().primitive();
    let mut roots = vec![Poly::one()];
    let factors = match primitive.is_constant() {
        true => Vec::new(),
        false => SharedPoly::new(primitive).factors(budget)?.factors,
    };
    for (factor, multiplicity) in factors {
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
    Ok(roots.iter().flat_map(multiples).collect())
}

//! Flat certificates of ideal membership, and the removal of redundant hypotheses from them by
//! cofactor and basis subsumption (Passmore's thesis, chapter 4).

use std::collections::BTreeMap;

use num_integer::Integer;

use super::Basis;
use super::derivation::{Derived, Origin, collapse};
use super::monomials::Mono;
use super::reduce::{Ring, Rules};
use crate::budget::{Budget, Stopped};
use crate::logic::Scaled;
use crate::num::Int;
use crate::poly::Poly;

/// A polynomial as the sum of cofactors times inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    /// By the number of the input. None is zero.
    pub cofactors: BTreeMap<usize, Scaled>,
}

/// Adds `a * b / divisor` to the entry for `key`.
fn accumulate<K: Ord>(
    sums: &mut BTreeMap<K, Scaled>,
    key: K,
    (a, b, divisor): (&Scaled, &Poly, &Int),
    budget: &Budget,
) -> Result<(), Stopped> {
    let mut numerator = a.numerator().times(b, budget)?;
    let mut denominator = a.denominator() * divisor;
    if let Some(old) = sums.remove(&key) {
        let common = denominator.lcm(old.denominator());
        numerator = numerator.scale(&(&common / &denominator))
            + old.numerator().scale(&(&common / old.denominator()));
        denominator = common;
    }
    budget.spend(20 + numerator.weight() * (4 + denominator.words()))?;
    if !numerator.is_zero() {
        sums.insert(key, Scaled::new(numerator, denominator));
    }
    Ok(())
}

/// Rules that need not be confluent. The last that applies is used: it is the most simplified.
struct Independent(Vec<Derived>);

impl Rules for Independent {
    fn rule_for(&self, mono: Mono, ring: &Ring) -> Option<Derived> {
        let applies = |&rule: &Derived| ring.monomials.divides(ring.derivations[rule].lead(), mono);
        self.0.iter().copied().rfind(applies)
    }

    fn search_cost(&self) -> usize {
        self.0.len()
    }
}

impl Basis {
    /// Writes a sum of multiples of derived polynomials, such as the quotients of a
    /// [`Reduction`](super::Reduction), as a sum of multiples of the inputs.
    pub fn certificate(
        &self,
        combination: &[(Derived, Poly)],
        budget: &Budget,
    ) -> Result<Certificate, Stopped> {
        let mut open = BTreeMap::new();
        for (derived, multiple) in combination {
            accumulate(&mut open, *derived, (&Poly::one().into(), multiple, &Int::ONE), budget)?;
        }
        // Latest first, so that each derivation is unfolded once.
        let mut cofactors = BTreeMap::new();
        while let Some((derived, cofactor)) = open.pop_last() {
            match &self.ring.derivations[derived].origin {
                Origin::Input(number) => _ = cofactors.insert(*number, cofactor),
                Origin::Steps { steps, content } => {
                    for (parent, multiple) in collapse(steps, &self.ring.monomials, budget)?.1 {
                        accumulate(&mut open, parent, (&cofactor, &multiple, content), budget)?;
                    }
                }
            }
        }
        Ok(Certificate { cofactors })
    }

    /// Drops each hypothesis that is, or whose cofactor is, in the ideal of the others, as far as
    /// rewriting by the polynomials of this run shows. If stopped, it leaves a valid certificate.
    pub fn minimise(
        &mut self,
        certificate: &mut Certificate,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for number in certificate.cofactors.keys().copied().collect::<Vec<_>>() {
            if let Some(smaller) = self.without(number, certificate, budget)? {
                *certificate = smaller;
            }
        }
        Ok(())
    }

    fn without(
        &mut self,
        number: usize,
        certificate: &Certificate,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Stopped> {
        let (Some(cofactor), Some(input)) =
            (certificate.cofactors.get(&number), self.inputs[number])
        else {
            return Ok(None);
        };
        let other = |n: usize| n != number && certificate.cofactors.contains_key(&n);
        let rules = self.derived_from(other, budget)?;
        let (input, numerator) = (self.poly(input), cofactor.numerator());
        // Cofactor subsumption, then basis subsumption.
        for (member, multiple) in [(numerator, &input), (&input, numerator)] {
            let reduction = self.ring.divide(member, &rules, budget)?;
            if !reduction.remainder.is_zero() {
                continue;
            }
            let mut cofactors = certificate.cofactors.clone();
            cofactors.remove(&number);
            let divisor = reduction.scale * cofactor.denominator();
            for (other, part) in self.certificate(&reduction.quotients, budget)?.cofactors {
                accumulate(&mut cofactors, other, (&part, multiple, &divisor), budget)?;
            }
            return Ok(Some(Certificate { cofactors }));
        }
        Ok(None)
    }

    /// The polynomials of this run that rest on `allowed` inputs alone.
    fn derived_from(
        &self,
        allowed: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Independent, Stopped> {
        let mut rules = Vec::new();
        for derived in self.ring.derivations.all() {
            let derivation = &self.ring.derivations[derived];
            budget.spend(2 + derivation.parents().count())?;
            let independent = match derivation.origin {
                Origin::Input(number) => allowed(number),
                Origin::Steps { .. } => {
                    derivation.parents().all(|parent| rules.binary_search(&parent).is_ok())
                }
            };
            rules.extend(independent.then_some(derived));
        }
        Ok(Independent(rules))
    }
}

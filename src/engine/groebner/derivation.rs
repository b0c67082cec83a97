//! Structured certificates: every polynomial of a run, with the steps that made it from earlier
//! ones (de Moura and Passmore, "On locally minimal Nullstellensatz proofs", 2009).

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::monomials::{Mono, Monomials, Terms};
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::Poly;

/// A polynomial that is known to be in the ideal. It is greater than those that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Derived(u32);

/// Turns a running sum `s` into `scale * s + factor * multiplier * parent`. `scale` is positive.
pub struct Step {
    pub scale: Int,
    pub factor: Int,
    pub multiplier: Mono,
    pub parent: Derived,
}

pub enum Origin {
    /// The input with this number, as it was given.
    Input(usize),
    /// The steps, taken from zero, give `content` times the polynomial. Superposition starts with
    /// two steps and simplification with one; each further step is a reduction.
    Steps { steps: Box<[Step]>, content: Int },
}

pub struct Derivation {
    /// Never empty.
    pub terms: Terms,
    pub origin: Origin,
    pub sugar: u32,
    /// The machine words in the coefficients: the cost of using it as a rule.
    pub weight: usize,
}

impl Derivation {
    pub fn lead(&self) -> Mono {
        self.terms[0].0
    }

    pub fn parents(&self) -> impl Iterator<Item = Derived> {
        let steps = match &self.origin {
            Origin::Input(_) => &[][..],
            Origin::Steps { steps, .. } => steps,
        };
        steps.iter().map(|step| step.parent)
    }
}

#[derive(Default)]
pub struct Derivations(Vec<Derivation>);

impl Derivations {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn latest(&self) -> Option<&Derivation> {
        self.0.last()
    }

    pub fn all(&self) -> impl Iterator<Item = Derived> + use<> {
        (0..self.0.len() as u32).map(Derived)
    }

    pub fn push(&mut self, terms: Terms, origin: Origin, sugar: u32) -> Derived {
        let weight = terms.iter().map(|term| term.1.words()).sum();
        self.0.push(Derivation { terms, origin, sugar, weight });
        Derived(self.0.len() as u32 - 1)
    }

    /// `roots` and all that they were made from, ascending, short of those that are `known`.
    pub fn ancestors(
        &self,
        roots: impl IntoIterator<Item = Derived>,
        known: impl Fn(Derived) -> bool,
    ) -> Vec<Derived> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut stack: Vec<Derived> = roots.into_iter().collect();
        while let Some(derived) = stack.pop() {
            if !known(derived) && seen.insert(derived) {
                found.push(derived);
                stack.extend(self[derived].parents());
            }
        }
        found.sort_unstable();
        found
    }
}

impl std::ops::Index<Derived> for Derivations {
    type Output = Derivation;

    fn index(&self, derived: Derived) -> &Derivation {
        &self.0[derived.0 as usize]
    }
}

/// A sum of multiples of derived polynomials.
pub type Combination = Vec<(Derived, Poly)>;

/// `(scale, added)`, such that `steps` turn any `s` into `scale * s + added`.
pub fn collapse(
    steps: &[Step],
    monomials: &Monomials,
    budget: &Budget,
) -> Result<(Int, Combination), Stopped> {
    let mut scale = Int::ONE;
    let mut multiples: BTreeMap<Derived, Vec<_>> = BTreeMap::new();
    for step in steps.iter().rev() {
        budget.spend(10 + 2 * Int::product_cost(step.factor.words(), scale.words()))?;
        let term = (monomials[step.multiplier].clone(), &step.factor * &scale);
        multiples.entry(step.parent).or_default().push(term);
        scale *= &step.scale;
    }
    let sums = multiples.into_iter().map(|(parent, terms)| (parent, Poly::from_terms(terms)));
    Ok((scale, sums.filter(|(_, multiple)| !multiple.is_zero()).collect()))
}

//! Atoms turned to read `p >= 0` or `p > 0`: the stuff that Positivstellensatz proofs multiply.

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation};
use crate::poly::Poly;
use crate::proof::{Identity, Product, Proof, Recorder};

use super::Fact;

#[derive(Clone)]
pub struct Hypothesis {
    pub poly: Poly,
    pub strict: bool,
    /// A constraint, and the power of its polynomial that `poly` is.
    factor: (Constraint, u32),
}

impl Hypothesis {
    /// What an inequality says, or for `p /= 0` that `p² > 0`. An equation gives nothing.
    pub fn new(fact: &Fact, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let Some(atom) = fact.atom() else { return Ok(None) };
        budget.spend(atom.poly.weight())?;
        let factor = match atom.relation {
            Relation::Ge | Relation::Gt => (atom.into(), 1),
            Relation::Le | Relation::Lt => {
                (Constraint::new(-&**atom.poly, atom.relation.mirrored()), 1)
            }
            Relation::Ne => (atom.into(), 2),
            _ => return Ok(None),
        };
        let poly = factor.0.poly.pow(factor.1, budget)?;
        Ok(Some(Hypothesis { poly, strict: atom.relation.is_strict(), factor }))
    }

    /// The inequality or disequation behind it.
    pub fn constraint(&self) -> &Constraint {
        &self.factor.0
    }

    /// `product` times this hypothesis.
    pub fn times(&self, product: Product) -> Product {
        product.times_power(self.factor.0.clone(), self.factor.1)
    }
}

/// Proves `clause` by an identity that refutes its negation together with some of `facts`.
pub fn conclude(
    clause: impl IntoIterator<Item = Formula>,
    facts: &[Fact],
    recorder: Recorder,
    products: impl FnOnce() -> Vec<Product>,
) -> Proof {
    let lemma = recorder.lemma(|| Identity::new(products()));
    let denied = lemma.step().map_or(&[][..], |step| &step.clause);
    let used = facts.iter().filter(|fact| denied.contains(&!&fact.formula));
    recorder.propagate(clause, used.map(|fact| &fact.proof).chain([&lemma]))
}

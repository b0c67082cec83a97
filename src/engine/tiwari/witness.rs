//! The signs of variables, and the polynomials that they keep away from zero.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::groebner::{Derived, Ideal};
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, Product, Proof, Recorder};

/// For some variables, an atom that compares the variable with zero.
#[derive(Default)]
pub struct Signs(FxHashMap<Var, Fact>);

/// A sum of products, and the facts that give its factors their signs.
pub struct Signed<'a> {
    pub products: Vec<Product>,
    pub premises: Vec<&'a Fact>,
}

impl Signs {
    pub fn relation(&self, var: Var) -> Relation {
        self.0.get(&var).and_then(Fact::atom).map_or(Relation::Any, |atom| atom.relation)
    }

    /// The signs that `monomial` can have.
    pub fn of(&self, monomial: &Monomial) -> Relation {
        monomial.powers().fold(Relation::Gt, |all, (var, n)| all * self.relation(var).pow(n))
    }

    /// If `fact` bounds one variable, learns what that says of its sign. True if that is news.
    pub fn learn(&mut self, fact: &Fact, recorder: Recorder) -> bool {
        let Some(atom) = fact.atom().filter(|atom| atom.poly.is_linear()) else { return false };
        let &[var] = atom.poly.vars() else { return false };
        let threshold = -atom.poly.constant_term();
        let side = Relation::from(threshold.sign());
        let relation = if threshold.is_zero() {
            atom.relation
        } else if atom.relation.implies(side.or(Relation::Eq)) {
            side
        } else {
            return false;
        };
        if self.relation(var).implies(relation) || !relation.implies(self.relation(var)) {
            return false;
        }
        let sign = Constraint::new(Poly::var(var), relation);
        let lemma = recorder.lemma(|| {
            let denial = Product::of(!sign.clone()).scaled(atom.poly.leading_coefficient().clone());
            Identity::new([Product::of(atom), Product::constant(threshold), -denial])
        });
        let proof = recorder.propagate([sign.formula()], [&fact.proof, &lemma]);
        self.0.insert(var, Fact { formula: sign.formula(), proof });
        true
    }

    /// The variables of known sign, ascending.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<_> = self.0.keys().copied().collect();
        vars.sort_unstable();
        vars
    }

    /// The facts, by ascending variable.
    pub fn facts(&self) -> Vec<Fact> {
        self.vars().iter().map(|var| self.0[var].clone()).collect()
    }

    /// `poly` term by term.
    pub fn spell(&self, poly: &Poly) -> Signed<'_> {
        let product = |(monomial, coefficient): &(Monomial, Int)| {
            let factor = |(var, n)| (Constraint::new(Poly::var(var), self.relation(var)), n);
            let factors = monomial.powers().map(factor).collect();
            Product { coefficient: coefficient.clone().into(), factors }
        };
        Signed {
            products: poly.terms().iter().map(product).collect(),
            premises: poly.vars().iter().filter_map(|var| self.0.get(var)).collect(),
        }
    }

    /// Whether the signs of its terms show that `poly` is not zero.
    pub fn is_witness(&self, poly: &Poly) -> bool {
        let terms = || poly.terms().iter().map(|(m, c)| self.of(m) * c.sign().into());
        let one_sided = |side| terms().all(|term| term.implies(side));
        (poly.len() == 1 || one_sided(Relation::Ge) || one_sided(Relation::Le))
            && terms().any(Relation::is_strict)
    }

    /// A refutation, if `derived` is a witness.
    pub fn refute(
        &self,
        ideal: &mut Ideal,
        derived: Derived,
        budget: &Budget,
    ) -> Result<Option<Proof>, Stopped> {
        let poly = ideal.basis.poly(derived);
        budget.spend(10 * poly.weight())?;
        if !self.is_witness(&poly) {
            return Ok(None);
        }
        let Signed { products, premises } = self.spell(&poly);
        ideal.refute(products, &premises, &[(derived, Poly::one())], budget).map(Some)
    }
}

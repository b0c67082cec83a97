//! Uses an equation to remove a variable from other facts, with an identity for each atom.

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, SharedPoly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::{Context, Replacement};

/// An equation, seen as a polynomial in one of its variables.
pub struct Equation<'a> {
    pub fact: &'a Fact,
    pub poly: &'a SharedPoly,
    pub var: Var,
}

impl Equation<'_> {
    pub fn degree(&self) -> u32 {
        self.poly.degree_in(self.var)
    }

    pub fn leading(&self) -> Poly {
        self.poly.leading_coefficient_in(self.var)
    }

    fn constraint(&self) -> Constraint {
        Constraint::new(Poly::clone(self.poly), Relation::Eq)
    }

    /// The equation without its leading term, given that the leading coefficient is `zero`.
    pub fn reductum(&self, zero: &Fact, cx: &Context) -> Fact {
        let power = Poly::term(Monomial::power(self.var, self.degree()), Int::ONE);
        let rest = &**self.poly - &(self.leading() * &power);
        cx.derive(Formula::atom(&rest, Relation::Eq), [self.fact, zero], || {
            Identity::new([
                -Product::of(self.constraint()),
                Product::of(Constraint::new(self.leading(), Relation::Eq)).times_any(power),
                Product::of(Constraint::new(rest.clone(), Relation::Ne)),
            ])
        })
    }

    /// Replaces each polynomial in `facts` by its remainder, given that the leading coefficient is
    /// `non_zero`.
    pub fn reduce(
        &self,
        facts: &[Fact],
        non_zero: &Fact,
        cx: &Context,
    ) -> Result<Vec<Fact>, Stopped> {
        let leading = Constraint::new(self.leading(), Relation::Ne);
        cx.rewrite(facts, |leaf| {
            let Some(atom) = leaf.as_atom().filter(|a| a.poly.degree_in(self.var) >= self.degree())
            else {
                return Ok(None);
            };
            let mut division = atom.poly.pseudo_divide(self.poly, self.var, cx.budget)?;
            // An even power of the leading coefficient keeps the sign.
            if division.power % 2 == 1 && atom.relation != Relation::Eq {
                division.power += 1;
                division.quotient = division.quotient.times(&leading.poly, cx.budget)?;
                division.remainder = division.remainder.times(&leading.poly, cx.budget)?;
            }
            let (old, new) =
                (Constraint::from(atom), Constraint::new(division.remainder, atom.relation));
            let formula = new.formula();
            let mut lemmas = vec![self.fact.proof.clone(), non_zero.proof.clone()];
            for (old, new) in [(old.clone(), !new.clone()), (!old, new)] {
                lemmas.push(cx.recorder.lemma(|| {
                    Identity::new([
                        -Product::of(old).times_power(leading.clone(), division.power),
                        Product::of(self.constraint()).times_any(division.quotient.clone()),
                        Product::of(new),
                    ])
                }));
            }
            Ok(Some(Replacement { formula, lemmas }))
        })
    }
}

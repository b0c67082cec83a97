//! A state of Tiwari's calculus: equations, and the signs of some variables.

use rustc_hash::FxHashSet;

use super::witness::Signs;
use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::groebner::{Ideal, Options, Order};
use crate::logic::{Constraint, Definition, Formula, Relation, Vars};
use crate::poly::{Poly, Var};
use crate::proof::{Identity, Product, Proof, Recorder};

pub struct State<'a> {
    pub ideal: Ideal,
    pub signs: Signs,
    pub recorder: Recorder,
    pub budget: &'a Budget,
    vars: &'a Vars,
    assumed: FxHashSet<Formula>,
    /// This many polynomials of the basis's history are no witnesses.
    examined: usize,
}

impl<'a> State<'a> {
    pub fn new(order: Order, vars: &'a Vars, recorder: Recorder, budget: &'a Budget) -> Self {
        State {
            ideal: Ideal::new(Options { order, ..Options::default() }, recorder),
            signs: Signs::default(),
            recorder,
            budget,
            vars,
            assumed: FxHashSet::default(),
            examined: 0,
        }
    }

    /// Adds an atom, with a slack variable unless it is an equation. True if it is new.
    pub fn assume(&mut self, fact: &Fact) -> Result<bool, Stopped> {
        let Some(atom) = fact.atom().filter(|_| self.assumed.insert(fact.formula.clone())) else {
            return Ok(false);
        };
        if atom.relation == Relation::Eq {
            self.ideal.add(fact, self.budget)?;
        } else {
            self.learn(fact);
            let slack =
                self.name(atom.poly, Product::of(atom), std::slice::from_ref(&fact.proof))?;
            debug_assert_eq!(self.signs.relation(slack), atom.relation);
        }
        Ok(true)
    }

    /// Learns the sign of a variable from a bound on it. That may make old polynomials witnesses.
    pub fn learn(&mut self, bound: &Fact) {
        if self.signs.learn(bound, self.recorder) {
            self.examined = 0;
        }
    }

    /// A new variable for `poly`, which is equal to `product`, with the sign that `premises` give it.
    pub fn name(
        &mut self,
        poly: &Poly,
        product: Product,
        premises: &[Proof],
    ) -> Result<Var, Stopped> {
        self.budget.spend(300 + 20 * poly.weight())?;
        let recorder = self.recorder;
        let var = self.vars.fresh(Definition::Poly(poly.clone().into()));
        let (formula, proof) = recorder.define(var, self.vars);
        let definition = Fact { formula, proof };
        self.ideal.add(&definition, self.budget)?;
        let sign = Constraint::new(Poly::var(var), product.relation());
        if sign.relation != Relation::Any {
            let lemma = recorder.lemma(|| {
                let equation = Constraint::new(Poly::var(var) - poly, Relation::Eq);
                Identity::new([product, Product::of(equation), -Product::of(!sign.clone())])
            });
            let premises = premises.iter().chain([&definition.proof, &lemma]);
            let proof = recorder.propagate([sign.formula()], premises);
            self.signs.learn(&Fact { formula: sign.formula(), proof }, recorder);
        }
        Ok(var)
    }

    /// A refutation, if a polynomial that has been derived is a witness.
    pub fn refutation(&mut self) -> Result<Option<Proof>, Stopped> {
        for derived in self.ideal.basis.history(self.examined) {
            self.examined += 1;
            if let Some(proof) = self.signs.refute(&mut self.ideal, derived, self.budget)? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// That each member of the basis is zero.
    pub fn equations(&mut self) -> Result<Vec<Fact>, Stopped> {
        let members = self.ideal.basis.members().into_iter();
        members.map(|member| self.ideal.fact(member, self.budget)).collect()
    }
}

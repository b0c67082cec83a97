//! The ways in which a tactic justifies a new fact.

use crate::engine::{Fact, mcsat};
use crate::logic::{Definition, Formula};
use crate::poly::Var;
use crate::proof::{Lemma, Proof};
use crate::tactic::{Context, Outcome};

impl Context<'_> {
    /// Derives `conclusion` by a lemma that refutes its negation together with `premises`.
    pub(crate) fn derive<'f, L: Into<Lemma>>(
        &self,
        conclusion: Formula,
        premises: impl IntoIterator<Item = &'f Fact>,
        lemma: impl FnOnce() -> L,
    ) -> Fact {
        let lemma = self.recorder.lemma(lemma);
        let premises = premises.into_iter().map(|fact| -> &_ { &fact.proof }).chain([&lemma]);
        Fact { proof: self.recorder.propagate([conclusion.clone()], premises), formula: conclusion }
    }

    /// Closes the case by a lemma that refutes `premises`.
    pub(crate) fn refute<'f, L: Into<Lemma>>(
        &self,
        premises: impl IntoIterator<Item = &'f Fact>,
        lemma: impl FnOnce() -> L,
    ) -> Outcome {
        let absurd = self.derive(Formula::constant(false), premises, lemma);
        Outcome::Refuted(self.recorder.propagate([], [&absurd.proof]))
    }

    /// Derives `conclusion`, and leaves it to `mcsat` to find the steps if a certificate needs
    /// them. That suits small arguments, mostly Boolean or linear: `premises` must imply it.
    pub(crate) fn entail<'f>(
        &self,
        conclusion: Formula,
        premises: impl IntoIterator<Item = &'f Fact>,
    ) -> Fact {
        if !self.recorder.is_on() {
            return Fact { formula: conclusion, proof: Proof::default() };
        }
        let premises: Vec<Fact> = premises.into_iter().cloned().collect();
        let proofs: Vec<Proof> = premises.iter().map(|fact| fact.proof.clone()).collect();
        let goal = conclusion.clone();
        let proof = self.recorder.defer([conclusion.clone()], &proofs, move |recorder, budget| {
            let trusted =
                || recorder.trusted([goal.clone()], premises.iter().map(|fact| &fact.proof));
            Ok(mcsat::prove(&goal, &premises, recorder, budget)?.unwrap_or_else(trusted))
        });
        Fact { proof, formula: conclusion }
    }

    /// A fresh variable, and the axiom of its definition.
    pub(crate) fn define(&self, definition: Definition) -> (Var, Fact) {
        let var = self.vars.fresh(definition);
        let (formula, proof) = self.recorder.define(var, self.vars);
        (var, Fact { formula, proof })
    }
}

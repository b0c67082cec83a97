//! Steps by the rules for `exists`.

use crate::logic::Formula;
use crate::poly::Var;

use super::{Proof, Recorder, Rule};

/// A quantified formula, variables for those that it binds, and its body at them.
///
/// The variables may be the bound ones themselves, and the body then is the formula's own.
#[derive(Clone, Debug)]
pub struct Instance {
    /// It is positive. With no variables at all, it may also be the body itself.
    pub of: Formula,
    pub at: Vec<Var>,
    pub body: Formula,
}

impl Instance {
    /// `formula`, which [`Vars::exists`](crate::logic::Vars::exists) made of `body`, at its own variables.
    pub fn own(formula: &Formula, body: &Formula) -> Self {
        let exists = formula.as_exists().filter(|_| formula != body);
        let at = exists.map_or(Vec::new(), |exists| exists.bound.to_vec());
        Instance { of: formula.clone(), at, body: body.clone() }
    }
}

impl Recorder {
    /// The clause `~body \/ exists`.
    pub fn instance(self, instance: &Instance) -> Proof {
        let clause = [!&instance.body, instance.of.clone()];
        match instance.at.is_empty() {
            true => self.propagate(clause, []),
            false => self.step(clause, [], || Rule::Instance(instance.clone())),
        }
    }

    /// From the clause `~body \/ rest`, the clause `~exists \/ rest`. The variables must not be
    /// defined. Neither `rest`, nor `exists`, nor an open hypothesis of `premise` may depend on them.
    pub fn witness(self, instance: &Instance, premise: &Proof) -> Proof {
        let Some(step) = premise.step().filter(|_| !instance.at.is_empty()) else {
            return premise.clone();
        };
        let (denial, clause) = (!&instance.body, step.clause.iter());
        let clause = clause.filter(|&literal| *literal != denial).cloned().chain([!&instance.of]);
        self.step(clause, [premise], || Rule::Witness(instance.clone()))
    }

    /// From a proof of `rest` that may rest on `hypothesis`, the clause `~hypothesis \/ rest`.
    pub fn discharge(self, hypothesis: &Formula, proof: &Proof) -> Proof {
        let Some(step) = proof.step() else { return Proof::default() };
        let either = self.propagate([hypothesis.clone(), !hypothesis], []);
        let clause = step.clause.iter().cloned().chain([!hypothesis]);
        self.step(clause, [&either, proof, &self.hypothesis(&!hypothesis)], || Rule::Split)
    }
}

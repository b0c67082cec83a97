//! Natural deduction for conjunctions and existential quantifiers.

use rustc_hash::FxHashMap;

use crate::engine::Fact;
use crate::logic::{Formula, postorder};
use crate::proof::{Instance, Proof, Recorder};

/// What follows from a premise, and from the bodies of the quantifiers that have been opened.
pub struct Deduction {
    recorder: Recorder,
    known: FxHashMap<Formula, Proof>,
    /// Oldest first, each with the proof of its quantified formula.
    opened: Vec<(Instance, Proof)>,
    offered: FxHashMap<Formula, Instance>,
}

impl Deduction {
    /// The clause `~from \/ to`. After `steps`, `to` must be one that it can [`derive`](Self::derive).
    pub fn prove(
        from: &Formula,
        to: &Formula,
        recorder: Recorder,
        steps: impl FnOnce(&mut Self),
    ) -> Proof {
        if !recorder.is_on() || from.is_false() || to.is_true() {
            return recorder.propagate([!from, to.clone()], []);
        }
        let (known, opened, offered) = Default::default();
        let mut deduction = Deduction { recorder, known, opened, offered };
        deduction.learn(Fact::assumed(from.clone(), recorder));
        steps(&mut deduction);
        let mut proof = deduction.derive(to);
        for (instance, exists) in deduction.opened.iter().rev() {
            let either = recorder.witness(instance, &recorder.discharge(&instance.body, &proof));
            proof = recorder.propagate([to.clone()], [&either, exists]);
        }
        recorder.discharge(from, &proof)
    }

    pub fn learn(&mut self, fact: Fact) {
        for Fact { formula, proof } in Fact::flatten([fact], self.recorder) {
            if let Some(opposite) = self.known.get(&!&formula) {
                let absurd =
                    self.recorder.propagate([Formula::constant(false)], [opposite, &proof]);
                self.known.insert(Formula::constant(false), absurd);
            }
            self.known.entry(formula).or_insert(proof);
        }
    }

    /// Learns `conclusion` from `premise` and the clause `~premise \/ conclusion`.
    pub fn infer(&mut self, premise: &Formula, conclusion: &Formula, clause: &Proof) {
        let proof = self.recorder.propagate([conclusion.clone()], [&self.derive(premise), clause]);
        self.learn(Fact { formula: conclusion.clone(), proof });
    }

    /// Assumes the body of a known quantifier. Nothing so far may depend on its variables.
    pub fn open(&mut self, instance: &Instance) {
        if !instance.at.is_empty() {
            let exists = self.derive(&instance.of);
            self.opened.push((instance.clone(), exists));
            self.learn(Fact::assumed(instance.body.clone(), self.recorder));
        }
    }

    /// Lets the quantified formula be derived from this body.
    pub fn offer(&mut self, instance: &Instance) {
        if !instance.at.is_empty() {
            self.offered.insert(instance.of.clone(), instance.clone());
        }
    }

    /// Proves a formula that is built from known ones by conjunctions and offered quantifiers.
    pub fn derive(&mut self, formula: &Formula) -> Proof {
        let recorder = self.recorder;
        let missing = postorder([formula.clone()], |part| self.grounds(part));
        for part in missing {
            if self.known.contains_key(&part) {
                continue;
            }
            let grounds = self.grounds(&part);
            let link = match self.offered.get(&part) {
                Some(instance) => Some(recorder.instance(instance)),
                None if grounds.is_empty() => self.known.get(&Formula::constant(false)).cloned(),
                None => {
                    let clause = grounds.iter().map(|ground| !ground).chain([part.clone()]);
                    Some(recorder.clausify(&part, clause))
                }
            };
            let premises = grounds.iter().map(|ground| &self.known[ground]).chain(&link);
            let proof = recorder.propagate([part.clone()], premises);
            self.known.insert(part, proof);
        }
        self.known[formula].clone()
    }

    fn grounds(&self, formula: &Formula) -> Vec<Formula> {
        match self.offered.get(formula) {
            _ if self.known.contains_key(formula) => Vec::new(),
            Some(instance) => vec![instance.body.clone()],
            None => formula.conjuncts().unwrap_or_default().to_vec(),
        }
    }
}

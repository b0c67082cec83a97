//! What engines take and give.

use rustc_hash::FxHashSet;

use crate::logic::{Atom, Formula, Model};
use crate::proof::{Proof, Recorder};

/// A formula that is known, with the proof of the clause that holds it alone.
#[derive(Clone, Debug)]
pub struct Fact {
    pub formula: Formula,
    pub proof: Proof,
}

impl Fact {
    /// Assumes `formula`, for a case split to discharge.
    pub fn assumed(formula: Formula, recorder: Recorder) -> Self {
        Fact { proof: recorder.hypothesis(&formula), formula }
    }

    pub fn atom(&self) -> Option<Atom<'_>> {
        self.formula.as_atom()
    }

    /// The same facts with nested conjunctions opened, and without repeats or `true`.
    pub fn flatten(facts: impl IntoIterator<Item = Fact>, recorder: Recorder) -> Vec<Fact> {
        let mut stack: Vec<Fact> = facts.into_iter().collect();
        stack.reverse();
        let (mut flat, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(fact) = stack.pop() {
            if fact.formula.is_true() || !seen.insert(fact.formula.clone()) {
                continue;
            }
            let Some(conjuncts) = fact.formula.conjuncts() else {
                flat.push(fact);
                continue;
            };
            stack.extend(conjuncts.iter().rev().map(|conjunct| {
                let link = recorder.clausify(&fact.formula, [!&fact.formula, conjunct.clone()]);
                let proof = recorder.propagate([conjunct.clone()], [&fact.proof, &link]);
                Fact { formula: conjunct.clone(), proof }
            }));
        }
        flat
    }

    /// For a disjunction, its disjuncts and the proof of the clause that they make.
    pub fn as_clause(&self, recorder: Recorder) -> Option<(Vec<Formula>, Proof)> {
        let literals = self.formula.disjuncts()?;
        let opened = literals.iter().cloned().chain([!&self.formula]);
        let link = recorder.clausify(&self.formula, opened);
        let proof = recorder.propagate(literals.iter().cloned(), [&self.proof, &link]);
        Some((literals, proof))
    }
}

/// A decision on some facts.
#[derive(Clone, Debug)]
pub enum Verdict {
    Sat(Model),
    /// The proof concludes the empty clause.
    Unsat(Proof),
}

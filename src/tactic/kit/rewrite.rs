//! Replaces the leaves of a case's formulas by equivalent formulas, at any depth.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::Formula;
use crate::proof::Proof;
use crate::tactic::Context;

/// A formula to put in a leaf's place.
pub struct Replacement {
    pub formula: Formula,
    /// Clauses from which the equivalence of the two follows by propositional logic.
    pub lemmas: Vec<Proof>,
}

impl Context<'_> {
    /// Rewrites `facts`. `replace` sees each atom and Boolean variable once, without its negation.
    pub(crate) fn rewrite(
        &self,
        facts: &[Fact],
        mut replace: impl FnMut(&Formula) -> Result<Option<Replacement>, Stopped>,
    ) -> Result<Vec<Fact>, Stopped> {
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        // For each formula of either polarity that changes, a proof that it implies its image.
        let mut implications: FxHashMap<Formula, Proof> = FxHashMap::default();
        for old in Formula::subformulas(facts.iter().map(|fact| &fact.formula)) {
            self.budget.spend(10 + 3 * old.operands().len())?;
            let Replacement { formula: new, lemmas } = if old.is_literal() {
                let Some(replacement) = replace(&old)? else { continue };
                replacement
            } else if old.operands().iter().any(|operand| images.contains_key(&operand.positive()))
            {
                let operands = old.operands().iter();
                let both = operands.clone().flat_map(|operand| [operand.clone(), !operand]);
                Replacement {
                    formula: old
                        .with_operands(operands.map(|operand| operand.image_in(&images)).collect()),
                    lemmas: both
                        .filter_map(|operand| implications.get(&operand).cloned())
                        .collect(),
                }
            } else {
                continue;
            };
            if self.recorder.is_on() {
                let unfold = if old.is_literal() {
                    Formula::subformulas([&new])
                } else {
                    vec![old.clone(), new.clone()]
                };
                for (from, to) in [(old.clone(), new.clone()), (!&old, !&new)] {
                    let proof =
                        self.recorder.by_cases(vec![!&from, to], lemmas.clone(), unfold.clone());
                    implications.insert(from, proof);
                }
            }
            images.insert(old, new);
        }
        let rewritten = facts.iter().map(|fact| {
            let formula = fact.formula.image_in(&images);
            let proof = match implications.get(&fact.formula) {
                Some(implication) => {
                    self.recorder.propagate([formula.clone()], [&fact.proof, implication])
                }
                None => fact.proof.clone(),
            };
            Fact { formula, proof }
        });
        Ok(rewritten.collect())
    }
}

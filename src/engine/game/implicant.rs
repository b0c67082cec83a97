//! Few literals that make a formula true, and the Boolean steps that show it.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Shape, postorder};
use crate::proof::{Proof, Recorder};

/// What a quantified literal weighs against an atom.
const QUANTIFIER: usize = 1000;

/// The truth of positive formulas, and the weight of the literals that settle each.
#[derive(Default)]
pub struct Truths(FxHashMap<Formula, (bool, usize)>);

impl Truths {
    /// Adds `roots` and all that stands in them under no quantifier.
    pub fn add<'f>(
        &mut self,
        roots: impl IntoIterator<Item = &'f Formula>,
        mut leaf: impl FnMut(&Formula) -> Result<bool, Stopped>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for formula in Formula::subformulas(roots) {
            budget.spend(15 + 5 * formula.operands().len())?;
            if self.0.contains_key(&formula) {
                continue;
            }
            let truth = match formula.shape() {
                Shape::True => true,
                Shape::And(operands) => operands.iter().all(|operand| self.holds(operand)),
                Shape::Iff([a, b]) => self.holds(a) == self.holds(b),
                Shape::Ite([c, a, b]) => self.holds(if self.holds(c) { a } else { b }),
                _ => leaf(&formula)?,
            };
            let own = match formula.shape() {
                Shape::Exists(_) => QUANTIFIER,
                Shape::Sign(poly, _) => poly.degree() as usize + poly.vars().len(),
                _ => 0,
            };
            let reasons = self.reasons(&formula.clone().negated_if(!truth));
            let weight = reasons.iter().fold(own, |sum, f| sum.saturating_add(self.weight(f)));
            self.0.insert(formula, (truth, weight));
        }
        Ok(())
    }

    pub fn holds(&self, formula: &Formula) -> bool {
        self.0[&formula.positive()].0 != formula.is_negated()
    }

    fn weight(&self, formula: &Formula) -> usize {
        self.0[&formula.positive()].1
    }

    /// `formula` or its negation, whichever holds.
    pub fn signed(&self, formula: &Formula) -> Formula {
        formula.clone().negated_if(!self.holds(formula))
    }

    /// True operands, or their negations, that imply a true formula.
    fn reasons(&self, formula: &Formula) -> Vec<Formula> {
        match formula.shape() {
            Shape::And(operands) if formula.is_negated() => {
                let failing = operands.iter().filter(|operand| !self.holds(operand));
                failing.min_by_key(|f| self.weight(f)).map(|f| !f).into_iter().collect()
            }
            Shape::Ite([c, a, b]) => {
                vec![self.signed(c), self.signed(if self.holds(c) { a } else { b })]
            }
            _ => formula.operands().iter().map(|operand| self.signed(operand)).collect(),
        }
    }

    /// True literals that imply the true `roots`, and clauses from which that follows by propagation.
    pub fn implicant(&self, roots: Vec<Formula>, recorder: Recorder) -> (Vec<Formula>, Vec<Proof>) {
        let reached = postorder(roots, |formula| self.reasons(formula));
        let (mut literals, inner): (Vec<_>, Vec<_>) =
            reached.into_iter().partition(Formula::is_literal);
        literals.retain(|literal| !literal.is_true());
        let step = |formula: &Formula| {
            let denials = self.reasons(formula).into_iter().map(|reason| !reason);
            recorder.clausify(formula, denials.chain([formula.clone()]))
        };
        (literals, inner.iter().filter(|_| recorder.is_on()).map(step).collect())
    }
}

//! Clauses, added before the search, that relate the atoms on one unknown.
//!
//! An equation that may be denied becomes the conjunction of two inequalities. Its denial is then
//! a choice of two bounds from the start, and a conflict names only the inequality that it needs.

use crate::budget::{Budget, Stopped};
use crate::engine::sat::{BoolVar, Lifetime, Lit, Solver};
use crate::logic::{Formula, Relation, Shape};
use crate::proof::Identity;

use super::{Arithmetic, Threshold};

impl Arithmetic {
    /// Splits the equations that may be denied, and makes each bound imply the next weaker one.
    pub(super) fn order_atoms(
        &mut self,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for var in solver.vars() {
            if let Some(Threshold { relation: Relation::Eq, needed: [_, true], .. }) =
                self.thresholds[var.index()]
                && solver.value(var.is(true)) != Some(true)
            {
                budget.spend(100)?;
                self.split(var, solver);
            }
        }
        for index in 0..self.atoms.len() {
            budget.spend(1 + 20 * self.atoms[index].len())?;
            self.atoms[index]
                .retain(|var| self.thresholds[var.index()].as_ref().is_some_and(|t| !t.is_ordered));
            self.chain(index, solver);
        }
        Ok(())
    }

    /// Leaves the bounds of an equation to two inequalities.
    fn split(&mut self, equation: BoolVar, solver: &mut Solver) {
        let meaning = solver.meaning(equation).clone();
        let Shape::Sign(poly, _) = meaning.shape() else { return };
        let Some(threshold) = &mut self.thresholds[equation.index()] else { return };
        let (unknown, value) = (threshold.unknown, threshold.value.clone());
        let [may_hold, _] = std::mem::take(&mut threshold.needed);
        threshold.is_ordered = true;
        let [below, above] = [Relation::Lt, Relation::Gt].map(|relation| {
            let lit = solver.literal(&Formula::primitive_atom(poly, relation));
            if lit.var().index() == self.thresholds.len() {
                self.atoms[unknown.index()].push(lit.var());
                self.thresholds.push(Some(Threshold::new(unknown, relation, value.clone())));
            }
            self.need(lit, solver);
            if may_hold {
                self.need(!lit, solver);
            }
            self.exclude(equation.is(true), lit, solver);
            lit
        });
        let proof = self.recorder.lemma(|| Identity::trichotomy(poly));
        solver.add_clause(vec![equation.is(true), below, above], proof, Lifetime::Kept);
    }

    /// Links the atoms on an unknown in ascending order, unless one of them is an equation.
    fn chain(&mut self, index: usize, solver: &mut Solver) {
        let upper_bound = |&var: &BoolVar| {
            let threshold = self.thresholds[var.index()].as_ref()?;
            let is_strict = threshold.relation == Relation::Lt;
            (threshold.relation != Relation::Eq).then_some((
                &threshold.value,
                !is_strict,
                var.is(is_strict),
            ))
        };
        let Some(mut bounds) =
            self.atoms[index].iter().map(upper_bound).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        bounds.sort_unstable();
        for pair in bounds.windows(2) {
            self.exclude(pair[0].2, !pair[1].2, solver);
        }
        for var in &self.atoms[index] {
            if let Some(threshold) = &mut self.thresholds[var.index()] {
                threshold.is_ordered = true;
            }
        }
    }

    fn exclude(&self, first: Lit, second: Lit, solver: &mut Solver) {
        let proof = self.recorder.lemma(|| self.exclusion(first, second));
        solver.add_clause(vec![!first, !second], proof, Lifetime::Kept);
    }
}

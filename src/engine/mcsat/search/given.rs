//! The search under given values for its first variables, asked again and again.

use crate::budget::Stopped;
use crate::engine::Verdict;
use crate::engine::cell::Sample;
use crate::engine::sat::{Lifetime, Lit, Solver};
use crate::logic::{Formula, Model, Shape};
use crate::poly::Var;
use crate::proof::Proof;

use super::Search;

impl Search<'_> {
    /// Decides the clauses where `vars` have their values in `model`. The real ones must be the
    /// first in the order. The proof of `Unsat` concludes [`Solver::blame`].
    pub fn run_at(
        &mut self,
        vars: &[Var],
        model: &Model,
        wish: Option<Lit>,
    ) -> Result<Verdict, Stopped> {
        self.solver.forget_given();
        (self.given, self.wish) = (Some((vars.to_vec(), model.clone())), wish);
        self.run(None)
    }

    /// Adds a valid clause for good.
    pub fn learn(&mut self, clause: &[Formula], proof: Proof) -> Result<(), Stopped> {
        self.solver.forget_given();
        self.follow_solver()?;
        let lits: Vec<_> = clause.iter().map(|formula| self.solver.literal(formula)).collect();
        lits.iter().for_each(|lit| self.track(lit.var()));
        self.solver.add_clause(lits, proof, Lifetime::Input);
        Ok(())
    }

    /// The trail and the sample of the last run.
    pub fn state(&mut self) -> (&Solver, &mut Sample) {
        (&self.solver, &mut self.sample)
    }

    /// Opens level 1 with all the given values.
    pub(super) fn give(&mut self) -> Result<(), Stopped> {
        let Some((vars, model)) = &self.given else { return Ok(()) };
        self.solver.open_level();
        for &var in self.reals.iter().take_while(|var| vars.contains(var)) {
            self.levels.push(1);
            self.sample.push(var, model.real(var));
            self.atoms.update(var, true);
        }
        self.budget.spend(30 * vars.len() + 2 * self.solver.vars().len())?;
        for atom in self.solver.vars() {
            let formula = self.solver.meaning(atom);
            let truth = match (self.atoms.open(atom), formula.shape()) {
                (Some(0), _) => self.sample.holds(formula, self.budget)?,
                (_, Shape::Bool(var)) if vars.contains(var) => model.bool(*var),
                (Some(1), _) => {
                    self.ripe.extend(self.solver.value(atom.is(true)).map(|truth| atom.is(truth)));
                    continue;
                }
                _ => continue,
            };
            self.solver.give(atom.is(truth));
        }
        Ok(())
    }
}

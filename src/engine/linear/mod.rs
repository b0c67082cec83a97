//! Searches that run on linear arithmetic: CDCL(T) over the simplex, with a product as an unknown.
//!
//! [`relax`] stops there. [`linearize`] adds lemmas about the products, and [`guess_and_solve`]
//! tries small values for their factors.

mod arithmetic;
mod cover;
mod epoch;
mod forms;
mod guess;
mod lemmas;
mod linearize;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::engine::sat::{Check, Lit, Rewind, Solver, Theory};
use crate::engine::{Fact, Verdict};
use crate::proof::Recorder;

use arithmetic::{Arithmetic, Judgement};
pub use arithmetic::{Finding, Inquirer, KeptSolver};
pub use guess::guess_and_solve;
pub use linearize::linearize;

/// Decides `facts` with each monomial read as a variable of its own. That decides linear facts.
/// For others, it gives `None` when the solution that it finds is not a model.
pub fn relax(
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let (mut solver, mut arithmetic) = Arithmetic::new(facts, recorder, budget)?;
    arithmetic.specialise(&mut solver, budget)?;
    solver.solve(&mut arithmetic, budget)
}

impl Theory for Arithmetic {
    fn rewind(&mut self, to: Rewind) {
        self.unread(to.kept);
    }

    fn check(
        &mut self,
        solver: &mut Solver,
        complete: bool,
        budget: &Budget,
    ) -> Result<Check, Stopped> {
        if !self.passes(solver, budget)? {
            return Ok(Check::Refined);
        }
        if !complete {
            return Ok(Check::Passed);
        }
        Ok(match self.judge(solver, budget)? {
            Judgement::Model(model) => Check::Satisfied(model),
            Judgement::Refined => Check::Refined,
            Judgement::Spurious(_) => Check::Passed,
        })
    }

    fn phase(&mut self, saved: Lit) -> Lit {
        self.effortless(saved).unwrap_or(saved)
    }
}

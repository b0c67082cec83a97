use crate::engine::linear;
use crate::tactic::prelude::*;

/// Decides linear arithmetic with any Boolean structure.
pub struct Simplex;

impl Tactic for Simplex {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simplex",
            aliases: &[],
            summary: "Decides linear cases, and refutes others with each product as a variable",
            help: "Clause learning over the exact simplex of Dutertre and de Moura. It decides every \
                   linear case. A nonlinear one is refuted if it is absurd with each monomial read \
                   as a variable of its own, and is satisfied only if the solution found happens \
                   to be a model.",
            example: Example {
                goal: "x + y > 2 /\\ x < 1 /\\ (y < 1 \\/ x + y < 0)",
                strategy: "simplex",
            },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let verdict = linear::relax(case.facts(), cx.recorder, cx.budget)?;
        Ok(verdict.map_or(Outcome::Unchanged, Outcome::from))
    }
}

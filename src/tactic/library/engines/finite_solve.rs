use crate::engine::{Fact, finite};
use crate::logic::{Definition, Sort};
use crate::tactic::prelude::*;

/// Lists the solutions of the equations, and tries the rest of the case at each.
pub struct FiniteSolve;

impl Tactic for FiniteSolve {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "finite-solve",
            aliases: &[],
            summary: "Decides a case whose equations have finitely many complex solutions",
            help: "Finds all the solutions modulo primes, as the command `solve` does, and takes \
                   one of least degree that satisfies the case. If none does, it refutes the case \
                   when it can prove that none is missing: by Bézout's bound if no proof is being \
                   recorded, or else by a Gröbner basis over the rationals.",
            example: Example {
                goal: "x^2 + y^2 = 4 /\\ x*y = 1 /\\ x > 2*y /\\ y > 0",
                strategy: "finite-solve",
            },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let (formulas, vars) = (case.formulas().cloned().collect::<Vec<_>>(), case.vars());
        let Some(found) = finite::satisfying(&formulas, &vars, 1, cx.budget)? else {
            return Ok(Outcome::Unchanged);
        };
        if let Some(solution) = found.simplest(cx.budget)? {
            let spare = cx.vars.bind("t", Sort::Real);
            return solution.model(&vars, spare, cx.budget).map(Outcome::Satisfied);
        } else if found.is_proved && !cx.recorder.is_on() {
            return Ok(Outcome::Refuted(Default::default()));
        }
        let Some(form) = found.parameter() else { return Ok(Outcome::Unchanged) };
        let parameter = cx.vars.fresh(Definition::Poly(form.into()));
        let (formula, proof) = cx.recorder.define(parameter, cx.vars);
        let facts = [case.facts(), &[Fact { formula, proof }]].concat();
        let proof = found.refute_others(&facts, parameter, cx.recorder, cx.budget)?;
        Ok(proof.map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}

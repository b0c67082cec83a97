use crate::engine::linear;
use crate::tactic::prelude::*;

/// Tries small values for enough variables to make the rest linear.
pub struct GuessAndSolve;

impl Tactic for GuessAndSolve {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "guess-and-solve",
            aliases: &[],
            summary: "Tries small values for a factor of each product, and solves the linear rest",
            help: "Chooses variables that cover the products, lets each take one of a few small \
                   values, and searches by clause learning over the simplex. The variables to blame \
                   for a failure get more values (Borralleras and others). It suits the synthesis of \
                   invariants and ranking functions. It refutes a case only if no guess was to \
                   blame, as when the case itself lists the values of those variables.",
            example: Example {
                goal: "a*x + b*y = 7 /\\ a*y > b + 2 /\\ x > y",
                strategy: "guess-and-solve",
            },
            params: &[
                Param {
                    name: "values",
                    kind: Kind::Natural(Some(16)),
                    help: "The most values to try for one variable.",
                },
                Param {
                    name: "covers",
                    kind: Kind::Natural(Some(24)),
                    help: "Gives up after this many choices of the variables to guess.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let (values, covers) = (args.limit("values"), args.limit("covers"));
        let verdict =
            linear::guess_and_solve(case.facts(), values, covers, cx.recorder, cx.budget)?;
        Ok(verdict.map_or(Outcome::Unchanged, Outcome::from))
    }
}

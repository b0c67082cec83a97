use crate::logic::Formula;
use crate::tactic::kit::solved::{Limits, choose};
use crate::tactic::prelude::*;

/// Gaussian elimination, on any equation that has a variable only in a term of its own.
pub struct SolveEqs;

impl Tactic for SolveEqs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "solve-eqs",
            aliases: &[],
            summary: "Solves equations for a variable and substitutes",
            help: "An equation c*x = t, where c is a number and t is free of x, removes x from the \
                   case. The cheapest go first, in rounds, until none is left within the limits.",
            example: Example { goal: "x = y^2 + 1 /\\ x < 0", strategy: "solve-eqs" },
            params: &[
                Param {
                    name: "max-degree",
                    kind: Kind::Natural(None),
                    help: "The highest degree of t",
                },
                Param {
                    name: "max-growth",
                    kind: Kind::Natural(Some(1000)),
                    help: "The most terms that one substitution may be expected to add",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut case = case.clone();
        let limits =
            Limits { max_degree: args.limit("max-degree"), max_growth: args.limit("max-growth") };
        loop {
            let equations: Vec<_> = case.equations().map(|(fact, _)| fact.clone()).collect();
            if equations.is_empty() {
                return Ok(Outcome::Rewritten(case));
            }
            let formulas = Formula::subformulas(case.formulas());
            let solutions = choose(&equations, &formulas, |_| true, limits, cx)?;
            if solutions.is_empty() {
                return Ok(Outcome::Rewritten(case));
            }
            case = cx.substitute(&case, solutions)?;
        }
    }
}

use crate::tactic::kit::templates::{Template, refine};
use crate::tactic::prelude::*;

/// Guesses the free variables, finds a counterexample to a universal claim, and refines.
pub struct Cegis;

impl Tactic for Cegis {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "cegis",
            aliases: &[],
            summary: "Guesses the free variables, finds a counterexample to a `forall`, and refines",
            help: "Counterexample-guided inductive synthesis, for a case whose quantifiers are \
                   universal once the outer existential ones are free. Each guess is rational and \
                   satisfies the claims at all earlier counterexamples, with a margin while that is \
                   possible. A guess with no counterexample is a model, and if no guess is left, the \
                   case is refuted. It also learns from whole rays of counterexamples, and from \
                   loops that diverge along a line or a parabola. It may go on for ever.",
            example: Example { goal: "forall x. x^2 - 5*x + a >= 0", strategy: "cegis" },
            params: &[
                Param {
                    name: "by",
                    kind: Kind::StrategyOr("auto"),
                    help: "Decides the guesses and the checks, which have no quantifier.",
                },
                Param {
                    name: "rounds",
                    kind: Kind::Natural(Some(1000)),
                    help: "Gives up after this many guesses.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let by = args.strategy("by").expect("it has a default");
        let Some(template) = Template::new(case, by, cx)? else { return Ok(Outcome::Unchanged) };
        template.conclude(refine(&template, args.limit("rounds"))?)
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

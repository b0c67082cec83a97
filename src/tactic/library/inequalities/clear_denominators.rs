use crate::tactic::kit::inequality::clear_denominators;
use crate::tactic::prelude::*;

/// Multiplies quotients out.
pub struct ClearDenominators;

impl Tactic for ClearDenominators {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "clear-denominators",
            aliases: &[],
            summary: "Multiplies each atom by the least common multiple of its denominators",
            help: "It takes the quotients whose equations are conjuncts, as they are after `elim-div` \
                   and `simplify` when their denominators are not zero. A factor whose sign it cannot \
                   show goes in squared.",
            example: Example {
                goal: "a > 0 /\\ b > 0 /\\ a/b + b/a < 2",
                strategy: "elim-div; simplify; clear-denominators",
            },
            params: &[
                Param {
                    name: "solve?",
                    kind: Kind::Flag(false),
                    help: "Also solve an equation of two terms, such as `a*b*c = 1`, for one variable.",
                },
                super::BY,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let by = args.strategy("by").expect("it has a default");
        clear_denominators(case, args.flag("solve?"), by, cx).map(Outcome::Rewritten)
    }
}

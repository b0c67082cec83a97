use crate::tactic::kit::inequality::order_variables;
use crate::tactic::prelude::*;

/// Orders the variables of a symmetric case.
pub struct Wlog;

impl Tactic for Wlog {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "wlog",
            aliases: &[],
            summary: "Orders the variables of a symmetric or cyclic case, without loss of generality",
            help: "It finds the permutations of up to five variables, and of their roots, that leave a \
                   conjunction of atoms as it is. The result is a subgoal of one case, in new variables.",
            example: Example { goal: "a + b + c = 3 /\\ a*b + b*c + c*a > 3", strategy: "wlog" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        Ok(order_variables(case, cx)?.map_or(Outcome::Unchanged, Outcome::Split))
    }
}

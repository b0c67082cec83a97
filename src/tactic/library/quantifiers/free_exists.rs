use crate::tactic::kit::opening::Opening;
use crate::tactic::prelude::*;

/// Makes the variables of outer existential quantifiers free.
pub struct FreeExists;

impl Tactic for FreeExists {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "free-exists",
            aliases: &[],
            summary: "Makes the variables of outer existential quantifiers free",
            help: "An `exists`, or a negated `forall`, that stands under no other quantifier and \
                   under no `<=>` gives way to its body at new variables. The result is a subgoal of \
                   one case, since a proof of it holds only as long as nothing else is known of them.",
            example: Example { goal: "~(forall x y. x^2 + y^2 >= x*y)", strategy: "free-exists" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let opening = Opening::new(case, cx)?;
        Ok(if opening.is_empty() {
            Outcome::Unchanged
        } else {
            Outcome::Split(opening.into_goalset(cx))
        })
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

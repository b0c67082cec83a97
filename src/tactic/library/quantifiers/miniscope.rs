use crate::tactic::kit::nested::miniscope;
use crate::tactic::kit::opening::Opening;
use crate::tactic::prelude::*;

/// Pushes quantifiers in, and removes the variables that equations fix.
pub struct Miniscope;

impl Tactic for Miniscope {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "miniscope",
            aliases: &[],
            summary: "Pushes quantifiers in, and removes the variables that equations fix",
            help: "Makes outer existential variables free, as `free-exists` does. Then it joins \
                   nested quantifiers of one kind, distributes `exists` over a disjunction, and \
                   gives conjuncts that share no bound variable a quantifier each, or none. An \
                   equation c*y = t, where c is a number, removes y if y is bound there or is free \
                   under a quantifier, unless y stands in an `ite`, a quotient or a root. `forall` \
                   is treated dually. It does not search, and it stops when its work passes a fixed \
                   multiple of the size of the case.",
            example: Example { goal: "forall x. exists y. y = x /\\ y < x", strategy: "miniscope" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if !case.formulas().any(|formula| formula.is_quantified()) {
            return Ok(Outcome::Unchanged);
        }
        let outer = Opening::new(case, cx)?;
        let uncovered = Opening::new(&miniscope(&outer.case, cx)?, cx)?;
        let outcome = Outcome::Rewritten(uncovered.case.clone());
        outer.enclose(uncovered.enclose(outcome, cx)?, cx)
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

use crate::logic::Definition;
use crate::tactic::opaque;
use crate::tactic::prelude::*;

/// Replaces `p / q` by a variable `v` with `q = 0 \/ v*q = p`, and square roots likewise.
pub struct ElimDiv;

impl Tactic for ElimDiv {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "elim-div",
            aliases: &[],
            summary: "Replaces quotients and square roots by new variables",
            help: "Each such term becomes a variable, with a conjunct that defines it. Where divisors \
                   may be zero, further conjuncts say that equal dividends give equal quotients. \
                   Tactics that read only polynomials do this for themselves.",
            example: Example { goal: "x / y > 1", strategy: "elim-div" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        opaque::eliminate(case, |term| !matches!(term, Definition::Ite(..)), cx)
            .map(Outcome::Rewritten)
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

use crate::logic::Definition;
use crate::tactic::opaque;
use crate::tactic::prelude::*;

/// Replaces `ite(c, a, b)` by a variable `v` with `c ==> v = a` and `~c ==> v = b`.
pub struct ElimIte;

impl Tactic for ElimIte {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "elim-ite",
            aliases: &[],
            summary: "Replaces ite, abs, min and max by new variables",
            help: "Each such term becomes a variable, with a conjunct that says which value it takes. \
                   Tactics that read only polynomials do this for themselves.",
            example: Example { goal: "abs(x) < 0", strategy: "elim-ite" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        opaque::eliminate(case, |term| matches!(term, Definition::Ite(..)), cx)
            .map(Outcome::Rewritten)
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

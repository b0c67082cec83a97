use crate::tactic::prelude::*;

/// Forgets how atoms were written, which leaves their sums of monomials.
pub struct CanonTms;

impl Tactic for CanonTms {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "canon-tms",
            aliases: &[],
            summary: "Multiplies out every atom",
            help: "Each atom becomes a sum of monomials with coprime integer coefficients. Engines \
                   read that form in any case. The form as written is dropped, so `interval-cp`, \
                   `fert-tsos` and rules no longer see its structure.",
            example: Example { goal: "(x + 1)^2 > y/2", strategy: "canon-tms" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        case.rewrite_written(cx, |_| Ok(None))
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }
}

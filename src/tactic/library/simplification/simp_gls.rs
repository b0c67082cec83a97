use crate::tactic::kit::written::{Rebuilder, evaluate};
use crate::tactic::prelude::*;

/// Evaluates the subterms that have no variables.
pub struct SimpGls;

impl Tactic for SimpGls {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simp-gls",
            aliases: &[],
            summary: "Evaluates terms and atoms that have no variables",
            help: "Ground subterms of the atoms as written become numbers. A ground atom is `true` \
                   or `false` from the moment that it is made: this closes a case that has a false \
                   one, or only true ones.",
            example: Example { goal: "x^2 > (2 + 3)*4", strategy: "simp-gls" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if case.facts().is_empty() {
            return Ok(Outcome::Rewritten(case.clone()));
        }
        let mut rebuilder = Rebuilder::new(|term| evaluate(term, cx));
        case.rewrite_written(cx, |term| rebuilder.rebuild(term, cx).map(Some))
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }
}

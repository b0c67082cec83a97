use crate::engine::groebner::Options;
use crate::tactic::prelude::*;

/// Hilbert's weak Nullstellensatz.
pub struct TrivIdeals;

impl Tactic for TrivIdeals {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "triv-ideals",
            aliases: &[],
            summary: "Refutes equations that have no complex solution",
            help: "Computes a Gröbner basis of the equations, and closes the case if it is {1}. The \
                   proof uses as few of the equations as cofactor and basis subsumption leave.",
            example: Example { goal: "x*y = 1 /\\ x^2*y = 0", strategy: "triv-ideals" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        case.with_ideal(Options::default(), cx, |_| Ok(Outcome::Unchanged))
    }
}

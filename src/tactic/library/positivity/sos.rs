use crate::engine::sos;
use crate::tactic::prelude::*;

/// Refutes the atoms by an identity among sums of squares.
pub struct Sos;

impl Tactic for Sos {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "sos",
            aliases: &[],
            summary: "Refutes the atoms by sums of squares",
            help: "Searches by semidefinite programming for a Positivstellensatz identity: squares \
                   times products of the inequalities that add up to zero modulo the equations. The \
                   degree rises until the programs are too large. Floating point only guesses; the \
                   identity is exact. Sharp inequalities are proved too, if the points of equality \
                   have a simple rational description. It never finds a model, and suits up to about \
                   ten variables.",
            example: Example { goal: "x^4*y^2 + x^2*y^4 + 1 < 3*x^2*y^2", strategy: "sos" },
            params: &[Param {
                name: "extra-degree",
                kind: Kind::Natural(Some(6)),
                help: "How far the degree of the identity may exceed that of the atoms.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let spare = u32::try_from(args.limit("extra-degree")).unwrap_or(u32::MAX);
        let proof = sos::refute(case.facts(), spare, cx.recorder, cx.budget)?;
        Ok(proof.map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}

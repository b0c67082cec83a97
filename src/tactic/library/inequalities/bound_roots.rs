use crate::engine::positivity::by_bounds;
use crate::tactic::kit::inequality::{Ledger, radical_sum};
use crate::tactic::prelude::*;

/// Refutes an inequality among roots by rational bounds on them.
pub struct BoundRoots;

impl Tactic for BoundRoots {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "bound-roots",
            aliases: &[],
            summary: "Homogenises an inequality, and bounds its roots by the inequalities of the means",
            help: "A root is `sqrt`, a fractional power, or a variable with `r >= 0` and `r^k = t`. A side \
                   condition such as `a*b*c = 1` homogenises the largest inequality. The region is then \
                   cut into simplices. On each, every root gets a rational bound that is exact at the \
                   corners, and the coefficients of what is left must have one sign. It proves a sharp \
                   inequality if its roots have rational ratios where equality holds. Quotients must \
                   have been cleared. It never finds a model.",
            example: Example {
                goal: "a >= 0 /\\ b >= 0 /\\ a + b = 2 /\\ sqrt(a) + sqrt(b) > 2",
                strategy: "elim-ite; elim-div; simplify; bound-roots",
            },
            params: &[
                Param {
                    name: "cells",
                    kind: Kind::Natural(Some(5_000)),
                    help: "Gives up after this many simplices.",
                },
                super::BY,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut ledger = Ledger::new(case, args.strategy("by").expect("it has a default"), cx);
        let Some(sum) = radical_sum(&mut ledger)? else { return Ok(Outcome::Unchanged) };
        let (known, on_face) = ((&sum, &ledger.facts[..]), &mut |face: &[_]| ledger.refute(face));
        let proof = by_bounds(known, args.limit("cells"), on_face, cx.recorder, cx.budget)?;
        Ok(proof.map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}

use crate::engine::linear;
use crate::tactic::prelude::*;

/// Runs the simplex with products as variables, and adds lemmas about them as they are needed.
pub struct Linearize;

impl Tactic for Linearize {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "linearize",
            aliases: &["linearise"],
            summary: "Solves with products as variables, and adds lemmas where that goes wrong",
            help: "Incremental linearisation, after Cimatti and others. Each solution in which a \
                   product is wrong is cut off by lemmas on signs, multiples of constraints, \
                   McCormick's envelope, monotonicity or tangent planes. It suits large cases that \
                   are mostly linear. It finds no irrational model, and may not end where a \
                   refutation needs an exact touching of curves.",
            example: Example { goal: "x > 1 /\\ y > 2 /\\ x*y < x + 1", strategy: "linearize" },
            params: &[Param {
                name: "rounds",
                kind: Kind::Natural(Some(1000)),
                help: "Gives up after this many rounds of lemmas.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let verdict =
            linear::linearize(case.facts(), args.limit("rounds"), cx.recorder, cx.budget)?;
        Ok(verdict.map_or(Outcome::Unchanged, Outcome::from))
    }
}

use crate::engine::subtropical;
use crate::tactic::prelude::*;

/// Looks for a model where one term of each polynomial outweighs the others.
pub struct Subtropical;

impl Tactic for Subtropical {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "subtropical",
            aliases: &[],
            summary: "Looks for a model where one term of each polynomial outweighs the rest",
            help: "Finds, by linear arithmetic on exponents, a curve along which each polynomial \
                   takes the sign of one vertex of its Newton polytope (Sturm; Fontaine and others). \
                   One equation is met by a root between two such points. It suits few, large \
                   polynomials of any degree. It never refutes a case, and misses models that lie \
                   in a bounded region or need a variable to be zero.",
            example: Example {
                goal: "x > 0 /\\ y > 0 /\\ x^5*y - 3*x^2*y^4 + 7*x*y + 2 = 0",
                strategy: "subtropical",
            },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let formulas: Vec<_> = case.formulas().cloned().collect();
        Ok(subtropical::search(&formulas, cx.budget)?
            .map_or(Outcome::Unchanged, Outcome::Satisfied))
    }
}

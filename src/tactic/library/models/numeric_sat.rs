use crate::engine::numeric;
use crate::tactic::prelude::*;

/// Looks for a model in floating point, and makes it exact.
pub struct NumericSat;

impl Tactic for NumericSat {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "numeric-sat",
            aliases: &[],
            summary: "Looks for a model in floating point, and makes it exact",
            help: "Minimises the squared violations by Levenberg and Marquardt's method from many \
                   starts, following the nearest branch of each disjunction. Then it rounds to simple \
                   fractions and solves the equations exactly in the variables that are left, so a \
                   model may be irrational. It suits up to a few hundred variables, and never refutes \
                   a case.",
            example: Example {
                goal: "x^2 + y^2 + z^2 = 3 /\\ x*y*z > 9/10 /\\ x > y",
                strategy: "numeric-sat",
            },
            params: &[
                Param {
                    name: "starts",
                    kind: Kind::Natural(Some(1_000)),
                    help: "Gives up after this many descents.",
                },
                Param::SEED,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let formulas: Vec<_> = case.formulas().cloned().collect();
        let model =
            numeric::search(&formulas, args.limit("starts"), args.limit("seed") as u64, cx.budget)?;
        Ok(model.map_or(Outcome::Unchanged, Outcome::Satisfied))
    }
}

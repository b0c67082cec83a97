use crate::engine::local;
use crate::tactic::prelude::*;

/// Looks for a rational model by moving one variable at a time.
pub struct LocalSearch;

impl Tactic for LocalSearch {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "local-search",
            aliases: &[],
            summary: "Looks for a rational model by moving one variable at a time",
            help: "Each move takes a variable of a false clause to a simple fraction in the cell of \
                   its line where the true clauses weigh most; clauses that stay false grow heavier \
                   (the cell jumps of Li, Xia and Zhao). It suits many inequalities of low degree in \
                   each variable. It never refutes a case, and it finds no irrational model.",
            example: Example {
                goal: "x*y > z + 3 /\\ y*z > x /\\ z > 1",
                strategy: "local-search",
            },
            params: &[
                Param {
                    name: "moves",
                    kind: Kind::Natural(Some(200_000)),
                    help: "Gives up after this many moves.",
                },
                Param::SEED,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let formulas: Vec<_> = case.formulas().cloned().collect();
        let model =
            local::search(&formulas, args.limit("moves"), args.limit("seed") as u64, cx.budget)?;
        Ok(model.map_or(Outcome::Unchanged, Outcome::Satisfied))
    }
}

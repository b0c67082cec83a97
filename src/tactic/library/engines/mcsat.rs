use crate::engine::cell::Bounding;
use crate::engine::mcsat::{self, Options, Order};
use crate::tactic::prelude::*;

/// The complete engine.
pub struct Mcsat;

impl Tactic for Mcsat {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "mcsat",
            aliases: &["nlsat"],
            summary: "Decides any case by model-constructing search",
            help: "Jovanović and de Moura's nlsat. It gives the variables values one at a time, and \
                   learns a clause from each dead end: by an algebraic identity where there is a \
                   cheap one, and else by a single cylindrical cell. Its time depends heavily on \
                   the order of the variables, so it pays to run several orders in a `par`.",
            example: Example { goal: "x^2 + y^2 < 1 /\\ x*y > 1", strategy: "mcsat" },
            params: &[
                Param {
                    name: "order",
                    kind: Kind::Choice(&["degree", "brown", "sum", "reverse"]),
                    help: "Which variables get values first: by highest degree, by Brown's rule, \
                           by the sum of their degrees, or by lowest degree",
                },
                Param {
                    name: "dynamic?",
                    kind: Kind::Flag(false),
                    help: "Move the variables of recent conflicts to the front",
                },
                Param {
                    name: "forced-first?",
                    kind: Kind::Flag(false),
                    help: "Give a variable its value as soon as only one is left",
                },
                Param {
                    name: "hints?",
                    kind: Kind::Flag(false),
                    help: "First try the values that a floating-point descent ends at",
                },
                Param {
                    name: "round-from",
                    kind: Kind::Natural(None),
                    help: "Bound cells by rational numbers in place of roots of at least this degree",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let order = Order::named(args.choice("order"));
        let degree = args.natural("round-from").and_then(|degree| u32::try_from(degree).ok());
        let bounding = degree.map_or(Bounding::Exact, Bounding::Rational);
        let (dynamic, forced_first) = (args.flag("dynamic?"), args.flag("forced-first?"));
        let options =
            Options { order, dynamic, forced_first, hints: args.flag("hints?"), bounding };
        mcsat::solve(case.facts(), options, cx.recorder, cx.budget).map(Outcome::from)
    }
}

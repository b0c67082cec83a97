use crate::engine::cad::{Operator, Options, Order};
use crate::tactic::kit::decomposition::{self, NONZERO, ORDER, PARTIAL, STAGE, THEATRE};
use crate::tactic::prelude::*;

/// Full-dimensional Abstract Partial CAD.
pub struct ApcadFd;

impl Tactic for ApcadFd {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "apcad-fd",
            aliases: &[],
            summary: "Full-dimensional CAD in which a strategy drops cells, many at a time",
            help: "Passmore's Abstract Partial CAD. It lifts a level at a time. At each, a stage \
                   selects cells and runs its strategy on the case within a region around their \
                   samples. A refutation drops them all. It reads only the strict conjuncts, and \
                   decides the case if they have no solution, or if the one that it finds satisfies \
                   the rest. The profile shows the cells kept at each level.",
            example: Example {
                goal: "x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1",
                strategy: "apcad-fd(theatre := interval-theatre)",
            },
            params: &[
                STAGE,
                THEATRE,
                Param {
                    name: "proj-order-greedy?",
                    kind: Kind::Flag(false),
                    help: "The same as `order := greedy`",
                },
                Param {
                    name: "factor?",
                    kind: Kind::Flag(true),
                    help: "Project irreducible factors, and not just square-free parts",
                },
                ORDER,
                PARTIAL,
                NONZERO,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let options = Options {
            operator: Operator::Open,
            purge: false,
            factor: args.flag("factor?"),
            partial: args.flag(PARTIAL.name),
            by_levels: true,
            ..Options::default()
        };
        let order = if args.flag("proj-order-greedy?") {
            Order::Greedy
        } else {
            decomposition::order(args)
        };
        decomposition::decide(case, options, order, args, cx)
    }
}

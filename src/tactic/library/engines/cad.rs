use crate::engine::cad::{Operator, Options, Order, Samples};
use crate::tactic::kit::decomposition::{self, NONZERO, ORDER, PARTIAL, STAGE, THEATRE};
use crate::tactic::prelude::*;

/// Partial cylindrical algebraic decomposition.
pub struct Cad;

impl Tactic for Cad {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "cad",
            aliases: &[],
            summary: "Decides any case by cylindrical algebraic decomposition",
            help: "Collins and Hong's partial CAD, with Haehn's incremental projection. Under `smt` it \
                   keeps its projection and samples between calls. If a polynomial vanishes over a \
                   cell where `brown`, `mccallum` or an equation cannot allow for that, it starts \
                   again with a complete operator and no equations, as it does at once when it has \
                   a stage. It suits few variables. A certificate is cell lemmas that are written \
                   from the decomposition.",
            example: Example { goal: "x^2 + y^2 = 1 /\\ x*y > 1/2", strategy: "cad" },
            params: &[
                Param {
                    name: "projection",
                    kind: Kind::Choice(&["brown", "mccallum", "lazard", "collins-hong"]),
                    help: "The projection operator",
                },
                Param {
                    name: "equational?",
                    kind: Kind::Flag(true),
                    help: "Let equations, and their resultants, restrict the projection",
                },
                Param {
                    name: "purge?",
                    kind: Kind::Flag(true),
                    help: "Leave out polynomials that have no zero within the variables' bounds",
                },
                Param {
                    name: "roots",
                    kind: Kind::Choice(&["intervals", "thom"]),
                    help: "Represent roots by isolating intervals, or by Thom encodings",
                },
                ORDER,
                PARTIAL,
                STAGE,
                THEATRE,
                NONZERO,
                Param {
                    name: "keep-samples?",
                    kind: Kind::Flag(true),
                    help: "Under `smt`, keep the tree of samples from one call to the next",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let options = Options {
            operator: match args.choice("projection") {
                "mccallum" => Operator::McCallum,
                "lazard" => Operator::Lazard,
                "collins-hong" => Operator::CollinsHong,
                _ => Operator::Brown,
            },
            equational: args.flag("equational?"),
            purge: args.flag("purge?"),
            partial: args.flag(PARTIAL.name),
            thom: args.choice("roots") == "thom",
            samples: if args.flag("keep-samples?") { Samples::Kept } else { Samples::Forgotten },
            ..Options::default()
        };
        decomposition::decide(case, options, decomposition::order(args), args, cx)
    }
}

/// RAHD's name for a decomposition.
pub struct Qepcad;

impl Tactic for Qepcad {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "qepcad",
            aliases: &[],
            summary: "Runs `cad`, or only its full-dimensional cells",
            help: "This is Budan's own `cad` under the name that RAHD's strategies use: QEPCAD is not \
                   called. With `open?` it lifts only over sectors, whose samples are rational \
                   (McCallum, 1993). Then it reads only the strict conjuncts, and decides the case \
                   if they have no solution, or if the one that it finds satisfies the rest.",
            example: Example { goal: "x^2 + y^2 < 1 /\\ x*y > 1", strategy: "qepcad(open? := 1)" },
            params: &[Param {
                name: "open?",
                kind: Kind::Flag(false),
                help: "Use full-dimensional cells alone",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let operator = if args.flag("open?") { Operator::Open } else { Operator::Brown };
        decomposition::decide(
            case,
            Options { operator, ..Options::default() },
            Order::Brown,
            args,
            cx,
        )
    }
}

use crate::engine::Verdict;
use crate::engine::templates::{Encoding, Squares};
use crate::tactic::kit::templates::{Template, solve};
use crate::tactic::prelude::*;

/// No system of a higher degree could be solved.
const MAX_DEGREE: usize = 64;

/// Finds values of the free variables, with a Positivstellensatz identity for each universal claim.
pub struct Multipliers;

impl Tactic for Multipliers {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "multipliers",
            aliases: &[],
            summary: "Turns each `forall` into constraints on multipliers, and solves those",
            help: "For a case whose quantifiers are universal once the outer existential ones are \
                   free. Each implication becomes an identity: its conclusion, or a negative number, \
                   is a sum of its premises with unknown weights (as in PolyQEnt). `farkas` weights \
                   the premises by numbers, `handelman` their products, and `putinar` weights them by \
                   sums of squares. Linear systems go first: a premise that has free variables gets \
                   the weight 0 or 1, and Gram matrices are diagonally dominant. It never refutes a case.",
            example: Example {
                goal: "forall x. 0 <= x <= 10 ==> a*x + b >= x^2 /\\ a*x + b <= 100",
                strategy: "multipliers",
            },
            params: &[
                Param {
                    name: "method",
                    kind: Kind::Choice(&["all", "farkas", "handelman", "putinar"]),
                    help: "The form of the identities.",
                },
                Param {
                    name: "degree",
                    kind: Kind::Natural(Some(0)),
                    help: "The degree of an identity, where that of its implication is not higher.",
                },
                Param {
                    name: "by",
                    kind: Kind::StrategyOr("auto"),
                    help: "Solves the constraints, which have no quantifier.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let by = args.strategy("by").expect("it has a default");
        let Some(template) = Template::new(case, by, cx)? else { return Ok(Outcome::Unchanged) };
        let degree = args.limit("degree").min(MAX_DEGREE) as u32;
        let forms: &[_] = match args.choice("method") {
            "farkas" => &[(false, Squares::None, false), (false, Squares::None, true)],
            "handelman" => &[(true, Squares::None, false), (true, Squares::None, true)],
            "putinar" => &[(false, Squares::Dominant, false), (false, Squares::Any, true)],
            _ => &[
                (true, Squares::None, false),
                (true, Squares::Dominant, false),
                (true, Squares::None, true),
                (false, Squares::Any, true),
            ],
        };
        let encoding =
            |&(products, squares, bilinear)| Encoding { products, squares, bilinear, degree };
        let encodings: Vec<_> = forms.iter().map(encoding).collect();
        template.conclude(solve(&template, &encodings)?.map(Verdict::Sat))
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

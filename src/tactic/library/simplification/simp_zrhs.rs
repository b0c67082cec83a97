use num_traits::Zero;

use crate::logic::{Op, Term};
use crate::num::Rational;
use crate::tactic::prelude::*;

/// Turns `p > q` into `p - q > 0`.
pub struct SimpZrhs;

impl Tactic for SimpZrhs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simp-zrhs",
            aliases: &[],
            summary: "Makes the right side of every atom zero",
            help: "The right side is subtracted from the left, and nothing is multiplied out.",
            example: Example { goal: "(x + 1)^2 > y", strategy: "simp-zrhs" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let zero = Term::number(Rational::zero());
        case.rewrite_written(cx, |comparison| {
            let difference = match (comparison.op(), comparison.operands()) {
                (Op::Compare(relation), [left, right]) if *left == zero => {
                    let mirrored = Op::Compare(relation.mirrored());
                    return Ok(Some(Term::new(mirrored, [right.clone(), zero.clone()])));
                }
                (_, [left, right]) if *right != zero => {
                    Term::new(Op::Add, [left.clone(), Term::new(Op::Neg, [right.clone()])])
                }
                _ => return Ok(Some(comparison.clone())),
            };
            Ok(Some(Term::new(comparison.op().clone(), [difference, zero.clone()])))
        })
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }
}

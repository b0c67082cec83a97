use std::cmp::Reverse;

use num_traits::Zero;

use crate::engine::icp::samples;
use crate::logic::{Formula, Lowering, Relation, Scaled, Sort};
use crate::num::Rational;
use crate::poly::Var;
use crate::tactic::prelude::*;

/// Splits on `t < v \/ t = v \/ t > v`.
pub struct IntervalSplit;

impl Tactic for IntervalSplit {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "interval-split",
            aliases: &[],
            summary: "Splits on whether a term is below, at or above a number",
            help: "Makes three cases. Without a term it takes a variable that intervals do not fix: \
                   one of unknown sign if it can, and the one in most nonlinear monomials. Without a \
                   number it takes a simple one inside that variable's interval, or else zero.",
            example: Example {
                goal: "x*y > 1 /\\ x + y = 0",
                strategy: "interval-split(tm := x, pt := 0)",
            },
            params: &[
                Param { name: "tm", kind: Kind::Term, help: "The term." },
                Param { name: "pt", kind: Kind::Number, help: "The number." },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let (term, inside) = match args.term("tm") {
            Some(term) => (Lowering::new(cx.vars, cx.budget).real(term)?, Rational::zero()),
            None => match choose(case, cx)? {
                Some((var, inside)) => (var.into(), inside),
                None => return Ok(Outcome::Unchanged),
            },
        };
        let difference = term.minus(&Scaled::from(args.number("pt").unwrap_or(&inside)));
        let sides =
            [Relation::Lt, Relation::Eq, Relation::Gt].map(|side| Formula::atom(&difference, side));
        if difference.is_constant() || case.formulas().any(|known| sides.contains(known)) {
            return Ok(Outcome::Unchanged);
        }
        let some_side = cx.by_cases(Formula::or(sides), cx.trichotomy(&difference));
        Outcome::split(case, case.facts().iter().cloned(), vec![some_side], cx)
    }
}

/// A variable, and a number strictly inside its interval.
fn choose(case: &Case, cx: &Context) -> Result<Option<(Var, Rational)>, Stopped> {
    let contractor = case.contract(usize::MAX, cx)?;
    let occurrences = case.nonlinear_occurrences(cx)?;
    let reals = case.vars().into_iter().filter(|&var| cx.vars.sort(var) == Sort::Real);
    let candidates =
        reals.filter_map(|var| Some((var, samples::inside(&contractor.interval(var))?)));
    Ok(candidates
        .min_by_key(|(var, inside)| (!inside.is_zero(), Reverse(occurrences.get(var).copied()))))
}

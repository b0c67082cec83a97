//! The reply to `get-objectives`, in the form that Z3 gives it.

use crate::budget::Budget;
use crate::logic::Value;
use crate::num::Rational;
use crate::problem::Diagnostic;
use crate::prover::{Extent, Finding, Optimised, Point, Reason};
use crate::real::Algebraic;
use crate::write::Notation;

use super::{Decision, Dialogue, Latest};
use crate::engine::Verdict;

impl Dialogue<'_> {
    pub fn has_objectives(&self) -> bool {
        !self.reader.scope().objectives.is_empty()
    }

    /// After a limit, the best point so far is still the model.
    pub fn record_optima(&mut self, all: &Optimised) {
        let verdict = match (all.point(), &all.reason) {
            _ if all.word() == "unsat" => Ok(Verdict::Unsat(Default::default())),
            (_, Some(reason)) => Err(reason.clone()),
            (Some(Point::Exact(model)), _) => Ok(Verdict::Sat(model.clone())),
            _ => Err(Reason::Incomplete),
        };
        let mut decision = Decision::unknown(Reason::Incomplete);
        (decision.verdict, decision.steps) = (verdict, all.steps);
        self.latest = Some(Latest::Decided(Box::new(decision)));
        let findings = all.outcomes.iter().map(|outcome| outcome.finding.clone()).collect();
        self.optima = Some((findings, all.point().cloned()));
    }

    pub(super) fn objectives(&self) -> Result<String, Diagnostic> {
        if self.latest.is_none() {
            return Err(Diagnostic::new(
                "there are no objectives to get: no `check-sat` follows the latest change",
            ));
        }
        let findings = self.optima.iter().flat_map(|(findings, _)| findings);
        let line = |(text, finding)| {
            Ok(format!(" ({text} {})\n", value(finding, self.options.notation())?))
        };
        let lines = self.objective_texts.iter().zip(findings).map(line);
        Ok(format!("(objectives\n{})", lines.collect::<Result<String, Diagnostic>>()?))
    }
}

fn value(Finding { maximize, extent }: &Finding, notation: Notation) -> Result<String, Diagnostic> {
    let number =
        |value: &Algebraic| notation.value(&Value::Real(value.clone()), &Budget::unlimited());
    let end = |end: &Option<Rational>, far: &str| {
        end.clone().map_or(Ok(far.into()), |end| number(&end.into()))
    };
    const BELOW: &str = "(* (- 1) oo)";
    Ok(match extent {
        Extent::Attained(value) => number(value)?,
        Extent::Approached(value) if *maximize => {
            format!("(+ {} (* (- 1.0) epsilon))", number(value)?)
        }
        Extent::Approached(value) => format!("(+ {} epsilon)", number(value)?),
        Extent::Unbounded => if *maximize { "oo" } else { BELOW }.into(),
        Extent::Empty => format!("(interval {BELOW} oo)"),
        Extent::Between([lower, upper]) => {
            format!("(interval {} {})", end(lower, BELOW)?, end(upper, "oo")?)
        }
    })
}

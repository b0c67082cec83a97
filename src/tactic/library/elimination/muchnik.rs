use crate::engine::muchnik;
use crate::logic::Formula;
use crate::tactic::prelude::*;

/// Decides a case by sign diagrams.
pub struct Muchnik;

impl Tactic for Muchnik {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "muchnik",
            aliases: &[],
            summary: "Decides a small case by Muchnik's sign diagrams",
            help: "Builds the table of signs of the polynomials along one variable from their \
                   derivatives and remainders, trying each sign of the coefficients. It is complete, \
                   elementary and very slow: expect answers for one or two variables and low \
                   degrees. It leaves a case with more than 32 variables alone. For a certificate, \
                   `mcsat` proves its refutations again.",
            example: Example { goal: "x^2 + y^2 < 1 /\\ x + y > 2", strategy: "muchnik" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if case.vars().len() > muchnik::MAX_VARS {
            return Ok(Outcome::Unchanged);
        }
        Ok(match muchnik::decide(&Formula::and(case.formulas().cloned()), cx.budget)? {
            Some(model) => Outcome::Satisfied(model),
            None => {
                Outcome::rewritten(case, [cx.entail(Formula::constant(false), case.facts())], cx)
            }
        })
    }
}

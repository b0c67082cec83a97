use crate::engine::{Fact, muchnik};
use crate::logic::Formula;
use crate::poly::Var;
use crate::proof::Proof;
use crate::tactic::kit::nested::Eliminator;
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
                   degrees. It leaves a case with more than 32 variables alone. Quantifiers go first, \
                   from the innermost out: each gives way to the signs of coefficients under which \
                   the table satisfies its body. One stays if a quotient or a radical depends on \
                   its variables and its body lacks the guard as a conjunct. For a certificate, \
                   `mcsat` proves its refutations again, and `qsat` its eliminations.",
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

impl Eliminator for Muchnik {
    fn eliminate(
        &self,
        facts: &[Fact],
        vars: &[Var],
        _: &Arguments,
        cx: &Context,
    ) -> Result<Option<(Formula, Option<Proof>)>, Stopped> {
        let formula = Formula::and(facts.iter().map(|fact| fact.formula.clone()));
        if Formula::vars([&formula]).len() > muchnik::MAX_VARS {
            return Ok(None);
        }
        Ok(Some((muchnik::eliminate(&formula, vars, cx.budget)?, None)))
    }
}

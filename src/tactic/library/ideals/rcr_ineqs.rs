use crate::engine::groebner::Options;
use crate::logic::Relation;
use crate::tactic::prelude::*;

/// Moves the inequalities into the residue class ring of the equations.
pub struct RcrIneqs;

impl Tactic for RcrIneqs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "rcr-ineqs",
            aliases: &[],
            summary: "Reduces the inequalities modulo the equations",
            help: "Replaces the polynomial of each inequality and disequation by its normal form \
                   under a Gröbner basis of the equations. The equations stay as they are.",
            example: Example { goal: "x*y = z /\\ x^2*y^2 > z^2 + w", strategy: "rcr-ineqs" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if case.atoms().all(|(_, atom)| atom.relation == Relation::Eq) {
            return Ok(Outcome::Unchanged);
        }
        case.with_ideal(Options::default(), cx, |ideal| {
            let facts = case.facts().iter().map(|fact| match fact.atom() {
                Some(atom) if atom.relation != Relation::Eq => ideal.reduce(fact, cx.budget),
                _ => Ok(fact.clone()),
            });
            Ok(Outcome::rewritten(case, facts.collect::<Result<Vec<_>, _>>()?, cx))
        })
    }
}

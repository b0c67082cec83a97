use num_traits::ToPrimitive;

use crate::engine::Fact;
use crate::logic::{Formula, Model};
use crate::num::Int;
use crate::poly::Var;
use crate::proof::Proof;
use crate::tactic::Goalset;
use crate::tactic::kit::nested::Eliminator;
use crate::tactic::kit::vts::{Eliminated, Limits, eliminate, size};
use crate::tactic::prelude::*;

/// Eliminates variables of degree up to two by virtual substitution.
pub struct Vts;

/// What is left stays one case if it would make more than this many.
const MAX_CASES: usize = 64;

impl Tactic for Vts {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "vts",
            aliases: &["redlog-vts"],
            summary: "Eliminates linear and quadratic variables by virtual substitution",
            help: "Weispfenning's method, with factoring, degree shifts and simplification between \
                   steps. A variable goes if an equation has degree 1 or 2 in it, or if every factor \
                   has. The tactic decides the case when all variables go, leaves the cases that \
                   remain when some go, and changes nothing when none does. `redlog-vts` is this \
                   tactic too: Budan does not call Redlog. A certificate holds its case split \
                   over the test points, proved by identities alone. Quantifiers go first, from the \
                   innermost out. One stays if a quotient or a radical depends on its variables \
                   and its body lacks the guard as a conjunct. For a certificate, `qsat` proves \
                   that each elimination implies its quantifier.",
            example: Example { goal: "x^2 + b*x + c = 0 /\\ b^2 < 4*c", strategy: "vts" },
            params: &[
                Param {
                    name: "max-growth",
                    kind: Kind::Number,
                    help: "The number of terms may grow by at most this factor. No limit by default",
                },
                Param {
                    name: "quadratic?",
                    kind: Kind::Flag(true),
                    help: "Eliminate variables of degree 2 as well as linear ones",
                },
                Param {
                    name: "inequalities?",
                    kind: Kind::Flag(true),
                    help: "Eliminate variables that no equation determines",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let vars = case.vars();
        let limits = limits(case.facts(), &vars, args);
        let (leaves, residue) = match eliminate(case.facts(), &limits, cx)? {
            Eliminated::TooLarge => return Ok(Outcome::Unchanged),
            Eliminated::Residue(leaves, residue) => (leaves, residue),
            Eliminated::Satisfiable(trail) => {
                let mut model = Model::default();
                trail.repair(&mut model, cx.budget)?;
                return Ok(Outcome::Satisfied(model));
            }
        };
        if !leaves.is_empty() && !leaves.iter().any(|leaf| leaf.has_lost_a_variable()) {
            return Ok(Outcome::Unchanged);
        }
        let several = leaves.len() > 1;
        let rest = case.with_facts([residue], cx.recorder).with_repair(move |model, budget| {
            for leaf in &leaves {
                if model.holds(&leaf.formula, budget)? {
                    return leaf.trail.repair(model, budget);
                }
            }
            Ok(())
        });
        if several && let Some(cases) = Goalset::expand(&rest, MAX_CASES, cx.recorder, cx.budget)? {
            return Ok(Outcome::Split(cases));
        }
        Ok(Outcome::Rewritten(rest))
    }
}

impl Eliminator for Vts {
    fn eliminate(
        &self,
        facts: &[Fact],
        vars: &[Var],
        args: &Arguments,
        cx: &Context,
    ) -> Result<Option<(Formula, Option<Proof>)>, Stopped> {
        Ok(match eliminate(facts, &limits(facts, vars, args), cx)? {
            Eliminated::TooLarge => None,
            Eliminated::Satisfiable(_) => Some((Formula::constant(true), None)),
            Eliminated::Residue(_, residue) => Some((residue.formula, Some(residue.proof))),
        })
    }
}

fn limits<'a>(facts: &[Fact], vars: &'a [Var], args: &Arguments) -> Limits<'a> {
    let terms = Int::from(size(&Formula::and(facts.iter().map(|fact| fact.formula.clone()))));
    let max_size =
        args.number("max-growth").map(|factor| (factor * terms).to_integer().max(Int::ZERO));
    Limits {
        vars,
        max_degree: if args.flag("quadratic?") { 2 } else { 1 },
        equations_only: !args.flag("inequalities?"),
        max_size: max_size.and_then(|size| size.to_usize()).unwrap_or(usize::MAX),
    }
}

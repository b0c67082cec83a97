use rustc_hash::FxHashSet;

use crate::engine::Fact;
use crate::engine::icp::Side;
use crate::logic::{Formula, Relation, Scaled};
use crate::num::Bound;
use crate::poly::{Poly, Var};
use crate::tactic::prelude::*;

/// Refutes a case by interval constraint propagation, or tightens its bounds on variables.
pub struct IntervalCp;

impl Tactic for IntervalCp {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "interval-cp",
            aliases: &[],
            summary: "Propagates intervals through sums, products and powers",
            help: "Every subterm of the atoms, as written and as expanded, gets an interval, and so \
                   does each sum that several atoms share up to a factor. An interval has \
                   open, closed or infinite ends. They are narrowed forwards and backwards until \
                   little changes. An empty interval refutes the case. Otherwise the tighter bounds \
                   on variables become conjuncts, in the place of the weaker ones. Ends are exact, \
                   and are rounded outwards when they grow long. Disjunctions are not read.",
            example: Example { goal: "x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1", strategy: "interval-cp" },
            params: &[Param {
                name: "max-contractions",
                kind: Kind::Natural(None),
                help: "Stop after moving this many ends.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let contractor = case.contract(args.limit("max-contractions"), cx)?;
        if let Some(proof) = contractor.refutation(cx.recorder, cx.budget)? {
            return Ok(Outcome::Refuted(proof));
        }
        let bounds = contractor.new_bounds(|_| true, cx.recorder, cx.budget)?;
        if bounds.is_empty() {
            return Ok(Outcome::Unchanged);
        }
        let moved: FxHashSet<_> = bounds.iter().map(|(var, side, _)| (*var, *side)).collect();
        let kept =
            case.facts().iter().filter(|fact| end_of(fact).is_none_or(|end| !moved.contains(&end)));
        let mut facts: Vec<_> = kept.cloned().collect();
        for ends in bounds.chunk_by(|a, b| a.0 == b.0) {
            let (var, ends) = (ends[0].0, ends.iter().map(|(.., fact)| fact));
            let interval = contractor.interval(var);
            match &interval.lower {
                Bound::Closed(value) if interval.lower == interval.upper => {
                    let fixed = Scaled::from(value).subtracted_from(&Poly::var(var));
                    let is_own = |fact: &Fact| end_of(fact).is_some_and(|end| end.0 == var);
                    cx.budget.spend(facts.len())?;
                    let given: Vec<_> = facts.extract_if(.., |fact| is_own(fact)).collect();
                    facts.push(
                        cx.entail(Formula::atom(&fixed, Relation::Eq), given.iter().chain(ends)),
                    );
                }
                _ => facts.extend(ends.cloned()),
            }
        }
        Ok(Outcome::rewritten(case, facts, cx))
    }
}

/// The end of a variable's interval that `fact` gives, if that is all that it says.
fn end_of(fact: &Fact) -> Option<(Var, Side)> {
    let atom = fact.atom().filter(|atom| atom.poly.len() <= 2 && atom.poly.is_linear())?;
    match (atom.poly.vars(), atom.relation) {
        (&[var], Relation::Gt | Relation::Ge) => Some((var, Side::Lower)),
        (&[var], Relation::Lt | Relation::Le) => Some((var, Side::Upper)),
        _ => None,
    }
}

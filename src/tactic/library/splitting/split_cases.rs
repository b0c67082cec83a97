use crate::logic::Formula;
use crate::tactic::goalset::count_cases;
use crate::tactic::prelude::*;

/// Expands disjunctions into cases.
pub struct SplitCases;

impl Tactic for SplitCases {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "split-cases",
            aliases: &[],
            summary: "Splits on the conjuncts that are not literals",
            help: "Makes the cases of the disjunctive normal form. If they would be too many, it \
                   splits on as many conjuncts as fit, smallest first, and each case keeps the others.",
            example: Example { goal: "abs(x) < y", strategy: "split-cases" },
            params: &[Param {
                name: "max-cases",
                kind: Kind::Natural(Some(4096)),
                help: "Make at most this many.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut compound = Vec::new();
        for (place, fact) in
            case.facts().iter().enumerate().filter(|(_, fact)| !fact.formula.is_literal())
        {
            cx.budget.spend(30 * Formula::subformulas([&fact.formula]).len())?;
            compound.push((count_cases(std::slice::from_ref(fact)), place));
        }
        compound.sort_unstable();
        let (mut cases, mut chosen) = (1usize, vec![false; case.facts().len()]);
        for (count, place) in compound {
            cases = cases.saturating_mul(count);
            chosen[place] = cases <= args.limit("max-cases");
        }
        let mut chosen = chosen.into_iter();
        let (on, kept): (Vec<_>, Vec<_>) =
            case.facts().iter().cloned().partition(|_| chosen.next() == Some(true));
        if on.is_empty() { Ok(Outcome::Unchanged) } else { Outcome::split(case, kept, on, cx) }
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

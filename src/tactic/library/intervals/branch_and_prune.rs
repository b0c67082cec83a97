use crate::engine::icp::{self, Found};
use crate::logic::Formula;
use crate::tactic::Goalset;
use crate::tactic::prelude::*;

/// The most cases of a disjunctive normal form that are searched one by one.
const MAX_CASES: usize = 256;

/// Interval propagation with bisection.
pub struct BranchAndPrune;

impl Tactic for BranchAndPrune {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "branch-and-prune",
            aliases: &[],
            summary: "Splits the box of the variables until each part is refuted or holds a model",
            help: "Each box is narrowed as by `interval-cp`, and each atom is then tested by the signs \
                   of its Bernstein coefficients, which are exact at the corners. It is at its best \
                   on bounded problems in a few variables, of any degree, that hold with a margin. It \
                   finds only rational models, and gives up at a point where constraints touch. It \
                   reads disjunctions that make at most 256 cases.",
            example: Example {
                goal: "0 <= x <= 2 /\\ 0 <= y <= 2 /\\ x^3 + y^3 - 3*x*y < -1.01",
                strategy: "branch-and-prune",
            },
            params: &[Param {
                name: "max-boxes",
                kind: Kind::Natural(Some(20_000)),
                help: "Give up after this many boxes.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        cx.budget.spend(20 * Formula::subformulas(case.formulas()).len())?;
        let cases = Goalset::expand(case, MAX_CASES, cx.recorder, cx.budget)?;
        let cases = cases.unwrap_or_else(|| Goalset::whole(case.clone(), cx.recorder));
        let (mut boxes, mut refutations) = (args.limit("max-boxes"), Vec::new());
        for index in 0..cases.len() {
            match search(&cases.case(index), &mut boxes, cx)? {
                Outcome::Refuted(proof) => refutations.push(proof),
                Outcome::Satisfied(model) => return Ok(Outcome::Satisfied(model)),
                _ => {}
            }
        }
        Ok(if refutations.len() == cases.len() {
            Outcome::Refuted(cases.join(refutations))
        } else {
            Outcome::Unchanged
        })
    }
}

fn search(case: &Case, boxes: &mut usize, cx: &Context) -> Result<Outcome, Stopped> {
    let first = case.contract(usize::MAX, cx)?;
    if let Some(proof) =
        first.refutation(cx.recorder, cx.budget)?.or_else(|| case.evident_refutation(cx.recorder))
    {
        return Ok(Outcome::Refuted(proof));
    }
    let bounds =
        first.new_bounds(|_| true, cx.recorder, cx.budget)?.into_iter().map(|(.., fact)| fact);
    let short = case
        .atoms()
        .filter(|(_, atom)| icp::is_worth_propagating(*atom))
        .map(|(fact, _)| fact.clone());
    let contractor = case.contractor(&short.chain(bounds).collect::<Vec<_>>(), cx)?;
    Ok(match icp::branch_and_prune(contractor, case.facts(), boxes, cx.recorder, cx.budget)? {
        Found::Refutation(proof) => Outcome::Refuted(proof),
        Found::Point(point) => {
            case.model_at(point, cx)?.map_or(Outcome::Unchanged, Outcome::Satisfied)
        }
        Found::Nothing => Outcome::Unchanged,
    })
}

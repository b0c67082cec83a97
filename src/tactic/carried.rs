//! Runs a tactic that knows no quantifiers on the rest of a case, and carries the quantified
//! conjuncts along.

use crate::budget::Stopped;
use crate::logic::Formula;

use super::{Arguments, Case, Context, Outcome, Tactic, with_axioms};

/// A model of the rest decides nothing. A step that needs its models repaired is not kept if the
/// repair could touch a variable of the quantified conjuncts.
pub fn run(
    tactic: &dyn Tactic,
    case: &Case,
    args: &Arguments,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    let plain = with_axioms(case, cx)?;
    let (quantified, rest): (Vec<_>, Vec<_>) =
        plain.facts().iter().cloned().partition(|fact| fact.formula.is_quantified());
    if rest.is_empty() {
        return Ok(Outcome::Unchanged);
    }
    let rest = plain.with_facts(rest, cx.recorder).detached();
    let is_safe = |new: &Case| {
        let shared = || Formula::vars(quantified.iter().map(|fact| &fact.formula));
        let is_apart =
            |shared: Vec<_>| rest.vars().iter().all(|v| shared.binary_search(v).is_err());
        !new.has_repairs() || is_apart(shared())
    };
    let rejoin = |new: &Case| new.and(quantified.iter().cloned(), cx.recorder).after(&plain);
    Ok(match super::run(tactic, &rest, args, cx)? {
        Outcome::Rewritten(new) if is_safe(&new) => Outcome::Rewritten(rejoin(&new)),
        Outcome::Split(goalset) if is_safe(goalset.shared()) => {
            Outcome::Split(goalset.with_shared(rejoin(goalset.shared())))
        }
        Outcome::Refuted(proof) => Outcome::Refuted(proof),
        _ => Outcome::Unchanged,
    })
}

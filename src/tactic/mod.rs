//! Cases, and the tactics that transform them.
//!
//! The framework is here, what tactics share is in `kit`, and the tactics are in `library`.

mod carried;
mod case;
mod context;
mod goalset;
mod kit;
mod library;
mod memory;
mod opaque;
mod print;
mod registry;
#[cfg(test)]
mod soundness;
mod spec;

pub use case::Case;
pub use context::Context;
pub use goalset::Goalset;
pub use kit::qe::exists;
pub use kit::rewrite::Replacement;
pub use kit::rules::{Rule, Ruleset};
pub(crate) use kit::solved::Solution;
#[cfg(test)]
pub use library::GROUPS;
pub use registry::Registry;
pub use spec::{Argument, Arguments, Example, Kind, Param, Planner, Procedure, Spec, Stage};

/// What a tactic's file needs.
mod prelude {
    pub use super::{Arguments, Case, Context, Example, Kind, Outcome, Param, Spec, Tactic};
    pub use crate::budget::Stopped;
}

use crate::budget::Stopped;
use crate::engine::{Fact, Verdict};
use crate::logic::Model;
use crate::proof::Proof;

/// One step of reasoning on a case. It never fails: what it cannot do, it leaves unchanged.
pub trait Tactic: Send + Sync {
    fn spec(&self) -> &Spec;

    /// Callers go through [`run`].
    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped>;

    /// Whether it takes cases in which variables still stand for an `ite` or a quotient. Other
    /// tactics get the case with those variables' axioms added.
    fn takes_opaque_terms(&self) -> bool {
        false
    }

    /// Whether it takes conjuncts that have quantifiers. Other tactics get the case without them.
    fn takes_quantifiers(&self) -> bool {
        false
    }
}

/// What a tactic did to a case.
#[derive(Clone)]
pub enum Outcome {
    Unchanged,
    Rewritten(Case),
    /// The case holds exactly when one of these does.
    Split(Goalset),
    /// The proof concludes the empty clause.
    Refuted(Proof),
    /// A model of the case as the tactic got it. [`Case::carry_back`] takes it to the goal.
    Satisfied(Model),
}

impl Outcome {
    /// Rewrites `case` to have these conjuncts.
    pub(crate) fn rewritten(
        case: &Case,
        facts: impl IntoIterator<Item = Fact>,
        cx: &Context,
    ) -> Self {
        Outcome::Rewritten(case.with_facts(facts, cx.recorder))
    }

    /// Splits on the disjunctions `on`, which take the place of whatever is not in `kept`.
    pub(crate) fn split(
        case: &Case,
        kept: impl IntoIterator<Item = Fact>,
        on: Vec<Fact>,
        cx: &Context,
    ) -> Result<Self, Stopped> {
        Goalset::split(case.with_facts(kept, cx.recorder), on, cx.recorder, cx.budget)
            .map(Outcome::Split)
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Sat(model) => Outcome::Satisfied(model),
            Verdict::Unsat(proof) => Outcome::Refuted(proof),
        }
    }
}

/// `case` with the axioms of the variables that stand for its subterms, so that all are plain.
pub fn with_axioms(case: &Case, cx: &Context) -> Result<Case, Stopped> {
    opaque::eliminate(case, |_| true, cx)
}

/// Applies a tactic. A rewrite that changes nothing comes back as `Unchanged`, and one that
/// reaches `false`, or leaves no conjunct, as a decision.
pub fn run(
    tactic: &dyn Tactic,
    case: &Case,
    args: &Arguments,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    let cx = &Context { recorder: cx.recorder.for_tactic(tactic.spec().name), ..*cx };
    cx.budget.spend(10 + case.facts().len())?;
    if let Some(proof) = case.evident_refutation(cx.recorder) {
        return Ok(Outcome::Refuted(proof));
    }
    if !tactic.takes_quantifiers() && case.is_quantified(cx.vars) {
        return carried::run(tactic, case, args, cx);
    }
    let plain = case.detached();
    let plain =
        if tactic.takes_opaque_terms() { plain } else { opaque::eliminate(&plain, |_| true, cx)? };
    let known = cx.vars.all().len();
    let has_grown = || cx.vars.all().len() > known;
    Ok(match tactic.apply(&plain, args, cx)? {
        Outcome::Satisfied(model) => Outcome::Satisfied(plain.carry_back(model, cx.budget)?),
        Outcome::Rewritten(new) => match new.evident_refutation(cx.recorder) {
            Some(proof) => Outcome::Refuted(proof),
            None if new.facts().is_empty() => {
                Outcome::Satisfied(new.carry_back(Model::default(), cx.budget)?)
            }
            None if new.same_facts(&plain) => Outcome::Unchanged,
            None if has_grown() => {
                let used = new.vars();
                Outcome::Rewritten(new.introducing(used, known, cx.vars).after(case))
            }
            None => Outcome::Rewritten(new.after(case)),
        },
        Outcome::Split(goalset) if has_grown() => {
            Outcome::Split(goalset.introducing(known, cx.vars).after(case))
        }
        Outcome::Split(goalset) => Outcome::Split(goalset.after(case)),
        outcome => outcome,
    })
}

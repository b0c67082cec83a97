//! How a dialogue uses what it keeps between questions.

use std::time::Duration;

use crate::budget::{Budget, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::{Model, Term, Vars};
use crate::problem::smtlib::Query;
use crate::proof::Proof;
use crate::prover::{Decision, Found, Incremental};

use super::{Dialogue, Latest};

pub struct Kept {
    pub incremental: Incremental,
    /// A first question has nothing to gain, and goes to the strategy.
    has_answered: bool,
}

impl Kept {
    pub fn new(vars: &Vars) -> Self {
        let incremental = Incremental::new(vars.clone(), Model::default());
        Kept { incremental, has_answered: false }
    }

    pub fn record(&mut self, decision: &Decision) {
        self.incremental.record(decision);
        self.has_answered = true;
    }
}

impl Dialogue<'_> {
    /// Lets questions be answered from what earlier ones have left, unless the user has chosen the
    /// strategy or wants it certified. Such an answer has no proof and no profile. It also lets
    /// variables be numbered anew.
    pub fn keep_state(&mut self) {
        self.renew_at = 0;
        self.kept = self.prover.may_keep_state().then(|| Kept::new(&self.reader.scope().vars));
    }

    /// All that the latest check asks. It takes time in proportion to the stack.
    pub fn query(&self) -> Query {
        self.reader.scope().query(&self.assumed)
    }

    /// Answers the latest check from what is kept, if it can, and records that answer.
    pub fn answer_from_kept(
        &mut self,
        timeout: Option<Duration>,
        budget: &Budget,
    ) -> Option<Found> {
        let kept = self.kept.as_mut().filter(|kept| kept.has_answered)?;
        let found = kept.incremental.check(self.prover, timeout, budget).ok()??;
        self.latest = Some(Latest::Kept { found, steps: budget.spent() / TICKS_PER_STEP });
        Some(found)
    }

    /// What [`answer_from_kept`](Self::answer_from_kept) has found, with a copy of the model.
    pub fn kept_decision(&mut self, found: Found) -> Decision {
        Decision::of(match (found, &mut self.kept) {
            (Found::Sat, Some(kept)) => Verdict::Sat(kept.incremental.model().clone()),
            _ => Verdict::Unsat(Proof::default()),
        })
    }

    /// After [`Found::Unsat`], the numbers in the [`query`](Self::query) of those that it rests on.
    pub fn kept_core(&self) -> Vec<usize> {
        self.kept.as_ref().map_or(Vec::new(), |kept| kept.incremental.core())
    }

    /// Follows the scope's assertions, and puts `assumed` in the place of the latest assumptions.
    pub(super) fn follow_assertions(&mut self, assumed: Vec<Term>) {
        let withdrawn = std::mem::replace(&mut self.assumed, assumed).len();
        if let Some(Kept { incremental, .. }) = &mut self.kept {
            let height = incremental.height() - withdrawn;
            incremental.truncate(height.min(self.reader.scope().assertions.len()));
        }
        self.renew_if_due();
        if let Some(Kept { incremental, .. }) = &mut self.kept {
            let new =
                self.reader.scope().assertions[incremental.height()..].iter().map(|a| &a.term);
            new.chain(&self.assumed).for_each(|term| incremental.assert(term.clone()));
        }
    }
}

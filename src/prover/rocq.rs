//! Looks for an answer whose proof Rocq can check.

use std::time::Duration;

use crate::budget::{Budget, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Source};
use crate::proof::rocq::{Obstacle, Statement, Theorem};

use super::{Decision, Prover};

/// What the usual strategy gets at first, in which it answers most easy questions.
const GLANCE_TICKS: u64 = 100_000 * TICKS_PER_STEP;
/// A proof that takes Rocq no longer is not worth improving.
const SLIGHT_EFFORT: Duration = Duration::from_secs(3);

/// An answer and, if it is a refutation, its theorem.
pub struct Attempt {
    pub decision: Decision,
    pub theorem: Option<Result<Theorem, Obstacle>>,
}

impl Attempt {
    /// Lower is better.
    fn rank(&self) -> (bool, Duration) {
        let effort = match &self.theorem {
            Some(Ok(theorem)) => theorem.effort,
            Some(Err(_)) => Duration::MAX,
            None => Duration::ZERO,
        };
        (self.decision.verdict.is_err(), effort)
    }

    fn is_good(&self) -> bool {
        self.rank() <= (false, SLIGHT_EFFORT)
    }

    fn or_better(self, other: Option<Attempt>) -> Attempt {
        other.filter(|other| other.rank() < self.rank()).unwrap_or(self)
    }
}

impl Prover {
    /// As [`decide`](Self::decide). Unless a strategy was chosen, it also tries `identities`, which
    /// gets half the time while there is no answer to fall back on.
    pub(crate) fn decide_for_rocq(
        &self,
        query: &Query,
        statement: &Statement,
        budget: &Budget,
    ) -> Result<Attempt, Diagnostic> {
        if self.strategy.is_some() {
            return self.attempt(query, statement, budget);
        }
        let glance = budget.within(GLANCE_TICKS, || Ok(self.decide(query, true, budget)));
        let glance = glance.ok().flatten().transpose()?.filter(|found| found.verdict.is_ok());
        let glance = glance.map(|decision| translate(decision, statement, budget));
        let mut special = self.clone();
        special.choose_strategy(Source::new("strategy", "identities"))?;
        if let Some(found) = glance {
            let other = (!found.is_good()).then(|| special.attempt(query, statement, budget));
            return Ok(found.or_better(other.transpose()?));
        }
        let share = self.options.timeout.map_or(Duration::MAX, |timeout| timeout / 2);
        let found = budget.within_time(share, || Ok(special.decide(query, true, budget)));
        match found.ok().flatten().transpose()?.filter(|found| found.verdict.is_ok()) {
            Some(decision) => Ok(translate(decision, statement, budget)),
            None => self.attempt(query, statement, budget),
        }
    }

    fn attempt(
        &self,
        query: &Query,
        statement: &Statement,
        budget: &Budget,
    ) -> Result<Attempt, Diagnostic> {
        Ok(translate(self.decide(query, true, budget)?, statement, budget))
    }
}

fn translate(decision: Decision, statement: &Statement, budget: &Budget) -> Attempt {
    let theorem = match (&decision.verdict, &decision.work) {
        (Ok(Verdict::Unsat(proof)), Some((problem, _))) => {
            Some(Theorem::new(statement, problem, proof, budget))
        }
        _ => None,
    };
    Attempt { decision, theorem }
}

//! From a query to a checked verdict: the one path by which the front ends answer.

use crate::budget::{Budget, Stopped, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::{self, Problem};
use crate::problem::Diagnostic;
use crate::problem::smtlib::Query;
use crate::proof::{Entry, Explanation, Failure, Recorder};
use crate::strategy::{Goal, Profile, Settings};

use super::evidence::{explanation, model_entry, quantified_part_holds};
use super::{Answer, Model, Prover, Reason};

const RECHECK_TICKS: u64 = 2_000 * TICKS_PER_STEP;

pub struct Decision {
    /// A model has been checked against the query.
    pub verdict: Result<Verdict, Reason>,
    pub steps: u64,
    pub profile: Profile,
    /// The query as formulas, and what the strategy made of it.
    pub work: Option<(Problem, Goal)>,
    /// The evidence, once it has been written out.
    entry: Option<Entry>,
}

impl Decision {
    pub fn unknown(reason: impl Into<Reason>) -> Self {
        let (verdict, profile) = (Err(reason.into()), Profile::default());
        Decision { verdict, steps: 0, profile, work: None, entry: None }
    }

    /// A verdict that no run of a strategy stands behind. A model must have been checked.
    pub fn of(verdict: Verdict) -> Self {
        Decision { verdict: Ok(verdict), ..Decision::unknown(Reason::Incomplete) }
    }

    /// Checks a model against the problem, and if it is to be `certified`, any verdict's evidence.
    pub fn checked(
        verdict: Result<Verdict, Reason>,
        problem: Problem,
        goal: Goal,
        certified: bool,
        budget: &Budget,
    ) -> Self {
        let verdict = verdict.and_then(|verdict| match verdict {
            Verdict::Sat(mut model) => match model.first_failure(&problem, budget)? {
                None if problem.is_quantified() && !certified => recheck(model, &problem, budget),
                None => Ok(Verdict::Sat(model)),
                Some(at) => Err(Reason::Internal(format!("a model fails assertion {}", at + 1))),
            },
            refuted => Ok(refuted),
        });
        let work = Some((problem, goal));
        let mut decision = Decision { verdict, work, ..Decision::unknown(Reason::Incomplete) };
        if certified {
            decision.certify(budget);
        }
        decision
    }

    /// Writes out the evidence for the verdict, which must have been recorded.
    pub fn entry(&mut self, budget: &Budget) -> &Entry {
        self.entry.get_or_insert_with(|| match (&self.verdict, &self.work) {
            (Ok(Verdict::Unsat(proof)), Some((problem, _))) => {
                Entry::refutation(problem, proof, budget)
            }
            (Ok(Verdict::Sat(model)), Some((problem, _))) => {
                model_entry(problem, model, budget).unwrap_or(Entry::Unknown)
            }
            _ => Entry::Unknown,
        })
    }

    /// Why the verdict holds. A refutation must have been recorded.
    pub fn explanation(&self, budget: &Budget) -> Option<Explanation> {
        Some(explanation(&self.work.as_ref()?.0, self.verdict.as_ref().ok()?, budget))
    }

    /// Gives up a verdict that the checker does not accept in full.
    fn certify(&mut self, budget: &Budget) {
        self.entry(budget);
        let (Some(entry), Some((problem, _))) = (&self.entry, &self.work) else { return };
        self.verdict = Err(match entry.verify(problem, budget) {
            Ok(_) if matches!(entry, Entry::Unknown) && self.verdict.is_ok() => {
                budget.check().err().unwrap_or(Stopped::TooLarge).into()
            }
            Ok(verified) => match (verified.trusted.into_iter().next(), budget.check()) {
                (None, _) => return,
                (Some((_, tactic)), Ok(())) => Reason::Uncertified(tactic),
                (Some(_), Err(cause)) => cause.into(),
            },
            Err(Failure::Stopped(cause)) => cause.into(),
            Err(failure) => Reason::Internal(format!("the checker rejects {failure}")),
        });
        self.entry = Some(Entry::Unknown);
    }
}

/// Decides the quantified assertions at a model again. That is cut short if it is dear, unless the
/// model chooses a value for a division by zero, which the search for it took to be zero.
fn recheck(model: logic::Model, problem: &Problem, budget: &Budget) -> Result<Verdict, Reason> {
    let is_needed = !(model.by_zero.is_empty() && model.radicals.is_empty());
    let ticks = if is_needed { u64::MAX / 2 } else { RECHECK_TICKS + budget.spent() / 8 };
    match budget.within(ticks, || quantified_part_holds(problem, &model, budget))?.flatten() {
        None | Some(false) if is_needed => Err(Stopped::Quantifier.into()),
        Some(false) => Err(Reason::Internal("a model fails a quantified assertion".into())),
        _ => Ok(Verdict::Sat(model)),
    }
}

impl Prover {
    /// Runs the strategy. It fails only on a mistake in the strategy that shows when it runs.
    pub(crate) fn decide(
        &self,
        query: &Query,
        record: bool,
        budget: &Budget,
    ) -> Result<Decision, Diagnostic> {
        let problem = match Problem::new(&query.vars, &query.assertions, budget) {
            Ok(problem) => problem,
            Err(cause) => return Ok(Decision::unknown(cause)),
        };
        let recorder = Recorder::new(record || self.options.certified);
        let observer = self.options.observer.clone();
        let settings = Settings { jobs: self.options.jobs, observer, ..Settings::default() };
        let run = self.library.decide(&problem, &self.strategy(), budget, recorder, &settings);
        let run = run.map_err(|mistake| match &self.strategy {
            Some((_, source)) => mistake.in_source(source),
            None => Diagnostic::new(mistake.message()),
        })?;
        let verdict = run.verdict.ok_or(run.stopped.map_or(Reason::Incomplete, Reason::Stopped));
        let steps = budget.spent() / TICKS_PER_STEP;
        let decision =
            Decision::checked(verdict, problem, run.goal, self.options.certified, budget);
        Ok(Decision { steps, profile: run.profile, ..decision })
    }

    pub(super) fn answer(&self, query: &Query) -> Result<Answer, Diagnostic> {
        Ok(match self.decide(query, false, &self.options.budget())?.verdict {
            Ok(Verdict::Sat(model)) => Answer::Sat(Model::new(model, query)),
            Ok(Verdict::Unsat(_)) => Answer::Unsat,
            Err(reason) => Answer::Unknown(reason),
        })
    }
}

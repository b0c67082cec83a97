//! From a query to a checked verdict: the one path by which the front ends answer.

use crate::budget::{Budget, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::Problem;
use crate::proof::{Entry, Failure, Recorder};
use crate::strategy::{Goal, Profile, Settings};
use crate::syntax::Diagnostic;
use crate::syntax::smtlib::Query;

use super::{Answer, Model, Prover, Reason};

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

    /// Writes out the evidence for the verdict, which must have been recorded.
    pub fn entry(&mut self, budget: &Budget) -> &Entry {
        self.entry.get_or_insert_with(|| match (&self.verdict, &self.work) {
            (Ok(Verdict::Unsat(proof)), Some((problem, _))) => {
                Entry::refutation(problem, proof, budget)
            }
            (Ok(Verdict::Sat(model)), Some((problem, _))) => {
                Entry::model(problem, model, &Budget::unlimited()).unwrap_or(Entry::Unknown)
            }
            _ => Entry::Unknown,
        })
    }

    /// Gives up a verdict that the checker does not accept in full.
    fn certify(&mut self, budget: &Budget) {
        self.entry(budget);
        let (Some(entry), Some((problem, _))) = (&self.entry, &self.work) else { return };
        self.verdict = Err(match entry.verify(problem, budget) {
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
            Some((_, source)) => Diagnostic::from(mistake).in_source(source),
            None => Diagnostic::new(mistake.message),
        })?;
        let verdict = match run.verdict {
            None => Err(run.stopped.map_or(Reason::Incomplete, Reason::Stopped)),
            Some(Verdict::Sat(mut model)) => match model.first_failure(&problem, budget) {
                Ok(None) => Ok(Verdict::Sat(model)),
                Ok(Some(index)) => {
                    Err(Reason::Internal(format!("a model fails assertion {}", index + 1)))
                }
                Err(cause) => Err(cause.into()),
            },
            Some(refuted) => Ok(refuted),
        };
        let (steps, work) = (budget.spent() / TICKS_PER_STEP, Some((problem, run.goal)));
        let mut decision = Decision { verdict, steps, profile: run.profile, work, entry: None };
        if self.options.certified {
            decision.certify(budget);
        }
        Ok(decision)
    }

    pub(super) fn answer(&self, query: &Query) -> Result<Answer, Diagnostic> {
        Ok(match self.decide(query, false, &self.options.budget())?.verdict {
            Ok(Verdict::Sat(model)) => Answer::Sat(Model::new(model, query)),
            Ok(Verdict::Unsat(_)) => Answer::Unsat,
            Err(reason) => Answer::Unknown(reason),
        })
    }
}

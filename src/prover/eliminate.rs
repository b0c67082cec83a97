//! From a query to an equivalent formula without quantifiers, and the evidence for that.

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::{Formula, Printer, Problem};
use crate::poly::Var;
use crate::problem::smtlib::Query;
use crate::proof::{Entry, Failure, Proof, Recorder, denials};
use crate::strategy::{Settings, Strategy};
use crate::tactic::exists;

use super::{Prover, Reason};

impl Prover {
    /// A formula that says when `bound` have values that satisfy `problem`.
    pub(crate) fn eliminate_from(
        &self,
        bound: &[Var],
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Formula, Reason> {
        exists(bound, problem, self.options.jobs, budget)?.ok_or(Reason::Unspecified)
    }

    /// A formula that is equivalent to the assertions. The entry is `Unknown` unless it is to be
    /// recorded or certified.
    pub(crate) fn eliminate(
        &self,
        query: &Query,
        record: bool,
        budget: &Budget,
    ) -> Result<(Formula, Entry), Reason> {
        let problem = Problem::new(&query.vars, &query.assertions, budget)?;
        let formula = self.eliminate_from(&[], &problem, budget)?;
        if !(record || self.options.certified) {
            return Ok((formula, Entry::Unknown));
        }
        let entry = self.equivalence(&formula, query, budget)?;
        Ok((formula, entry))
    }

    /// The evidence that `formula` is equivalent to the assertions.
    pub(super) fn equivalence(
        &self,
        formula: &Formula,
        query: &Query,
        budget: &Budget,
    ) -> Result<Entry, Reason> {
        let rejected = |failure| match failure {
            Failure::Stopped(cause) => Reason::Stopped(cause),
            failure => Reason::Internal(format!("the checker rejects {failure}")),
        };
        let text = Printer::new(&query.vars).formula(formula);
        let [onwards, back] = denials(&text, query, budget).map_err(rejected)?;
        let both = [self.refute(&onwards, budget)?, self.refute(&back, budget)?];
        let entry = Entry::equivalence(text, both);
        if self.options.certified
            && let Some((_, tactic)) = entry.check(query, budget).map_err(rejected)?.trusted.pop()
        {
            return Err(budget
                .check()
                .map_or_else(Reason::Stopped, |()| Reason::Uncertified(tactic)));
        }
        Ok(entry)
    }

    /// What the budget does not cover is left on trust.
    fn refute(&self, denial: &Problem, budget: &Budget) -> Result<Entry, Reason> {
        let settings = Settings { jobs: self.options.jobs, ..Settings::default() };
        let recorder = Recorder::new(true);
        let run =
            self.library.decide(denial, &Strategy::named("auto"), budget, recorder, &settings);
        let proof: Proof = match run.ok().and_then(|run| run.verdict) {
            Some(Verdict::Unsat(proof)) => proof,
            Some(Verdict::Sat(_)) => {
                return Err(Reason::Internal("an elimination differs from its input".into()));
            }
            None if budget.check() == Err(Stopped::Interrupted) => {
                return Err(Stopped::Interrupted.into());
            }
            None => recorder.for_tactic("qe").trusted([], []),
        };
        Ok(Entry::refutation(denial, &proof, budget))
    }
}

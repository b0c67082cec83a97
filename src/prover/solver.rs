//! A stack of assumptions, as the library gives it.

use crate::budget::TICKS_PER_STEP;
use crate::engine::Verdict;
use crate::logic::Model;
use crate::problem::{Diagnostic, Scope};
use crate::proof::Proof;

use super::{Found, Incremental, Prover, Question, Report};

/// A stack of assumptions. A check starts from what earlier ones have found, unless the prover has
/// a strategy of the user's or is to certify its answers.
pub struct Solver {
    question: Question,
    /// For each open `push`, the names and the number of assumptions before it.
    frames: Vec<(Scope, usize)>,
    incremental: Incremental,
    /// A first question has nothing to gain, and goes to the strategy.
    has_answered: bool,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// With nothing assumed.
    pub fn new() -> Self {
        let question = Question::new();
        let incremental = Incremental::new(question.0.scope.vars().clone(), Model::default());
        Solver { question, frames: Vec::new(), incremental, has_answered: false }
    }

    /// As [`Question::declare_bools`].
    pub fn declare_bools(&mut self, names: &str) -> Result<(), Diagnostic> {
        self.question.declare_bools(names)
    }

    /// As [`Question::abbreviate`].
    pub fn abbreviate(&mut self, statement: &str) -> Result<(), Diagnostic> {
        self.question.abbreviate(statement)
    }

    /// As [`Question::assume`].
    pub fn assume(&mut self, formula: &str) -> Result<(), Diagnostic> {
        self.question.assume(formula)?;
        let latest = self.question.0.hypotheses.last().expect("one was just added");
        self.incremental.assert(latest.asserted());
        Ok(())
    }

    /// Marks the place that [`pop`](Self::pop) goes back to.
    pub fn push(&mut self) {
        self.frames.push((self.question.0.scope.clone(), self.incremental.height()));
    }

    /// Takes back all since the latest open [`push`](Self::push). Gives `false` if there is none.
    pub fn pop(&mut self) -> bool {
        let Some((scope, height)) = self.frames.pop() else { return false };
        self.question.0.scope = scope;
        self.question.0.hypotheses.truncate(height);
        self.incremental.truncate(height);
        true
    }

    /// Whether the assumptions have a solution. The conclusion is an [`Answer`](super::Answer).
    pub fn check(&mut self, prover: &Prover) -> Result<Report, Diagnostic> {
        let (budget, question) = (prover.options.budget(), self.question.clone());
        if self.has_answered
            && prover.may_keep_state()
            && let Ok(Some(found)) = self.incremental.check(prover, prover.options.timeout, &budget)
        {
            let verdict = match found {
                Found::Sat => Verdict::Sat(self.incremental.model().clone()),
                Found::Unsat => Verdict::Unsat(Proof::default()),
            };
            let report = Report::of_verdict(question, Ok(verdict), budget.spent() / TICKS_PER_STEP);
            return Ok(report.with_core(self.incremental.core()));
        }
        let decision = prover.decide(&question.0.query(), false, &budget)?;
        self.incremental.record(&decision);
        self.has_answered = true;
        Ok(Report::of_verdict(question, decision.verdict, decision.steps))
    }
}

//! The state behind every front end, and the library's public face.

mod answer;
mod custom;
mod custom_stage;
mod decide;
mod definition;
mod dialogue;
mod eliminate;
pub(crate) mod evidence;
mod formula;
mod incremental;
mod optimise;
mod question;
mod remarks;
mod report;
mod rocq;
mod solutions;
mod solve;
mod solver;
mod stream;

use std::sync::Arc;
use std::time::Duration;

use crate::budget::{Budget, Interrupt};
use crate::engine::Verdict;
use crate::problem::smtlib::Reader;
use crate::problem::{Diagnostic, GoalFile, Intent, Scope, Source};
use crate::strategy::{Library, Observer, Strategy, parse_strategy};

pub use answer::{Answer, Model, Number, Reason};
pub use custom::{Case, Constraint, Step};
pub use custom_stage::Samples;
pub use decide::Decision;
pub use definition::DEFINITION_KINDS;
pub use dialogue::{Channel, Commands, Dialogue, Request, Turn};
pub use formula::{Formula, Part};
pub use incremental::{Found, Incremental};
pub use optimise::{Aim, Attainment, Extent, Finding, Optimised, Optimum, Outcome, Point};
pub use question::Question;
pub use remarks::lookalikes;
pub use report::{Conclusion, Explanation, Report, Task};
pub(crate) use solutions::Coordinate;
pub use solutions::{Solution, Solutions};
pub use solver::Solver;
pub use stream::Stream;

/// Tactics, definitions, a strategy and limits: all that it takes to answer a question.
#[derive(Clone)]
pub struct Prover {
    pub(crate) library: Library,
    pub(crate) options: Options,
    /// With its text, for errors to point at. `None` is `auto`, which need not be parsed.
    strategy: Option<(Strategy, Source)>,
}

#[derive(Clone, Default)]
pub(crate) struct Options {
    pub timeout: Option<Duration>,
    /// In bytes.
    pub memory: Option<usize>,
    pub jobs: usize,
    /// Whether an answer must pass the checker with no trusted step.
    pub certified: bool,
    /// How close bounds on an optimum must be, unless that is the default.
    pub gap: Option<f64>,
    pub interrupt: Interrupt,
    pub observer: Option<Arc<dyn Observer>>,
}

impl Options {
    pub fn gap(&self) -> f64 {
        self.gap.unwrap_or(optimise::DEFAULT_GAP)
    }

    /// Its time runs from now.
    pub fn budget(&self) -> Budget {
        let budget = Budget::unlimited().with_timeout(self.timeout).with_memory(self.memory);
        budget.with_interrupt(self.interrupt.clone())
    }
}

impl Default for Prover {
    fn default() -> Self {
        Self::new()
    }
}

impl Prover {
    /// A prover with the strategy `auto`, one thread and no limits.
    pub fn new() -> Self {
        let options = Options { jobs: 1, ..Options::default() };
        Prover { library: Library::shipped(), options, strategy: None }
    }

    /// Whether a formula such as `x^2 + y^2 < 1 /\ x*y > 1` has a real solution.
    pub fn check(&self, formula: &str) -> Result<Answer, Diagnostic> {
        self.ask(formula, Intent::Check)
    }

    /// Looks for a point at which a formula is defined and false. [`Answer::Unsat`] means that the
    /// formula is valid.
    pub fn counterexample(&self, formula: &str) -> Result<Answer, Diagnostic> {
        self.ask(formula, Intent::Prove)
    }

    /// Why a formula is valid, or else why it fails at a counterexample, as `budan prove --explain`
    /// prints it. `None` if the question stays open.
    pub fn explain(&self, formula: &str) -> Result<Option<String>, Diagnostic> {
        let goal = GoalFile::of_formula(Scope::default(), &Source::new("formula", formula))?;
        let (query, budget) = (goal.inquiry(Intent::Prove)?.query(), self.options.budget());
        let decision = self.decide(&query, true, &budget)?;
        let text = decision.explanation(&budget).map(|explanation| explanation.text());
        Ok(text.map(|text| match decision.verdict {
            Ok(Verdict::Sat(model)) => format!("{}\n{text}", Model::new(model, &query)),
            _ => text,
        }))
    }

    /// The answer to each `check-sat` of an SMT-LIB script.
    pub fn check_smtlib(&self, script: &str) -> Result<Vec<Answer>, Diagnostic> {
        let mut reader = Reader::of_source(Source::new("script", script));
        let queries = std::iter::from_fn(|| reader.next_query(false).transpose());
        queries.map(|query| self.answer(&query?)).collect()
    }

    /// Makes the definitions in `text`, which is as in a `.strat` file. An error changes nothing.
    pub fn define(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.load(&Source::new("definitions", text))
    }

    /// Chooses the strategy, by its name or as text such as `simplify; mcsat`.
    pub fn set_strategy(&mut self, strategy: &str) -> Result<(), Diagnostic> {
        self.choose_strategy(Source::new("strategy", strategy))
    }

    /// Limits the time for each answer.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.options.timeout = timeout;
    }

    /// Limits the bytes that the process holds. It needs [`Metered`](crate::Metered) as the global
    /// allocator.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.options.memory = bytes;
    }

    /// Sets the most threads that work at once.
    pub fn set_jobs(&mut self, jobs: usize) {
        self.options.jobs = jobs.max(1);
    }

    /// Whether to run the certificate checker before each answer, and never answer on trust.
    pub fn set_certified(&mut self, certified: bool) {
        self.options.certified = certified;
    }

    /// The flag by which another thread can stop this prover and its clones.
    pub fn interrupt(&self) -> &Interrupt {
        &self.options.interrupt
    }

    /// Makes it watch another flag, so that it can be stopped apart from its clones.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.options.interrupt = interrupt;
    }

    /// Whether a question may be answered from what earlier ones have left.
    fn may_keep_state(&self) -> bool {
        let auto = self.library.definition("strategy", "auto");
        self.strategy.is_none() && auto.is_some_and(|auto| auto.shipped) && !self.options.certified
    }

    pub(crate) fn load(&mut self, source: &Source) -> Result<(), Diagnostic> {
        self.library.load(source, &self.options.budget())
    }

    pub(crate) fn choose_strategy(&mut self, source: Source) -> Result<(), Diagnostic> {
        let strategy = parse_strategy(source.text.as_str()).map_err(|e| e.in_source(&source))?;
        self.library.check(&strategy).map_err(|e| e.in_source(&source))?;
        self.strategy = Some((strategy, source));
        Ok(())
    }

    pub(crate) fn strategy(&self) -> Strategy {
        self.strategy.as_ref().map_or_else(|| Strategy::named("auto"), |(s, _)| s.clone())
    }

    /// The strategy as it was given.
    pub(crate) fn strategy_text(&self) -> &str {
        self.strategy.as_ref().map_or("auto", |(_, source)| source.text.trim())
    }

    fn ask(&self, formula: &str, intent: Intent) -> Result<Answer, Diagnostic> {
        let goal = GoalFile::of_formula(Scope::default(), &Source::new("formula", formula))?;
        self.answer(&goal.inquiry(intent)?.query())
    }
}

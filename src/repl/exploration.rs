//! The toplevel, as the library gives it: it returns what it would print.

use std::sync::{Arc, Mutex, PoisonError};

use crate::budget::TICKS_PER_STEP;
use crate::engine::Verdict;
use crate::logic::{Op, Problem, Term};
use crate::problem::{Diagnostic, Inquiry, Source};
use crate::prover::{self, Formula, Prover, Reason, Report};
use crate::strategy::Status;

use super::command;
use super::console::Console;
use super::describe::goal_name;
use super::session::Session;
use super::work::Question;

/// A goal to explore a step at a time, as at the toplevel.
pub struct Goal {
    session: Session,
    printed: Arc<Mutex<String>>,
}

/// A case that no tactic has decided or split.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenCase {
    /// The goal that has it, such as `0.2`.
    pub goal: String,
    /// Its number there.
    pub number: usize,
    /// The conjunction of its facts.
    pub formula: Formula,
}

impl Goal {
    /// The goal of refuting the question's assumptions, or of proving its claims from them.
    pub fn new(prover: Prover, question: &prover::Question) -> Self {
        let printed = Arc::default();
        let mut session = Session::with_console(prover, Console::capturing(&printed));
        let (context, Inquiry { scope, hypotheses, .. }) =
            (&mut session.context, question.0.clone());
        (context.scope, context.assertions) = (scope, hypotheses);
        context.scope.abbreviations = Arc::default();
        context.ask(question.0.claim().map_or(Question::Satisfiable, Question::Follows));
        Goal { session, printed }
    }

    /// The prover whose definitions and limits its steps use.
    pub fn prover_mut(&mut self) -> &mut Prover {
        &mut self.session.prover
    }

    /// Runs a strategy on the open cases of the active goal and, if it is to be `recursive`, on the
    /// subgoals that it makes. Gives what changed, in words.
    pub fn run(&mut self, strategy: &str, recursive: bool) -> Result<String, Diagnostic> {
        self.session.name_statement(strategy);
        let result = self.session.apply(strategy.into(), recursive);
        self.output(result.map_err(|error| error.in_source(&Source::new("strategy", strategy))))
    }

    /// Runs commands of the toplevel, such as `tree`, `undo`, `cg 0.1` or `extract NAME`, up to the
    /// first error. Gives what they print.
    pub fn command(&mut self, commands: &str) -> Result<String, Diagnostic> {
        let result = self.session.run_statements(&Source::new("command", commands));
        self.session.has_quit = false;
        self.output(result)
    }

    /// The open cases of the goal and of all its undecided subgoals.
    pub fn open_cases(&self) -> Result<Vec<OpenCase>, Diagnostic> {
        let (work, budget) = (self.session.work()?, self.session.budget());
        let mut cases = Vec::new();
        for (path, goal) in work.tree.descendants() {
            let is_open =
                |end| work.tree.at(&path[..end]).is_some_and(|g| g.status() == Status::Open);
            if !(0..=path.len()).all(is_open) {
                continue;
            }
            for number in goal.open() {
                budget.check()?;
                let case = goal.node(number).case;
                let printer = self.session.case_printer(&case);
                let term = |fact| {
                    printer.written_term(fact, &case).unwrap_or_else(|| printer.formula_term(fact))
                };
                let whole = Term::new(Op::And, case.formulas().map(term));
                let formula = Formula::new(whole, printer.vars());
                cases.push(OpenCase { goal: goal_name(&path), number, formula });
            }
        }
        Ok(cases)
    }

    /// The SVG that the toplevel's `plot` draws with these arguments, such as `x y=-2..2 z=1`.
    pub fn plot(&self, arguments: &str) -> Result<String, Diagnostic> {
        command::plot::as_svg(&self.session, arguments.into())
            .map_err(|error| error.in_source(&Source::new("plot", arguments)))
    }

    /// The answer so far, with the evidence of the steps that were taken.
    pub fn report(&self) -> Report {
        let question = prover::Question(self.session.context.inquiry());
        let Ok((problem, verdict)) = self.session.decided() else {
            return Report::of_verdict(question, Err(Reason::Incomplete), 0);
        };
        let ticks = self.session.context.work.as_ref().map_or(0, |work| work.ticks);
        let report = Report::of_verdict(question, Ok(verdict.clone()), ticks / TICKS_PER_STEP);
        let Verdict::Unsat(proof) = verdict else { return report };
        let vars = self.session.visible_vars();
        report.with_proof(Problem { vars, ..Problem::clone(&problem) }, proof)
    }

    /// Whether to colour text is settled for the whole process, so any colour is taken out here.
    fn output(&self, result: Result<(), Diagnostic>) -> Result<String, Diagnostic> {
        let text =
            std::mem::take(&mut *self.printed.lock().unwrap_or_else(PoisonError::into_inner));
        let mut pieces = text.trim_end().split("\x1b[");
        let first = pieces.next();
        let others = pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest));
        result.map(|()| first.into_iter().chain(others).collect())
    }
}

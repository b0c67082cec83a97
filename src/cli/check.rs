//! `budan check` and `budan prove`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::engine::Verdict;
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, GoalFile, Input, Intent};
use crate::prover::{
    Channel, Commands, Decision, Dialogue, Found, Prover, Reason, Request, Stream, Turn, lookalikes,
};
use crate::repl::Tracer;
use crate::write::file;

use super::arguments::{Details, Search, parse_gap};
use super::input::{Origin, STANDARD_INPUT};
use super::output::{self, Status};
use super::report::{Question, Report, Reporter, Wording};
use super::rocq::RocqFile;
use super::watchdog::{self, Watch};

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub details: Details,
    /// Writes the theorem and its proof for Rocq
    #[arg(long, value_name = "FILE.v")]
    pub rocq: Option<PathBuf>,
    /// Takes bounds on an objective this close as an answer [default: 1e-6]
    #[arg(long, value_parser = parse_gap)]
    pub gap: Option<f64>,
}

enum Task {
    Script(Box<Commands<'static>>),
    Goal(GoalFile),
}

impl Check {
    pub fn run(self, mut prover: Prover, intent: Intent) -> Result<Status, Diagnostic> {
        // A file always has a question under way, until a second Ctrl-C.
        let (is_file, interrupt) = (!self.origin.is_standard_input(), prover.interrupt().clone());
        let is_busy = move || watchdog::is_busy() || (is_file && !interrupt.is_raised());
        super::catch_interrupts(prover.interrupt(), is_busy);
        let mut session = Session::new(&self.details, intent);
        let reporter = session.reporter.clone();
        let result = self.read(&mut prover, &mut session, intent).and_then(|input| match input {
            Task::Script(reader) => session.script(&prover, *reader),
            Task::Goal(goal) => session.goal(&prover, &goal, intent, true),
        });
        result.inspect_err(|error| reporter.error(error, None))
    }

    /// For `check`, standard input is an SMT-LIB dialogue.
    fn task(&self, prover: &mut Prover, intent: Intent) -> Result<Task, Diagnostic> {
        if intent == Intent::Check && self.origin.is_standard_input() {
            let stream = Stream::new(STANDARD_INPUT, std::io::stdin());
            return Ok(Task::Script(Box::new(Commands::of_stream(stream))));
        }
        Ok(match self.origin.read(prover)? {
            Input::Smtlib(reader) => Task::Script(Box::new(Commands::of_source(reader.source))),
            Input::Goal(goal) => Task::Goal(goal),
        })
    }

    fn read(
        &self,
        prover: &mut Prover,
        session: &mut Session,
        intent: Intent,
    ) -> Result<Task, Diagnostic> {
        for path in self.details.certificate.iter().chain(&self.rocq) {
            let inputs = self.origin.file.iter().chain(&self.search.resources.load);
            file::check_target(path, inputs.map(PathBuf::as_path))?;
        }
        session.rocq = self.rocq.as_deref().map(RocqFile::new).transpose()?;
        self.search.prepare(prover)?;
        self.gap.into_iter().for_each(|gap| prover.set_gap(gap));
        let tracer = Tracer { verbosity: 1.0, print: Box::new(output::remark) };
        prover.options.observer = Some(Arc::new(tracer));
        let watch = session.watch(prover, prover.options.timeout, true);
        let input = watchdog::guard(watch, || self.task(prover, intent));
        let input = input.expect("the watchdog ends the process when it answers")?;
        let fallback = match &input {
            Task::Goal(goal) => goal.strategy.clone(),
            Task::Script(_) if intent == Intent::Check => None,
            Task::Script(_) => {
                let error = Diagnostic::new("an SMT-LIB script states no claim to prove");
                return Err(error.help("assert the claim's negation, and use `budan check`"));
            }
        };
        self.search.choose(prover, fallback)?;
        Ok(input)
    }
}

/// A run of questions and answers.
pub struct Session {
    pub reporter: Arc<Reporter>,
    /// When the time for the present question began. It covers reading the question.
    pub start: Instant,
    rocq: Option<RocqFile>,
}

impl Session {
    pub fn new(details: &Details, intent: Intent) -> Self {
        Session {
            reporter: Arc::new(Reporter::new(details, intent)),
            start: Instant::now(),
            rocq: None,
        }
    }

    pub fn goal(
        &mut self,
        prover: &Prover,
        goal: &GoalFile,
        intent: Intent,
        is_last: bool,
    ) -> Result<Status, Diagnostic> {
        let inquiry = goal.inquiry(intent)?;
        for warning in lookalikes(&inquiry.scope, 0) {
            output::remark(format!("warning: {warning}"));
        }
        let question = Question { query: &inquiry.query(), inquiry: Some(&inquiry) };
        let (report, decision) = self.decide(prover, &question, prover.options.timeout, is_last)?;
        report.into_iter().for_each(|report| self.reporter.print(report));
        self.reporter.save()?;
        if is_last {
            std::mem::forget(decision);
        }
        Ok(self.reporter.status())
    }

    fn script(&mut self, prover: &Prover, reader: Commands) -> Result<Status, Diagnostic> {
        let is_dialogue = reader.is_stream();
        // It is never freed, since the process is about to end.
        let dialogue = Box::leak(Box::new(Dialogue::new(reader, prover)));
        if self.rocq.is_none() && !self.reporter.wants_run() {
            dialogue.keep_state();
        }
        let (mut failed, mut answered) = (false, false);
        while let Some(turn) = self.next_turn(prover, dialogue, is_dialogue) {
            // JSON on standard output has no room for comments.
            output::redirect(match dialogue.channels() {
                [regular, Channel::Stdout] if self.reporter.details.json => {
                    [regular, Channel::Stderr]
                }
                channels => channels,
            });
            let is_question = matches!(turn, Turn::Check(_) | Turn::Eliminate { .. });
            match turn {
                Turn::Warning(text) => output::remark(format!("warning: {text}")),
                Turn::Reply(text) => self.reporter.reply(&text),
                Turn::Declined(error) => self.reporter.smtlib_error(&error),
                Turn::Refused(error) => {
                    self.reporter.smtlib_error(&error);
                    output::report(&error);
                    failed = true;
                }
                Turn::Check(request) => self.check_sat(prover, dialogue, *request)?,
                Turn::Eliminate { query, as_goal, timeout } => {
                    let wording = if as_goal { Wording::Goals } else { Wording::Term };
                    let is_last = dialogue.is_at_last_check();
                    if let Some(reason) = self.eliminate(prover, &query, wording, timeout, is_last)
                    {
                        dialogue.record(Decision::unknown(reason));
                    }
                }
            }
            answered |= is_question;
            if is_question && is_dialogue {
                self.reporter.save()?;
                prover.interrupt().clear();
            } else if is_question && prover.interrupt().is_raised() {
                break;
            }
        }
        if !(answered || failed || is_dialogue) {
            output::remark("warning: the script has no (check-sat)");
        }
        self.reporter.save()?;
        Ok(if failed { Status::BadInput } else { self.reporter.status() })
    }

    fn check_sat(
        &mut self,
        prover: &Prover,
        dialogue: &mut Dialogue,
        request: Request,
    ) -> Result<(), Diagnostic> {
        let Request { timeout, prover: named, instead_of_sat } = request;
        let (prover, is_last) = (named.as_ref().unwrap_or(prover), dialogue.is_at_last_check());
        if dialogue.has_objectives() {
            // A bound on an objective says nothing once an assertion is lost.
            if let Some(error) = instead_of_sat {
                self.reporter.smtlib_error(&error);
                return Ok(());
            }
            let (report, all) = self.optimise(prover, &dialogue.query(), None, timeout, is_last)?;
            report.into_iter().for_each(|report| self.reporter.print(report));
            dialogue.record_optima(&all);
            return Ok(());
        }
        let budget = self.budget(prover, timeout);
        let outcome = watchdog::guard(self.watch(prover, timeout, is_last), || {
            let found = named.is_none().then(|| dialogue.answer_from_kept(timeout, &budget));
            if let Some(found) = found.flatten() {
                return Ok((self.report_kept(dialogue, found, &budget), found == Found::Sat, None));
            }
            let query = dialogue.query();
            let (question, record) =
                (Question { query: &query, inquiry: None }, dialogue.wants_proof(&query));
            let (report, decision) = self.run(prover, &question, record, &budget)?;
            Ok::<_, Diagnostic>((
                report,
                matches!(decision.verdict, Ok(Verdict::Sat(_))),
                Some(decision),
            ))
        });
        self.start = Instant::now();
        let (report, is_sat, decision) = match outcome {
            Ok(answer) => answer?,
            Err(cause) => {
                dialogue.record(Decision::unknown(cause));
                return Ok(());
            }
        };
        if let Some(error) = instead_of_sat.filter(|_| is_sat) {
            self.reporter.smtlib_error(&error);
            dialogue.withhold();
        } else {
            self.reporter.print(report);
            decision.into_iter().for_each(|decision| dialogue.record(decision));
        }
        Ok(())
    }

    /// It copies the stack only if the model is to be printed.
    fn report_kept(&self, dialogue: &mut Dialogue, found: Found, budget: &Budget) -> Report {
        if found == Found::Sat && self.reporter.details.model {
            let question = Question { query: &dialogue.query(), inquiry: None };
            return self.reporter.prepare(&question, &mut dialogue.kept_decision(found), budget);
        }
        self.reporter.bare(if found == Found::Sat { "sat" } else { "unsat" })
    }

    /// Prints a formula without quantifiers that is equivalent to the assertions of `query`, or
    /// else `unknown`, and gives the reason for that.
    pub fn eliminate(
        &mut self,
        prover: &Prover,
        query: &Query,
        wording: Wording,
        timeout: Option<Duration>,
        is_last: bool,
    ) -> Option<Reason> {
        let budget = self.budget(prover, timeout);
        let outcome = watchdog::guard(self.watch(prover, timeout, is_last), || {
            match prover.eliminate(query, self.reporter.wants_proof(), &budget) {
                Ok((formula, entry)) => {
                    (self.reporter.equivalent(&formula, entry, query, wording), None)
                }
                Err(reason) => (self.reporter.stopped(reason.clone()), Some(reason)),
            }
        });
        self.start = Instant::now();
        match outcome {
            Ok((report, reason)) => {
                self.reporter.print(report);
                reason
            }
            Err(cause) => Some(cause.into()),
        }
    }

    /// Reading a file counts towards the next question's time. Waiting for a client does not.
    fn next_turn(&mut self, prover: &Prover, dialogue: &mut Dialogue, waits: bool) -> Option<Turn> {
        if waits {
            let turn = dialogue.next_turn();
            self.start = Instant::now();
            return turn;
        }
        if !dialogue.has_checks_left() {
            return dialogue.next_turn();
        }
        let watch = self.watch(prover, prover.options.timeout, true);
        watchdog::guard(watch, || dialogue.next_turn()).ok()?
    }

    /// There is no report if the watchdog has answered.
    fn decide(
        &mut self,
        prover: &Prover,
        question: &Question,
        timeout: Option<Duration>,
        is_last: bool,
    ) -> Result<(Option<Report>, Decision), Diagnostic> {
        let (budget, watch) = (self.budget(prover, timeout), self.watch(prover, timeout, is_last));
        let outcome = watchdog::guard(watch, || self.run(prover, question, false, &budget));
        self.start = Instant::now();
        match outcome {
            Ok(Ok((report, decision))) => Ok((Some(report), decision)),
            Ok(Err(mistake)) => Err(mistake),
            Err(cause) => Ok((None, Decision::unknown(cause))),
        }
    }

    /// Runs the strategy.
    fn run(
        &mut self,
        prover: &Prover,
        question: &Question,
        record: bool,
        budget: &Budget,
    ) -> Result<(Report, Decision), Diagnostic> {
        let record = record || self.reporter.wants_proof();
        let (mut decision, remark) = match &mut self.rocq {
            Some(file) => file.decide(prover, question, budget)?,
            None => (prover.decide(question.query, record, budget)?, None),
        };
        let mut report = self.reporter.prepare(question, &mut decision, budget);
        report.remarks.extend(remark);
        Ok((report, decision))
    }

    pub fn budget(&self, prover: &Prover, timeout: Option<Duration>) -> Budget {
        let left = timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        prover.options.budget().with_timeout(left)
    }

    pub fn watch(&self, prover: &Prover, timeout: Option<Duration>, is_last: bool) -> Watch {
        let reporter = self.reporter.clone();
        let answer = Box::new(move |cause| {
            reporter.print(reporter.stopped(cause));
            reporter.save().unwrap_or_else(|error| output::report(&error));
        });
        Watch {
            budget: self.budget(prover, timeout),
            answer,
            exit: is_last.then(|| self.reporter.status()),
        }
    }
}

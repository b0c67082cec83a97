//! Commands that run strategies.

use std::sync::Arc;
use std::time::{Duration, Instant};

use colored::Colorize;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::Problem;
use crate::problem::{Diagnostic, Written};
use crate::prover::{Decision, Reason};
use crate::repl::describe::{changed_cases, changes, coloured, duration, goal_name, tally};
use crate::repl::extract::Plan;
use crate::repl::monitor::Monitor;
use crate::repl::work::{Context, Question, Snapshot, Work, recorder};
use crate::strategy::{Goal, Interpreter, Profile, Settings, Status, Strategy, parse_strategy};

use super::prelude::*;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "check [1]",
        help: "Decides the assertions by the default strategy\n\n\
               It builds the goal afresh, and prints `sat`, `unsat` or `unknown`. `check 1` leaves \
               subgoals alone, as `e1` does.",
        topic: Topic::Run,
        takes: Takes::Nothing,
        run: |session, argument| match argument.without_stop().text {
            "" => session.decide(Question::Satisfiable, true, "check".into()),
            "1" => session.decide(Question::Satisfiable, false, "check 1".into()),
            _ => Err(argument.error("`check` takes no formula").help("`assert` it, then `check`")),
        },
    },
    Command {
        usage: "prove [FORMULA]",
        help: "Proves a formula from the assertions by the default strategy\n\n\
               It prints `valid`, `invalid` with a counterexample, or `unknown`. It assumes that \
               denominators are not zero and radicands not negative, and says so. Without a \
               formula it proves the latest claim, or if there is none, the assertions themselves.",
        topic: Topic::Run,
        takes: Takes::Formula,
        run: |session, _| {
            let claim = session.context.latest_claim.clone();
            session.decide(claim.map_or(Question::Valid, Question::Follows), true, "prove".into())
        },
    },
    Command {
        usage: "e STRATEGY",
        help: "Runs a strategy on the open cases, and again on the subgoals that it makes\n\n\
               The `e` may be left out. Ctrl-C stops the run and keeps what it has done.",
        topic: Topic::Run,
        takes: Takes::Strategy,
        run: recursively,
    },
    Command {
        usage: "e1 STRATEGY",
        help: "Runs a strategy on the open cases, and leaves subgoals alone",
        topic: Topic::Run,
        takes: Takes::Strategy,
        run: |session, text| session.apply(text, false),
    },
    Command {
        usage: "step STRATEGY",
        help: "Walks through a strategy a tactic at a time\n\n\
               Before each call it waits for `next` (or Enter), which makes the call, `into`, \
               which enters a defined strategy, `continue`, or `stop`, which keeps what is done. \
               `pc` shows the case. A walk has one thread and no timeout, and a budget in \
               milliseconds runs down while it waits.",
        topic: Topic::Run,
        takes: Takes::Strategy,
        run: |session, text| {
            let (strategy, work) = session.prepare(text)?;
            session.start_walk(strategy, work)
        },
    },
];

/// What the interpreter made of the active goal.
pub struct Run {
    pub goal: Goal,
    pub end: Result<Option<Stopped>, Diagnostic>,
    pub profile: Profile,
    pub ticks: u64,
    pub time: Option<Duration>,
}

fn recursively(session: &mut Session, text: Passage) -> Result<(), Diagnostic> {
    session.apply(text, true)
}

pub fn prove(session: &mut Session, formula: &Written) -> Result<(), Diagnostic> {
    let before = session.context.clone();
    let claim = session.formula(formula)?;
    session.decide_from(before, Question::Follows(claim), true, format!("prove {}", formula.text))
}

impl Session {
    fn decide(
        &mut self,
        question: Question,
        again: bool,
        command: String,
    ) -> Result<(), Diagnostic> {
        self.decide_from(self.context.clone(), question, again, command)
    }

    fn decide_from(
        &mut self,
        before: Context,
        question: Question,
        recursive: bool,
        command: String,
    ) -> Result<(), Diagnostic> {
        self.context.ask(question);
        self.context.work = None;
        let result = self.run_default(recursive);
        match result {
            Ok(_) => self.commit(self.keeps_past.then_some(Snapshot::Whole(before)), command),
            Err(_) => self.context = before,
        }
        let ending = result?;
        let is_stopped = matches!(ending.reason, Some(Reason::Stopped(_)));
        self.journal_steps(is_stopped || ending.profile.met_clock);
        self.announce(ending)
    }

    /// Gives the limit that was reached, and the time.
    fn run_default(&mut self, recursive: bool) -> Result<Ending, Diagnostic> {
        let (start, budget, strategy) = (Instant::now(), self.budget(), self.prover.strategy());
        self.library().check(&strategy).map_err(Diagnostic::without_place)?;
        let whole = self.library().is_whole(&strategy);
        self.require_goal()?;
        let max_cases = if whole { 0 } else { self.options.max_cases };
        let work = match self.new_work(max_cases, &budget) {
            Ok(work) => work,
            Err(cause) => return Ok(Ending { reason: Some(cause.into()), ..Ending::default() }),
        };
        self.remark_on_size(&work, whole);
        let mut run = self.interpret(&strategy, &work, recursive, &budget);
        run.end = run.end.map_err(Diagnostic::without_place);
        run.time = Some(start.elapsed());
        self.adopt(work, run, &budget)
    }

    /// Reads and checks a strategy, and gives the goal that it is to run on.
    fn prepare(&self, text: Passage) -> Result<(Strategy, Work), Diagnostic> {
        let strategy = parse_strategy(text)?;
        self.library().check(&strategy)?;
        let work = match &self.context.work {
            Some(work) => work.clone(),
            None => self.build(self.library().is_whole(&strategy))?,
        };
        Ok((strategy, work))
    }

    pub(in crate::repl) fn apply(
        &mut self,
        text: Passage,
        recursive: bool,
    ) -> Result<(), Diagnostic> {
        let (budget, (strategy, work)) = (self.budget(), self.prepare(text)?);
        let run = self.interpret(&strategy, &work, recursive, &budget);
        // A run that was cut short would go further if it were made again.
        let command = format!("{} {}", if recursive { "e" } else { "e1" }, text.text);
        let is_complete = matches!(run.end, Ok(None)) && !run.profile.met_clock;
        let command = (is_complete && !self.may_use_numbers(text.text)).then_some(command);
        self.conclude(work, run, command, true, &budget)
    }

    pub(in crate::repl) fn conclude_walk(
        &mut self,
        work: Work,
        run: Run,
    ) -> Result<(), Diagnostic> {
        self.conclude(work, run, None, false, &self.budget())
    }

    fn interpret(&self, strategy: &Strategy, work: &Work, recursive: bool, budget: &Budget) -> Run {
        let monitor = Arc::new(Monitor::new(&self.console, self.options.verbosity));
        let settings = Settings {
            jobs: self.prover.options.jobs,
            recursive,
            keep_tree: true,
            observer: Some(monitor.clone()),
            ..Settings::default()
        };
        let interpreter = Interpreter::new(self.library(), &self.visible_vars(), &settings);
        let (start, mut goal) = (Instant::now(), work.goal().clone());
        let (strategy, path) = (strategy.clone(), work.active.clone());
        let run = move |budget: &Budget| {
            let end = interpreter.run(&strategy, &mut goal, &path, budget, recorder());
            (goal, end, interpreter.profile(), budget.spent())
        };
        let late = |cause| (work.goal().clone(), Ok(Some(cause)), Profile::default(), 0);
        let (goal, end, profile, ticks) =
            monitor.during(|| self.punctually(budget, run)).unwrap_or_else(late);
        Run { goal, end, profile, ticks, time: Some(start.elapsed()) }
    }

    /// Puts the run's goal in the tree. A model that fails its check never gets there.
    fn adopt(&mut self, mut work: Work, run: Run, budget: &Budget) -> Result<Ending, Diagnostic> {
        let mut reason = run.end?.map(Reason::Stopped);
        let mut tree = work.tree.clone();
        tree.replace(&work.active, run.goal);
        let is_news = work.tree.status() == Status::Open;
        if is_news {
            self.context.losses.permit(tree.status(), &self.context.question)?;
        }
        match tree
            .verdict()
            .filter(|_| is_news)
            .map_or(Ok(()), |v| self.confirm(&work.problem, &tree, v, budget))
        {
            Ok(()) => work.tree = tree,
            Err(Reason::Internal(fault)) => {
                return Err(Diagnostic::new(format!("internal error: {fault}")));
            }
            Err(doubt) => reason = Some(doubt),
        }
        work.ticks = work.ticks.saturating_add(run.ticks);
        if self.context.work.is_none() {
            self.profile = Profile::default();
        }
        self.profile.merge(&run.profile);
        self.context.work = Some(work);
        Ok(Ending { reason, time: run.time, profile: run.profile })
    }

    fn confirm(
        &self,
        problem: &Problem,
        tree: &Goal,
        verdict: Verdict,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let certified = self.prover.options.certified;
        let (problem, tree) = (problem.clone(), tree.clone());
        self.punctually(budget, move |budget| {
            Decision::checked(Ok(verdict), problem, tree, certified, budget).verdict.map(drop)
        })?
    }

    /// Ends `e`, `e1` or `step`. Without a `command`, the journal gets the steps that were taken.
    fn conclude(
        &mut self,
        work: Work,
        run: Run,
        command: Option<String>,
        in_detail: bool,
        budget: &Budget,
    ) -> Result<(), Diagnostic> {
        let (before, is_new) = (self.snapshot(), self.context.work.is_none());
        let (old, path, is_whole) = (work.goal().clone(), work.active.clone(), work.is_whole);
        let was_open = work.tree.status() == Status::Open;
        let ending = self.adopt(work, run, budget)?;
        let new = self.work()?.goal().clone();
        let is_changed = !changed_cases(&old, &new).is_empty();
        if is_changed || is_new {
            if is_new && is_whole && command.is_none() {
                self.journal("build-gs whole");
            }
            let steps = || format!("e1 {}", Plan::between(&old, &new, &path).guarded());
            self.commit(before, command.unwrap_or_else(steps));
        }
        if in_detail && self.options.verbosity > 0.0 {
            changes(&old, &new, &path, &self.visible_vars()).iter().for_each(|line| self.say(line));
        }
        let time = ending.time.filter(|_| self.options.timing);
        let time = time.map_or(String::new(), |time| format!(" ({})", duration(time)));
        if self.work()?.tree.status() != Status::Open && was_open {
            return self.announce(ending);
        } else if let Some(reason) = &ending.reason {
            self.say(format!(
                "Stopped: {reason}. Goal {}: {}.{time}",
                goal_name(&path),
                tally(&new)
            ));
        } else if is_changed {
            self.note(format!("Goal {}: {}.{time}", goal_name(&path), tally(&new).normal()));
        } else {
            self.say(format!("{}{}", unchanged(&new, &path), time.dimmed()));
        }
        if self.options.profile {
            self.say(&ending.profile);
        }
        Ok(())
    }

    /// Says what a refutation took for granted, and warns of a claim that says nothing.
    fn qualify_refutation(&self) {
        let (inquiry, budget) = (self.context.inquiry(), self.budget());
        let assumed: Vec<_> =
            inquiry.assumed(&budget).iter().map(|t| self.printer().term(t)).collect();
        match format!("assuming {}", assumed.join(", ")) {
            _ if assumed.is_empty() => {}
            line if self.context.is_claim() => self.say(line),
            line => self.console.remark(line),
        }
        let ticks = self.context.work.as_ref().map_or(0, |work| work.ticks);
        for warning in inquiry.vacuities(ticks, &budget) {
            self.console.remark(format!("warning: {warning}"));
        }
    }

    /// Prints the answer to the question, and what the options ask for with it.
    fn announce(&mut self, ending: Ending) -> Result<(), Diagnostic> {
        let status = self.context.work.as_ref().map_or(Status::Open, |work| work.tree.status());
        self.say(coloured(self.answer_word(status, &[]), status).bold());
        let extra = match status {
            Status::Satisfied if self.context.is_claim() || self.options.print_model => {
                Some("model")
            }
            Status::Refuted if self.options.print_proof => Some("proof"),
            Status::Open if self.options.print_fail => Some("opens"),
            _ => None,
        };
        if status == Status::Refuted {
            self.qualify_refutation();
        }
        if status == Status::Open {
            self.say(format!("reason: {}", ending.reason.unwrap_or(Reason::Incomplete)));
        }
        if let Some(command) = extra.and_then(super::named).filter(|_| self.context.work.is_some())
        {
            (command.run)(self, "".into())?;
        }
        if self.options.profile {
            self.say(&ending.profile);
        }
        if let Some(time) = ending.time.filter(|_| self.options.timing) {
            self.note(format!("({})", duration(time)));
        }
        Ok(())
    }
}

#[derive(Default)]
struct Ending {
    /// Why the run fell short, if not for want of a tactic.
    reason: Option<Reason>,
    time: Option<Duration>,
    profile: Profile,
}

fn unchanged(goal: &Goal, path: &[usize]) -> String {
    let name = goal_name(path);
    match goal.status() {
        Status::Open if goal.open().next().is_some() => "No change.".into(),
        Status::Open => {
            format!("Goal {name} is open only in its subgoals. `cguc` goes to the first.")
        }
        _ => format!("Goal {name} is already decided."),
    }
}

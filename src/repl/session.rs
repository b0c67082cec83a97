//! The state of the toplevel, and what its commands share.

use std::collections::VecDeque;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use colored::Colorize;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::{Lowering, Printer, Problem, Scaled, Sort, Vars};
use crate::problem::{
    Definition, Diagnostic, Passage, Reading, Source, Statement, Text, Written, texts,
};
use crate::prover::{Prover, lookalikes};
use crate::strategy::{Library, Node, Profile, Status};
use crate::tactic::Case;

use super::command;
use super::console::Console;
use super::describe::{abridged, goal_name};
use super::options::Options;
use super::stepper::{DIRECTIONS, Stepper};
use super::work::{Context, Snapshot, Work};

const MAX_UNDO: usize = 1000;

static BUSY: AtomicUsize = AtomicUsize::new(0);

/// Whether Ctrl-C should stop a command, and not the process.
pub fn is_busy() -> bool {
    BUSY.load(Ordering::Relaxed) > 0
}

pub(super) fn busy<T>(work: impl FnOnce() -> T) -> T {
    BUSY.fetch_add(1, Ordering::Relaxed);
    let result = work();
    BUSY.fetch_sub(1, Ordering::Relaxed);
    result
}

impl From<Stopped> for Diagnostic {
    fn from(cause: Stopped) -> Self {
        Diagnostic::new(format!("stopped: {cause}"))
    }
}

pub struct Session {
    pub(super) prover: Prover,
    pub(super) console: Console,
    pub(super) options: Options,
    pub(super) context: Context,
    pub(super) past: VecDeque<Snapshot>,
    pub(super) future: Vec<Context>,
    /// Of the runs since the goal was built.
    pub(super) profile: Profile,
    /// The goal and the case that are printed before each prompt.
    pub(super) watched: Vec<(Vec<usize>, usize)>,
    pub(super) stepper: Option<Stepper>,
    /// The optimum that was just asked for, which is then what `explain` and `certificate` are about.
    pub(super) asked: Option<command::optimise::Asked>,
    /// The files that were loaded or saved, which may be overwritten unasked.
    pub(super) own_files: Vec<PathBuf>,
    /// The loaded files that have comments, with their texts.
    pub(super) loaded: Vec<(PathBuf, String)>,
    /// What is being read, by name alone, and the number of loads that it is within.
    pub(super) script: (Source, usize),
    /// The start of the statement that is being run.
    statement: String,
    /// Off in a script that never undoes, where a copy of each state would be wasted.
    pub(super) keeps_past: bool,
    pub(super) has_quit: bool,
}

impl Session {
    pub(super) fn with_console(prover: Prover, console: Console) -> Self {
        Session {
            prover,
            options: Options::new(console.is_live),
            console,
            context: Context::default(),
            past: VecDeque::new(),
            future: Vec::new(),
            profile: Profile::default(),
            watched: Vec::new(),
            stepper: None,
            asked: None,
            own_files: Vec::new(),
            loaded: Vec::new(),
            script: Default::default(),
            statement: String::new(),
            keeps_past: true,
            has_quit: false,
        }
    }

    /// Runs the statements of a script, up to its first error.
    pub fn run_script(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let keeps_past = std::mem::replace(&mut self.keeps_past, source.text.contains("undo"));
        let result = self.run_statements(source);
        self.keeps_past = keeps_past;
        result
    }

    pub(super) fn run_statements(&mut self, source: &Source) -> Result<(), Diagnostic> {
        texts(&source.text).try_for_each(|statement| {
            if self.has_quit {
                return Ok(());
            }
            self.execute(statement, source).map_err(|error| error.in_source(source))?;
            if self.prover.interrupt().is_raised() {
                Err(Stopped::Interrupted.into())
            } else {
                Ok(())
            }
        })
    }

    /// Sets what `undo` will call the next change.
    pub(super) fn name_statement(&mut self, text: &str) {
        self.statement = abridged(text);
    }

    /// Runs a command that the command line stands for, such as `set print-model`, in silence.
    pub fn configure(&mut self, command: &str) -> Result<(), Diagnostic> {
        self.run_script(&Source::new("options", command))
    }

    /// An error leaves the state as it was, and points into the text that `statement` is from.
    pub(super) fn execute(&mut self, statement: Text, source: &Source) -> Result<(), Diagnostic> {
        if self.options.echo {
            self.say(format!("{}{}", self.prompt(), statement.body.text));
        }
        self.prover.interrupt().clear();
        if self.script.1 == 0 && self.stepper.is_none() {
            self.name_statement(statement.body.text);
        }
        let outer = std::mem::replace(&mut self.script.0.name, source.name.clone());
        let result = busy(|| self.dispatch(statement));
        self.script.0.name = outer;
        if self.script.1 == 0 && !self.has_quit && result.is_ok() {
            self.show_watched();
        }
        result
    }

    fn dispatch(&mut self, text: Text) -> Result<(), Diagnostic> {
        let word = text.body.word().0;
        if self.stepper.is_some() && !matches!(word.text, "help" | "quit" | "exit") {
            return self.direct_walk(text.body);
        }
        let statement =
            self.read(text).map_err(|error| match DIRECTIONS.contains(&text.body.text) {
                true => word.error("no walk is under way").help("`step STRATEGY` starts one"),
                false => error,
            })?;
        if !matches!(statement, Statement::Command("explain" | "certificate" | "help" | "set", _)) {
            self.asked = None;
        }
        let (name, argument) = match statement {
            Statement::Assert(formula) => return command::state::assert(self, &formula),
            Statement::Claim(formula) => return command::state::claim(self, &formula),
            Statement::Prove(formula) => return command::run::prove(self, &formula),
            Statement::Let(statement) => return command::state::abbreviate(self, statement),
            Statement::Define(definition) => return self.define(definition),
            Statement::Declare(Sort::Real, names) => ("vars", names),
            Statement::Declare(Sort::Bool, names) => ("bools", names),
            Statement::Load(path) => ("load", path),
            Statement::Run(strategy) => ("e", strategy),
            Statement::Command(name, argument) => (name, argument),
        };
        let command = command::named(name).expect("each command of the reader is in the table");
        (command.run)(self, argument)
    }

    pub(super) fn read<'a>(&self, text: Text<'a>) -> Result<Statement<'a>, Diagnostic> {
        // The reader of goals does not know `explain`, so a user's own name for anything wins.
        let (word, rest) = text.body.word();
        Statement::read(text, &self.context.scope, &self.prover).or_else(|error| {
            let is_command = word.text == "explain"
                && !self.library().names().contains(&word.text)
                && rest.without_stop().text.chars().all(char::is_alphanumeric);
            if is_command { Ok(Statement::Command("explain", rest)) } else { Err(error) }
        })
    }

    /// Reads a formula of the goal, and warns of a new name that looks like a product.
    pub(super) fn formula(&mut self, formula: &Written) -> Result<Reading, Diagnostic> {
        let old = self.context.scope.declared().len();
        let reading = self.context.scope.read(&formula.expression, Sort::Bool)?;
        self.warn_of_lookalikes(old);
        Ok(reading)
    }

    pub(super) fn warn_of_lookalikes(&self, old: usize) {
        for warning in lookalikes(&self.context.scope, old) {
            self.console.remark(format!("warning: {warning}"));
        }
    }

    fn define(&mut self, definition: Definition) -> Result<(), Diagnostic> {
        let (budget, before) = (self.budget(), self.library().definitions().count());
        let (kind, name) = self.prover.library.read_definition(definition, &budget)?;
        let is_new = self.library().definitions().count() > before;
        self.note(format!(
            "{} {} {name}.",
            if is_new { "Defined" } else { "Redefined" },
            kind.noun
        ));
        if kind.noun == "strategy" && self.library().tactics().get(name).is_some() {
            self.note(format!("A tactic has the same name, so call it as `run {name}`."));
        }
        Ok(())
    }

    /// Shows the active goal and its status.
    pub(super) fn prompt(&self) -> String {
        let Some(work) = self.context.work.as_ref().filter(|_| self.stepper.is_none()) else {
            return if self.stepper.is_some() { "budan[step]> " } else { "budan> " }.into();
        };
        let goal = work.goal();
        let status = match goal.status() {
            Status::Open => format!("{} open", goal.len() - goal.refuted()),
            decided => self.answer_word(decided, &work.active).into(),
        };
        format!("budan[{}: {status}]> ", goal_name(&work.active))
    }

    /// What the status of the goal at `path` means for the question that was asked.
    pub(super) fn answer_word(&self, status: Status, path: &[usize]) -> &'static str {
        match (status, path.is_empty() && self.context.is_claim()) {
            (Status::Open, _) => "unknown",
            (Status::Refuted, false) => "unsat",
            (Status::Refuted, true) => "valid",
            (Status::Satisfied, false) => "sat",
            (Status::Satisfied, true) => "invalid",
        }
    }

    /// Prints what a command was asked for.
    pub(super) fn say(&self, text: impl Display) {
        self.console.say(text);
    }

    /// Prints a remark, which `verbosity 0` leaves out.
    pub(super) fn note(&self, text: impl Display) {
        if self.options.verbosity > 0.0 {
            self.say(text.to_string().dimmed());
        }
    }

    pub(super) fn library(&self) -> &Library {
        &self.prover.library
    }

    /// The limits for one command. Its time runs from now.
    pub(super) fn budget(&self) -> Budget {
        self.prover.options.budget()
    }

    pub(super) fn vars(&self) -> &Vars {
        self.context.scope.vars()
    }

    /// The table, less the user's variables that were undone or that only a query named.
    pub(super) fn visible_vars(&self) -> Vars {
        self.vars().restricted_to(self.context.scope.declared())
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        self.context.scope.printer()
    }

    pub(super) fn case_printer(&self, case: &Case) -> Printer<'static> {
        Printer::for_case(&self.visible_vars(), case).abbreviating(self.context.scope.patterns())
    }

    /// Goal 0 as formulas, whether or not its goalset has been built.
    pub(super) fn problem(&self, budget: &Budget) -> Result<Arc<Problem>, Diagnostic> {
        self.require_goal()?;
        Ok(self.context.problem(budget)?)
    }

    pub(super) fn require_goal(&self) -> Result<(), Diagnostic> {
        if self.context.is_empty() {
            let error = Diagnostic::new("there is no goal");
            return Err(error.help("state one, as in `assert x^2 + y^2 < 1`"));
        }
        Ok(())
    }

    /// The goal tree. If none has been built, that which `build-gs` would build.
    pub(super) fn work(&self) -> Result<Work, Diagnostic> {
        let budget = self.budget();
        match &self.context.work {
            Some(work) => Ok(work.clone()),
            None => Ok(Work::new(self.problem(&budget)?, self.options.max_cases, &budget)?),
        }
    }

    /// The case of the active goal that `number` names. Without a number, its first open case.
    pub(super) fn case(&self, number: Passage) -> Result<(usize, Node), Diagnostic> {
        let work = self.work()?;
        let (goal, name) = (work.goal(), goal_name(&work.active));
        let index = match number.text {
            "" if goal.len() == 1 => 0,
            "" => goal.open().next().ok_or_else(|| {
                Diagnostic::new(format!("goal {name} has no open case"))
                    .help("give the number of a case, or go to an open subgoal with `cguc`")
            })?,
            text => text.parse().ok().filter(|&index| index < goal.len()).ok_or_else(|| {
                let last = goal.len().saturating_sub(1);
                number.error(format!("expected a case of goal {name}, from 0 to {last}"))
            })?,
        };
        Ok((index, goal.node(index)))
    }

    /// The problem and its verdict. A model has been checked.
    pub(super) fn decided(&self) -> Result<(Arc<Problem>, Verdict), Diagnostic> {
        let work = self.context.work.as_ref();
        work.and_then(|work| Some((work.problem.clone(), work.tree.verdict()?))).ok_or_else(|| {
            Diagnostic::new("the goal is not decided").help("`check` runs the default strategy")
        })
    }

    /// Reads a term and multiplies it out. Names that it brings in are not kept, so print the
    /// result with [`printer`](Self::printer).
    pub(super) fn polynomial(&self, text: Passage, budget: &Budget) -> Result<Scaled, Diagnostic> {
        let term = self.context.scope.clone().term(text)?.term;
        let value = Lowering::new(self.vars(), budget).real(&term)?;
        if value.numerator().vars().iter().any(|&var| self.vars().definition(var).is_some()) {
            return Err(text.error("expected a polynomial of moderate size").help(
                "it may not divide by a variable, or hold `abs`, `min`, `max`, `sqrt` or `ite`",
            ));
        }
        Ok(value)
    }

    /// The context as it is, if it will be needed for `undo`.
    pub(super) fn snapshot(&self) -> Option<Snapshot> {
        self.keeps_past.then(|| Snapshot::Whole(self.context.clone()))
    }

    /// Ends a command that has changed the context from `before`.
    pub(super) fn commit(&mut self, before: Option<Snapshot>, command: impl Into<String>) {
        self.journal(command);
        self.remember(before);
    }

    pub(super) fn remember(&mut self, before: Option<Snapshot>) {
        self.context.made_by.clone_from(&self.statement);
        self.future.clear();
        self.past.extend(before);
        if self.past.len() > MAX_UNDO {
            self.past.pop_front();
        }
    }
}

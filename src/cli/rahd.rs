//! What `budan` does without a command: the toplevel, or the flags of Passmore's RAHD.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Instant;

use crate::logic::Sort;
use crate::problem::{Diagnostic, GoalFile, Intent, Passage, Scope, Source};
use crate::prover::{Prover, Stream};
use crate::repl::{self, Tracer};

use super::arguments::{Details, Search};
use super::check::Session;
use super::output::{self, Status};
use super::{catch_interrupts, toplevel, watchdog};

/// RAHD writes these with one dash.
const LONG_FLAGS: &str =
    "-ip -strategies -run-strat -verbosity -print-model -print-proof -print-fail -self-test";

const SELF_TEST: [(&str, &str); 4] = [
    ("x^2 + y^2 < 1 and x*y > 1", "unsat"),
    ("x^2 = 2 and y^3 = x and y > 1", "sat"),
    ("a*x^2 + b*x + c = 0 and b^2 < 4*a*c", "unsat"),
    ("(x < 0 or x > 3) and x^2 < 10", "sat"),
];

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("task")))]
pub struct Flags {
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    details: Details,
    /// The formula's variables, such as "x y"
    #[arg(short, value_name = "NAMES", requires = "formula", help_heading = HEADING)]
    variables: Option<String>,
    /// Checks this formula
    #[arg(short, allow_hyphen_values = true, group = "task", help_heading = HEADING)]
    formula: Option<String>,
    /// Opens the toplevel
    #[arg(short, group = "task", help_heading = HEADING)]
    interactive: bool,
    /// Checks problems from standard input: a line of variables, then a formula and a full stop
    #[arg(long, group = "task", help_heading = HEADING)]
    ip: bool,
    /// Lists the strategies, with their numbers
    #[arg(long, group = "task", help_heading = HEADING)]
    strategies: bool,
    /// Runs the strategy with this name or number
    #[arg(long, value_name = "S", conflicts_with = "strategy", help_heading = HEADING)]
    run_strat: Option<String>,
    /// From 0 to 10: 2 reports the tactics that make progress, and 3 all
    #[arg(long, value_name = "Q", value_parser = parse_verbosity, default_value = "1")]
    #[arg(help_heading = HEADING)]
    verbosity: f64,
    /// Checks the prover and its plugins on problems with known answers
    #[arg(long, group = "task", help_heading = HEADING)]
    self_test: bool,
}

const HEADING: &str = "RAHD's flags (one dash will do)";

/// Gives RAHD's long flags a second dash.
pub fn respell(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut spelled: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_value = spelled.last().is_some_and(|last| last == "-f" || last == "--");
        match LONG_FLAGS.split(' ').find(|&flag| argument == flag) {
            Some(flag) if !is_value => spelled.push(format!("-{flag}").into()),
            _ => spelled.push(argument),
        }
    }
    spelled
}

fn parse_verbosity(text: &str) -> Result<f64, &'static str> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let level = top.parse::<f64>().and_then(|top| Ok(top / bottom.parse::<f64>()?)).ok();
    level
        .filter(|level| (0.0..=10.0).contains(level))
        .ok_or("expected a number from 0 to 10, such as 2 or 3/2")
}

impl Flags {
    pub fn run(self, mut prover: Prover) -> Result<Status, Diagnostic> {
        self.search.prepare(&mut prover)?;
        let named = self.run_strat.as_deref().map(|name| numbered(name, &prover)).transpose()?;
        self.search.choose(&mut prover, named)?;
        if self.strategies {
            list_strategies(&prover);
            return Ok(Status::Success);
        }
        if self.self_test {
            return self_test(&prover);
        }
        if !self.ip && self.formula.is_none() {
            catch_interrupts(prover.interrupt(), repl::is_busy);
            return toplevel::interact(prover, &self.search, &self.details, self.verbosity);
        }
        catch_interrupts(prover.interrupt(), watchdog::is_busy);
        if self.verbosity > 0.0 {
            let tracer = Tracer { verbosity: self.verbosity, print: Box::new(output::remark) };
            prover.options.observer = Some(Arc::new(tracer));
        }
        let mut session = Session::new(&self.details, Intent::Check);
        let Some(formula) = &self.formula else { return batch(&prover, &mut session) };
        let goal = read(self.variables.as_deref().unwrap_or_default(), formula)?;
        session.goal(&prover, &goal, Intent::Check, true)
    }
}

fn read(variables: &str, formula: &str) -> Result<GoalFile, Diagnostic> {
    let (names, mut scope) = (Source::new("variables", variables), Scope::default());
    let list = names.text.replace(['(', ')'], " ");
    scope.declare_all(list.as_str().into(), Sort::Real).map_err(|e| e.in_source(&names))?;
    GoalFile::of_formula(scope, &Source::new("formula", formula))
}

/// Answers each problem as it arrives. A bad one gets the line `error`, so that replies stay in step.
fn batch(prover: &Prover, session: &mut Session) -> Result<Status, Diagnostic> {
    let mut input = Lines { stream: Stream::new("<stdin>", std::io::stdin()), text: String::new() };
    let mut status = Status::Success;
    while let Some(variables) = input.next()? {
        if Passage::from(variables.as_str()).trim().is_empty() {
            continue;
        }
        let mut formula = String::new();
        while let Some(line) = input.next()? {
            formula += &line;
            if Passage::from(line.as_str()).trim().text.ends_with('.') {
                break;
            }
        }
        session.start = Instant::now();
        let goal = read(&variables, &formula);
        match goal.and_then(|goal| session.goal(prover, &goal, Intent::Check, false)) {
            Ok(Status::Success) => {}
            Ok(fault) => status = fault,
            Err(error) => {
                session.reporter.error(&error, Some("error".into()));
                output::report(&error);
                status = Status::BadInput;
            }
        }
        prover.interrupt().clear();
    }
    Ok(status)
}

struct Lines {
    stream: Stream<'static>,
    text: String,
}

impl Lines {
    fn next(&mut self) -> Result<Option<String>, Diagnostic> {
        let mut searched = 0;
        let end = loop {
            if let Some(newline) = self.text[searched..].find('\n') {
                break searched + newline + 1;
            }
            searched = self.text.len();
            if !self.stream.read_more(&mut self.text)? {
                break searched;
            }
        };
        Ok((end > 0).then(|| self.text.drain(..end).collect()))
    }
}

/// The strategies of the first release. Later ones come after the user's, so that no number changes.
const FIRST_STRATEGIES: &str = "stable-simp waterfall-tidy waterfall-glance waterfall calculemus-0 \
    calculemus-endgame calculemus-1 calculemus-2 s-rq-rl-end-no-bg-end auto-tidy auto-glance \
    auto-positive auto-small auto-large auto";

/// The strategies in the order of their numbers.
fn strategies(prover: &Prover) -> impl Iterator<Item = &crate::strategy::Definition> {
    let mut all: Vec<_> = prover.library.of_kind("strategy").collect();
    all.sort_by_key(|own| own.shipped && !FIRST_STRATEGIES.split(' ').any(|name| name == own.name));
    all.into_iter()
}

fn list_strategies(prover: &Prover) {
    let strategies = || strategies(prover);
    let width = strategies().map(|strategy| strategy.name.chars().count()).max().unwrap_or(0);
    for (number, strategy) in strategies().enumerate() {
        let line = format!("{number:3}  {:width$}  {}", strategy.name, strategy.summary());
        output::answer(line.trim_end());
    }
}

/// The call of the strategy that `-run-strat` names or numbers.
fn numbered(name: &str, prover: &Prover) -> Result<Source, Diagnostic> {
    let name = match name.parse().map(|number| strategies(prover).nth(number)) {
        Ok(Some(strategy)) => &strategy.name,
        Ok(None) => {
            let error = Diagnostic::new(format!("no strategy has the number {name}"));
            return Err(error.help("`budan -strategies` lists them"));
        }
        Err(_) => name,
    };
    let is_strategy = prover.library.definition("strategy", name).is_some();
    Ok(Source::new("-run-strat", &format!("{}{name}", if is_strategy { "run " } else { "" })))
}

fn self_test(prover: &Prover) -> Result<Status, Diagnostic> {
    let mut certified = prover.clone();
    certified.set_certified(true);
    let mut results = Vec::new();
    for (formula, wanted) in SELF_TEST {
        let answer = certified.check(formula)?;
        results.push((answer.to_string() == wanted, format!("{formula} is {answer}")));
    }
    for plugin in prover.library.plugins() {
        let result = plugin.refresh(&prover.options.budget());
        results.push(result.map_err(|cause| Diagnostic::new(format!("no result: {cause}")))?);
    }
    for (passed, line) in &results {
        output::answer(format!("{:8}{line}", if *passed { "ok" } else { "FAILED" }));
    }
    Ok(if results.iter().all(|(passed, _)| *passed) { Status::Success } else { Status::BadInput })
}

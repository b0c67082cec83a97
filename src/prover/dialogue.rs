//! The replies to SMT-LIB commands. Whoever drives a [`Dialogue`] prints them and runs the checks.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::{Model, Term, collect_garbage};
use crate::problem::Diagnostic;
use crate::problem::smtlib::{Command, Query, Reader};
use crate::write::{model_text, string_literal, symbol, value_text};

use super::{Decision, Prover, Reason};

const FLAGS: [&str; 8] = [
    ":print-success",
    ":produce-models",
    ":produce-assignments",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":global-declarations",
    ":incremental",
    ":interactive-mode",
];

/// What a command asks of the driver.
pub enum Turn {
    Reply(String),
    /// Decide it, print the answer, and hand it to [`Dialogue::record`].
    Check(Request),
    /// The command is good but has no reply, as `get-model` has none after `unsat`.
    Declined(Diagnostic),
    Refused(Diagnostic),
}

pub struct Request {
    pub query: Query,
    /// Whether a core may be asked for.
    pub wants_proof: bool,
    pub timeout: Option<Duration>,
}

pub struct Dialogue<'a> {
    reader: Reader<'a>,
    prover: &'a Prover,
    options: FxHashMap<String, String>,
    /// The texts of the latest check's assumptions.
    assumptions: Vec<String>,
    /// The latest check, while the assertions stay as they were.
    latest: Option<(Query, Decision)>,
    /// Whether the latest check ran out of memory.
    is_crowded: bool,
    ended: bool,
}

impl<'a> Dialogue<'a> {
    pub fn new(reader: Reader<'a>, prover: &'a Prover) -> Self {
        let (options, assumptions) = Default::default();
        Dialogue {
            reader,
            prover,
            options,
            assumptions,
            latest: None,
            is_crowded: false,
            ended: false,
        }
    }

    /// Reads commands until one needs the driver.
    pub fn next_turn(&mut self) -> Option<Turn> {
        while !self.ended {
            let acknowledged = self.flag(":print-success");
            let turn = match self.reader.next()? {
                Err(error) => Turn::Refused(error),
                Ok(Command::CheckSat(assumptions)) => Turn::Check(self.request(assumptions)),
                Ok(command) => {
                    let acknowledged = acknowledged && matches!(command, Command::Reset);
                    match self.reply(command) {
                        Err(error) => Turn::Declined(self.reader.locate(error)),
                        Ok(Some(reply)) => Turn::Reply(reply),
                        Ok(None) if acknowledged || self.flag(":print-success") => {
                            Turn::Reply("success".into())
                        }
                        Ok(None) => continue,
                    }
                }
            };
            return Some(turn);
        }
        None
    }

    pub fn record(&mut self, query: Query, decision: Decision) {
        self.is_crowded = matches!(decision.verdict, Err(Reason::Stopped(Stopped::Memory)));
        self.latest = Some((query, decision));
    }

    /// Whether an `unknown` would be the last thing worth printing.
    pub fn is_at_last_check(&self) -> bool {
        !["check-sat", "get-info", "echo"].iter().any(|word| self.reader.may_mention(word))
    }

    pub fn has_checks_left(&self) -> bool {
        self.reader.has_checks_left()
    }

    fn request(&mut self, assumptions: Vec<(String, Term)>) -> Request {
        let query = self.reader.query(&assumptions);
        let wants_proof = (self.flag(":produce-unsat-cores")
            && query.names.iter().any(Option::is_some))
            || (self.flag(":produce-unsat-assumptions") && !assumptions.is_empty());
        self.assumptions = assumptions.into_iter().map(|(text, _)| text).collect();
        self.latest = None;
        if std::mem::take(&mut self.is_crowded) {
            collect_garbage();
        }
        Request { query, wants_proof, timeout: self.timeout() }
    }

    fn reply(&mut self, command: Command) -> Result<Option<String>, Diagnostic> {
        match command {
            Command::Declared | Command::Noted | Command::CheckSat(_) => {}
            Command::StackChanged => self.latest = None,
            Command::Reset => (self.options, self.latest) = Default::default(),
            Command::Exit => self.ended = true,
            Command::SetOption(key, value) => return self.set_option(key, value),
            Command::GetOption(key) => return Ok(Some(self.option(&key))),
            Command::GetInfo(key) => return self.info(&key).map(Some),
            Command::Echo(text) => return Ok(Some(string_literal(&text))),
            Command::Optional => return Ok(Some("unsupported".into())),
            Command::GetValue(terms) => return self.values(&terms, "\n ").map(Some),
            Command::GetAssignment => {
                let named = self.reader.labels().iter();
                let named: Vec<_> =
                    named.map(|(name, t)| (symbol(name).into(), t.clone())).collect();
                return self.values(&named, " ").map(Some);
            }
            Command::GetModel => {
                let (declared, vars) = (self.reader.declared(), self.reader.vars().clone());
                let budget = self.budget();
                return model_text(self.model()?, &declared, &vars, &budget)
                    .map(Some)
                    .map_err(stopped);
            }
            Command::GetUnsatCore => return self.core(true).map(Some),
            Command::GetUnsatAssumptions => return self.core(false).map(Some),
        }
        Ok(None)
    }

    fn set_option(&mut self, key: String, value: String) -> Result<Option<String>, Diagnostic> {
        let (good, wanted) = match (key.as_str(), value.as_str()) {
            (key, value) if FLAGS.contains(&key) => {
                (value.parse::<bool>().is_ok(), "true or false")
            }
            (":timeout" | ":random-seed" | ":verbosity", value) => {
                (value.parse::<u64>().is_ok(), "a natural number")
            }
            (":regular-output-channel", "\"stdout\"")
            | (":diagnostic-output-channel", "\"stdout\"" | "\"stderr\"") => (true, ""),
            _ => return Ok(Some("unsupported".into())),
        };
        if !good {
            return Err(Diagnostic::new(format!("the value of `{key}` is {wanted}")));
        }
        self.options.insert(key, value);
        Ok(None)
    }

    fn option(&self, key: &str) -> String {
        let default = match key {
            ":produce-models" | ":incremental" => "true",
            _ if FLAGS.contains(&key) => "false",
            ":timeout" | ":random-seed" | ":verbosity" => "0",
            ":regular-output-channel" => "\"stdout\"",
            ":diagnostic-output-channel" => "\"stderr\"",
            _ => "unsupported",
        };
        self.options.get(key).map_or(default, String::as_str).to_owned()
    }

    fn flag(&self, key: &str) -> bool {
        self.options.get(key).is_some_and(|value| value == "true")
    }

    /// A script may shorten the time allowed, and not lengthen it.
    fn timeout(&self) -> Option<Duration> {
        let own = self.option(":timeout").parse().ok().filter(|&ms| ms > 0);
        own.map(Duration::from_millis).into_iter().chain(self.prover.options.timeout).min()
    }

    fn budget(&self) -> Budget {
        self.prover.options.budget().with_timeout(self.timeout())
    }

    fn info(&self, key: &str) -> Result<String, Diagnostic> {
        let value = match key {
            ":name" => string_literal("Budan"),
            ":version" => string_literal(env!("CARGO_PKG_VERSION")),
            ":authors" => string_literal("The Budan developers"),
            ":error-behavior" if self.reader.is_stream() => "continued-execution".into(),
            ":error-behavior" => "immediate-exit".into(),
            ":assertion-stack-levels" => self.reader.depth().to_string(),
            ":all-statistics" => {
                let steps = self.latest.as_ref().map_or(0, |(_, decision)| decision.steps);
                return Ok(format!("(:steps {steps})"));
            }
            ":reason-unknown" => {
                match self.latest.as_ref().map(|(_, decision)| &decision.verdict) {
                    Some(Err(Reason::Stopped(Stopped::Time))) => "timeout".into(),
                    Some(Err(Reason::Stopped(Stopped::Memory))) => "memout".into(),
                    Some(Err(Reason::Incomplete)) => "incomplete".into(),
                    Some(Err(reason)) => string_literal(&reason.to_string()),
                    _ => return Err(missing("reason", "unknown")),
                }
            }
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({key} {value})"))
    }

    fn model(&mut self) -> Result<&mut Model, Diagnostic> {
        match &mut self.latest {
            Some((_, Decision { verdict: Ok(Verdict::Sat(model)), .. })) => Ok(model),
            _ => Err(missing("model", "sat")),
        }
    }

    fn values(&mut self, terms: &[(String, Term)], separator: &str) -> Result<String, Diagnostic> {
        let (vars, budget) = (self.reader.vars().clone(), self.budget());
        let model = self.model()?;
        let pairs = terms.iter().map(|(text, term)| {
            Ok(format!("({text} {})", value_text(&model.value(term, &vars, &budget)?, &budget)?))
        });
        let pairs: Vec<_> = pairs.collect::<Result<_, _>>().map_err(stopped)?;
        Ok(format!("({})", pairs.join(separator)))
    }

    /// The assumptions that the refutation used, after the names of the assertions if `with_names`.
    fn core(&mut self, with_names: bool) -> Result<String, Diagnostic> {
        let budget = self.budget();
        let Some((query, Decision { verdict: Ok(Verdict::Unsat(proof)), .. })) = &mut self.latest
        else {
            return Err(missing("core", "unsat"));
        };
        if proof.step().is_none()
            && let Ok(Verdict::Unsat(recorded)) = self.prover.decide(query, true, &budget)?.verdict
        {
            *proof = recorded;
        }
        let count = query.assertions.len();
        let used = if proof.step().is_some() { proof.core() } else { (0..count).collect() };
        let asserted = count - self.assumptions.len();
        let texts = used.into_iter().filter_map(|index| match index.checked_sub(asserted) {
            Some(index) => Some(self.assumptions[index].as_str().into()),
            None => query.names[index].as_deref().filter(|_| with_names).map(symbol),
        });
        Ok(format!("({})", texts.collect::<Vec<_>>().join(" ")))
    }
}

fn missing(what: &str, answer: &str) -> Diagnostic {
    Diagnostic::new(format!("there is no {what}: these assertions were not found {answer}"))
}

fn stopped(cause: Stopped) -> Diagnostic {
    Diagnostic::new(format!("no value: {cause}"))
}

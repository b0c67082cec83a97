//! The replies to SMT-LIB commands. Whoever drives a [`Dialogue`] prints them and runs the checks.

mod aside;
mod commands;
mod input;
mod kept;
mod logic;
mod loss;
mod objectives;
mod options;
mod renew;
mod simplify;

use std::collections::VecDeque;
use std::time::Duration;

use crate::budget::{Budget, Stopped};
use crate::logic::{Model, Term, collect_garbage};
use crate::problem::smtlib::lexer::{Lexer, Token};
use crate::problem::smtlib::{Command, Query};
use crate::problem::{Diagnostic, Source};

use super::{Decision, Finding, Found, Point, Prover, Reason};
use aside::{Aside, value_text};
pub use commands::Commands;
use kept::Kept;
use loss::{Doubt, Losses};
pub use options::Channel;
use options::Options;

/// What a command asks of the driver.
pub enum Turn {
    Reply(String),
    Warning(String),
    /// Print what [`Dialogue::answer_from_kept`] finds. If that is nothing, decide the
    /// [`Dialogue::query`], print the answer, and hand it to [`Dialogue::record`].
    Check(Box<Request>),
    /// Print a formula without quantifiers that is equivalent to the assertions.
    Eliminate {
        query: Query,
        as_goal: bool,
        timeout: Option<Duration>,
    },
    /// The command is good but has no reply, as `get-model` has none after `unsat`.
    Declined(Diagnostic),
    Refused(Diagnostic),
}

pub struct Request {
    pub timeout: Option<Duration>,
    /// The prover with the strategy that `check-sat-using` names.
    pub prover: Option<Prover>,
    /// What to say in the place of `sat`, if an assertion has been lost.
    pub instead_of_sat: Option<Diagnostic>,
}

/// How the latest check was answered.
enum Latest {
    Decided(Box<Decision>),
    Kept { found: Found, steps: u64 },
}

pub struct Dialogue<'a> {
    reader: Commands<'a>,
    prover: &'a Prover,
    options: Options,
    losses: Losses,
    turns: VecDeque<Turn>,
    /// The `assert` commands in force, unless nothing will ask for them.
    asserts: Option<Vec<String>>,
    /// The latest check's assumptions, and their texts.
    assumed: Vec<Term>,
    assumptions: Vec<String>,
    /// The latest check, while the assertions stay as they were.
    latest: Option<Latest>,
    /// What the latest check found of its objectives, and its best point.
    optima: Option<(Vec<Finding>, Option<Point>)>,
    /// The objectives in force, as they were written.
    objective_texts: Vec<String>,
    kept: Option<Kept>,
    /// The size of the table of variables at which to see whether a new one would be much smaller.
    renew_at: usize,
    /// What gives values after `unknown`, once they have been asked for.
    stand_in: Option<Model>,
    /// Where a file names a command that asks a question for the last time.
    last_check: Option<usize>,
    has_logic: bool,
    /// Whether the latest check ran out of memory.
    is_crowded: bool,
    /// Whether the script has been told that any error ends it.
    is_strict: bool,
    ended: bool,
}

impl<'a> Dialogue<'a> {
    pub fn new(reader: Commands<'a>, prover: &'a Prover) -> Self {
        let (text, _) = reader.latest();
        Dialogue {
            asserts: (reader.is_stream() || text.contains("get-assertions")).then(Vec::new),
            last_check: ["check-sat", "get-qe", "(apply"]
                .iter()
                .filter_map(|word| text.rfind(word))
                .max(),
            reader,
            prover,
            options: Options::default(),
            losses: Losses::default(),
            turns: VecDeque::new(),
            assumptions: Vec::new(),
            assumed: Vec::new(),
            latest: None,
            optima: None,
            objective_texts: Vec::new(),
            kept: None,
            renew_at: usize::MAX,
            stand_in: None,
            has_logic: false,
            is_crowded: false,
            is_strict: false,
            ended: false,
        }
    }

    /// Reads commands until one needs the driver.
    pub fn next_turn(&mut self) -> Option<Turn> {
        while self.turns.is_empty() && !self.ended {
            match self.reader.next()? {
                Ok(command) => self.obey(command),
                Err(error) => self.refuse(error, false),
            }
        }
        self.turns.pop_front()
    }

    pub fn record(&mut self, decision: Decision) {
        self.kept.iter_mut().for_each(|kept| kept.record(&decision));
        self.is_crowded = matches!(decision.verdict, Err(Reason::Stopped(Stopped::Memory)));
        self.latest = Some(Latest::Decided(Box::new(decision)));
    }

    /// Takes back an answer that was not given.
    pub fn withhold(&mut self) {
        self.latest = None;
    }

    /// Whether a core of `query` may be asked for.
    pub fn wants_proof(&self, query: &Query) -> bool {
        (self.options.flag(":produce-unsat-cores") && query.names.iter().any(Option::is_some))
            || (self.options.flag(":produce-unsat-assumptions") && !self.assumed.is_empty())
    }

    /// Where replies go, and where everything else does.
    pub fn channels(&self) -> [Channel; 2] {
        self.options.channels()
    }

    /// Whether an `unknown` would be the last thing worth printing.
    pub fn is_at_last_check(&self) -> bool {
        let (text, latest) = self.reader.latest();
        let follows = |word: &&str| text[latest.end..].contains(word);
        !self.reader.is_stream()
            && !["check-sat", "get-qe", "apply", "get-info", "get-objectives", "echo"]
                .iter()
                .any(follows)
    }

    /// Whether the rest of a file may hold a `check-sat`.
    pub fn has_checks_left(&self) -> bool {
        self.last_check.is_some_and(|place| place >= self.reader.latest().1.end)
    }

    fn obey(&mut self, command: Command) {
        let acknowledged = matches!(command, Command::Reset) && self.options.prints_success();
        match command {
            Command::CheckSat(assumptions) => return self.check(assumptions),
            Command::GetQe(formula) => return self.eliminate(Some(formula)),
            Command::ApplyQe => return self.eliminate(None),
            Command::Aside => return self.answer_aside(),
            Command::Declared => {}
            Command::StackChanged => self.follow_stack(),
            Command::Reset => {
                (self.options, self.losses, self.has_logic) = Default::default();
                self.assumed.clear();
                self.kept = self.kept.take().map(|_| Kept::new(&self.reader.scope().vars));
                self.follow_stack();
            }
            Command::Exit => self.ended = true,
        }
        self.turns.extend(self.success(acknowledged));
    }

    fn success(&self, anyway: bool) -> Option<Turn> {
        (anyway || self.options.prints_success()).then(|| Turn::Reply("success".into()))
    }

    fn follow_stack(&mut self) {
        self.follow_assertions(Vec::new());
        let ((text, latest), scope) = (self.reader.latest(), self.reader.scope());
        self.latest = None;
        self.losses.follow(&text[latest.clone()], scope.depth);
        let term = || aside::argument(&text[latest.clone()]).unwrap_or_default();
        self.objective_texts.resize_with(scope.objectives.len(), term);
        if let Some(asserts) = &mut self.asserts {
            asserts.resize_with(scope.assertions.len(), || text[latest.clone()].to_owned());
        }
    }

    fn answer_aside(&mut self) {
        let aside = match self.reader.reread(Aside::read) {
            Ok(aside) => aside,
            Err(refusal) => return self.refuse(self.reader.locate(refusal.diagnostic), true),
        };
        let turn = match self.reply(aside) {
            Ok(reply) => reply.map(Turn::Reply).or_else(|| self.success(false)),
            Err(error) if self.is_strict => {
                self.ended = true;
                Some(Turn::Refused(self.reader.locate(error)))
            }
            Err(error) => Some(Turn::Declined(self.reader.locate(error))),
        };
        self.turns.extend(turn);
    }

    /// A dialogue goes on after any error, and a file only after one in an aside.
    fn refuse(&mut self, error: Diagnostic, is_aside: bool) {
        let (text, latest) = self.reader.latest();
        let command = &text[latest];
        let is_lost = self.losses.note(command, self.reader.scope(), &error);
        let is_named = |start| loss::head(command).is_some_and(|head| head.starts_with(start));
        if is_lost || is_named("check-sat") {
            self.latest = None;
        }
        let is_harmless = is_aside && !is_lost && !is_named("set-logic") && !self.is_strict;
        self.ended = !self.reader.is_stream() && !is_harmless;
        self.turns.push_back(Turn::Refused(error));
    }

    fn warn(&mut self, message: impl Into<String>) {
        let warning = self.reader.locate(Diagnostic::new(message));
        self.turns.push_back(Turn::Warning(warning.brief()));
    }

    fn check(&mut self, assumptions: Vec<Term>) {
        (self.latest, self.optima) = (None, None);
        let instead_of_sat = match self.losses.doubt() {
            Some((Doubt::Any, error)) => {
                return self.turns.push_back(Turn::Refused(self.reader.locate(error)));
            }
            doubt => doubt.map(|(_, error)| self.reader.locate(error)),
        };
        self.assumptions = self.assumption_texts(assumptions.len()).unwrap_or_default();
        self.follow_assertions(assumptions);
        if std::mem::take(&mut self.is_crowded) {
            collect_garbage();
        }
        let (timeout, prover) = (self.timeout(), self.named_prover());
        let request = Request { timeout, prover, instead_of_sat };
        self.turns.push_back(Turn::Check(Box::new(request)));
    }

    /// A lost assertion would change the answer to `apply`.
    fn eliminate(&mut self, formula: Option<Term>) {
        let (as_goal, timeout, scope) = (formula.is_none(), self.timeout(), self.reader.scope());
        self.turns.push_back(match self.losses.doubt() {
            Some((doubt, error)) if as_goal || matches!(doubt, Doubt::Any) => {
                Turn::Refused(self.reader.locate(error))
            }
            _ => Turn::Eliminate {
                query: formula.map_or_else(|| scope.query(&[]), |term| scope.alone(term)),
                as_goal,
                timeout,
            },
        });
    }

    fn assumption_texts(&self, count: usize) -> Result<Vec<String>, Diagnostic> {
        let (text, latest) = self.reader.latest();
        let mut lexer = Lexer::new(text, latest);
        if lexer.open().and_then(|()| lexer.symbol())? == "check-sat-assuming" {
            lexer.open()?;
        }
        (0..count).map(|_| value_text(&mut lexer)).collect()
    }

    /// For `(check-sat-using NAME)` with the name of one of our tactics or strategies.
    fn named_prover(&self) -> Option<Prover> {
        let (text, latest) = self.reader.latest();
        let mut lexer = Lexer::new(text, latest);
        lexer.open().ok()?;
        lexer.symbol().ok().filter(|&command| command == "check-sat-using")?;
        let Token::Symbol(name) = lexer.next().ok()? else { return None };
        let mut prover = self.prover.clone();
        prover.choose_strategy(Source::new("check-sat-using", name)).ok().map(|()| prover)
    }

    /// A script may shorten the time allowed, and not lengthen it.
    fn timeout(&self) -> Option<Duration> {
        self.options.timeout().into_iter().chain(self.prover.options.timeout).min()
    }

    fn budget(&self) -> Budget {
        self.prover.options.budget().with_timeout(self.timeout())
    }
}

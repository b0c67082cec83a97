//! The commands that leave the question as it is: how they are read, and their replies.

use crate::budget::Stopped;
use crate::engine::Verdict;
use crate::logic::{Model, Sort, Term};
use crate::problem::Diagnostic;
use crate::problem::smtlib::Query;
use crate::problem::smtlib::lexer::{Lexer, Token, abridged};
use crate::problem::smtlib::scope::Meaning;
use crate::problem::smtlib::term::Parser;
use crate::problem::smtlib::unsupported::Refusal;
use crate::prover::evidence::value_at;
use crate::prover::{Found, Point, Reason};
use crate::write::{string_literal, symbol};

use super::simplify::simplify;
use super::{Dialogue, Latest, logic};

/// Terms come with their text.
pub enum Aside {
    Echo(String),
    Eval(Term),
    Simplify(String, Term),
    GetAssertions,
    GetAssignment,
    GetInfo(String),
    GetModel,
    GetObjectives,
    GetOption(String),
    GetProof,
    GetUnsatAssumptions,
    GetUnsatCore,
    GetValue(Vec<(String, Term)>),
    SetInfo,
    SetLogic(String),
    SetOption(String, String),
}

impl Aside {
    pub fn read(parser: &mut Parser) -> Result<Self, Refusal> {
        parser.lexer.open()?;
        let aside = match parser.lexer.symbol()? {
            "echo" => match parser.lexer.next()? {
                Token::String(text) => Aside::Echo(text.replace("\"\"", "\"")),
                _ => return Err(parser.lexer.expected("a string").into()),
            },
            name @ ("eval" | "simplify") => {
                let (text, term) = term(parser)?;
                while matches!(parser.lexer.peek()?, Token::Keyword(_)) {
                    attribute(&mut parser.lexer)?;
                }
                if name == "eval" { Aside::Eval(term) } else { Aside::Simplify(text, term) }
            }
            "get-assertions" => Aside::GetAssertions,
            "get-assignment" => Aside::GetAssignment,
            "get-info" => Aside::GetInfo(parser.lexer.keyword()?.into()),
            "get-model" => Aside::GetModel,
            "get-objectives" => Aside::GetObjectives,
            "get-option" => Aside::GetOption(parser.lexer.keyword()?.into()),
            "get-proof" => Aside::GetProof,
            "get-unsat-assumptions" => Aside::GetUnsatAssumptions,
            "get-unsat-core" => Aside::GetUnsatCore,
            "get-value" => {
                parser.lexer.open()?;
                let mut terms = Vec::new();
                while parser.lexer.has_more()? {
                    terms.push(term(parser)?);
                }
                Aside::GetValue(terms)
            }
            "set-info" => {
                parser.lexer.keyword()?;
                parser.lexer.skip_value()?;
                Aside::SetInfo
            }
            "set-logic" => {
                let name = parser.lexer.symbol()?;
                if let Some(feature) = logic::foreign_feature(name) {
                    return Err(parser.unsupported(feature));
                }
                Aside::SetLogic(name.into())
            }
            "set-option" => {
                let (key, value) = attribute(&mut parser.lexer)?;
                Aside::SetOption(key, value)
            }
            name => unreachable!("`{name}` is not among the reader's asides"),
        };
        parser.lexer.close()?;
        Ok(aside)
    }
}

fn term(parser: &mut Parser) -> Result<(String, Term), Refusal> {
    let mut start = parser.lexer.clone();
    let term = parser.term()?;
    Ok((value_text(&mut start)?, term))
}

fn attribute(lexer: &mut Lexer) -> Result<(String, String), Diagnostic> {
    Ok((lexer.keyword()?.into(), value_text(lexer)?))
}

/// Passes over a token or a list, and gives its text on one line and without comments.
pub fn value_text(lexer: &mut Lexer) -> Result<String, Diagnostic> {
    let (mut behind, mut text, mut previous) = (lexer.clone(), String::new(), Token::Open);
    lexer.skip_value()?;
    while behind.span().end < lexer.span().end {
        let token = behind.next()?;
        if previous != Token::Open && token != Token::Close {
            text.push(' ');
        }
        text.push_str(behind.token());
        previous = token;
    }
    Ok(text)
}

impl Dialogue<'_> {
    /// Gives `None` where the standard's reply is `success`.
    pub(super) fn reply(&mut self, aside: Aside) -> Result<Option<String>, Diagnostic> {
        let (vars, notation) = (self.reader.scope().vars.clone(), self.options.notation());
        let budget = self.budget();
        Ok(Some(match aside {
            Aside::SetInfo => return Ok(None),
            Aside::SetLogic(name) => {
                self.set_logic(&name);
                return Ok(None);
            }
            Aside::SetOption(key, value) => {
                return Ok((!self.options.set(&key, value)?).then(|| "unsupported".into()));
            }
            Aside::GetOption(key) => self.options.get(&key).unwrap_or("unsupported").into(),
            Aside::GetInfo(key) => self.info(&key)?,
            Aside::GetObjectives => self.objectives()?,
            Aside::GetProof => "unsupported".into(),
            Aside::Echo(text) => string_literal(&text),
            Aside::GetAssertions => {
                let terms = self.asserts.iter().flatten().map(|command| argument(command));
                format!("({})", terms.collect::<Result<Vec<_>, _>>()?.join("\n "))
            }
            Aside::Simplify(text, term) => {
                simplify(&term, &vars, notation, &budget).map_err(stopped)?.unwrap_or(text)
            }
            Aside::Eval(term) => self.value(&term)?,
            Aside::GetValue(terms) => self.values(&terms, "\n ")?,
            Aside::GetAssignment => {
                let symbols = &self.reader.scope().symbols;
                let formula = |name| match symbols.get(name)? {
                    Meaning::Named(term) if term.sort() == Sort::Bool => {
                        Some((symbol(name).into(), term.clone()))
                    }
                    _ => None,
                };
                let named: Vec<_> = symbols.names().filter_map(formula).collect();
                self.values(&named, " ")?
            }
            Aside::GetModel => {
                let declared = self.reader.scope().declared();
                notation.model(self.model()?, &declared, &vars, &budget).map_err(stopped)?
            }
            Aside::GetUnsatCore => self.core(true)?,
            Aside::GetUnsatAssumptions => self.core(false)?,
        }))
    }

    fn set_logic(&mut self, name: &str) {
        if std::mem::replace(&mut self.has_logic, true) {
            self.warn("the logic is already set, and this `set-logic` has no effect");
        }
        if !logic::is_meaningful(name) {
            self.warn(format!("unknown logic `{}`: reading the script as QF_NRA", abridged(name)));
        }
    }

    fn info(&mut self, key: &str) -> Result<String, Diagnostic> {
        let value = match key {
            ":name" => string_literal("Budan"),
            ":version" => string_literal(env!("CARGO_PKG_VERSION")),
            ":authors" => string_literal("The Budan developers"),
            ":error-behavior" if self.reader.is_stream() => "continued-execution".into(),
            ":error-behavior" => {
                self.is_strict = true;
                "immediate-exit".into()
            }
            ":assertion-stack-levels" => self.reader.scope().depth.to_string(),
            ":all-statistics" => {
                let steps = match &self.latest {
                    Some(Latest::Decided(decision)) => decision.steps,
                    Some(Latest::Kept { steps, .. }) => *steps,
                    None => 0,
                };
                return Ok(format!("(:steps {steps})"));
            }
            ":reason-unknown" => match self.verdict() {
                Some(Err(Reason::Stopped(Stopped::Time))) => "timeout".into(),
                Some(Err(Reason::Stopped(Stopped::Memory))) => "memout".into(),
                Some(Err(Reason::Incomplete)) => "incomplete".into(),
                Some(Err(reason)) => string_literal(&reason.to_string()),
                _ => return Err(missing("reason", "unknown")),
            },
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({key} {value})"))
    }

    /// The verdict on the latest check, if the strategy gave it.
    fn verdict(&self) -> Option<&Result<Verdict, Reason>> {
        if let Some(Latest::Decided(decision)) = &self.latest {
            Some(&decision.verdict)
        } else {
            None
        }
    }

    /// The standard asks for values after `unknown` too, and lets them be any at all.
    fn model(&mut self) -> Result<&mut Model, Diagnostic> {
        let is_unknown = self.verdict().is_some_and(Result::is_err);
        match self.optima.as_ref().and_then(|(_, point)| point.as_ref()).filter(|_| is_unknown) {
            Some(Point::Exact(model)) => return Ok(self.stand_in.insert(model.clone())),
            Some(Point::Near(_)) => {
                let error = Diagnostic::new("the best point is known only to lie in a small box");
                return Err(error.help(
                    "`--json --model` prints its centre, and `--gap 0` looks for the exact point",
                ));
            }
            None => {}
        }
        if is_unknown && self.stand_in.is_none() {
            self.warn("values after `unknown` need not satisfy the assertions");
        }
        let model = match (&mut self.latest, &mut self.kept) {
            _ if is_unknown => Some(self.stand_in.insert(Model::default())),
            (Some(Latest::Decided(decision)), _) => match &mut decision.verdict {
                Ok(Verdict::Sat(model)) => Some(model),
                _ => None,
            },
            (Some(Latest::Kept { found: Found::Sat, .. }), Some(kept)) => {
                Some(kept.incremental.model())
            }
            _ => None,
        };
        model.ok_or_else(|| missing("model", "sat"))
    }

    fn value(&mut self, term: &Term) -> Result<String, Diagnostic> {
        let (vars, budget) = (self.reader.scope().vars.clone(), self.budget());
        let value = value_at(self.model()?, term, &vars, &budget).map_err(stopped)?;
        self.options.notation().value(&value, &budget).map_err(stopped)
    }

    fn values(&mut self, terms: &[(String, Term)], separator: &str) -> Result<String, Diagnostic> {
        let (vars, budget) = (self.reader.scope().vars.clone(), self.budget());
        let (notation, model) = (self.options.notation(), self.model()?);
        let pairs = terms.iter().map(|(text, term)| {
            Ok(format!(
                "({text} {})",
                notation.value(&value_at(model, term, &vars, &budget)?, &budget)?
            ))
        });
        let pairs: Vec<_> = pairs.collect::<Result<_, _>>().map_err(stopped)?;
        Ok(format!("({})", pairs.join(separator)))
    }

    /// The assumptions that the refutation used, after the names of the assertions if `with_names`.
    fn core(&mut self, with_names: bool) -> Result<String, Diagnostic> {
        let (used, asserted) = (self.used()?, &self.reader.scope().assertions);
        let texts = used.into_iter().filter_map(|index| match index.checked_sub(asserted.len()) {
            Some(index) => Some(self.assumptions[index].as_str().into()),
            None => asserted[index].name.as_deref().filter(|_| with_names).map(symbol),
        });
        Ok(format!("({})", texts.collect::<Vec<_>>().join(" ")))
    }

    /// The numbers of the assertions and assumptions that the refutation used. Unless a proof was
    /// recorded, those that it may have used are refuted again with one.
    fn used(&mut self) -> Result<Vec<usize>, Diagnostic> {
        let (prover, budget) = (self.prover, self.budget());
        let prove = |query: &Query| match prover.decide(query, true, &budget)?.verdict {
            Ok(Verdict::Unsat(proof)) => Ok::<_, Diagnostic>(Some(proof)),
            _ => Ok(None),
        };
        if let (Some(Latest::Kept { found: Found::Unsat, .. }), Some(kept)) =
            (&self.latest, &self.kept)
        {
            let numbers = self.kept_core();
            return Ok(match prove(&kept.incremental.query(&numbers))? {
                Some(proof) => proof.core().into_iter().map(|index| numbers[index]).collect(),
                None => numbers,
            });
        }
        let query = self.query();
        let Some(Latest::Decided(decision)) = &mut self.latest else {
            return Err(missing("core", "unsat"));
        };
        let Ok(Verdict::Unsat(proof)) = &mut decision.verdict else {
            return Err(missing("core", "unsat"));
        };
        if proof.step().is_none() {
            *proof = prove(&query)?.unwrap_or_default();
        }
        Ok(if proof.step().is_some() {
            proof.core()
        } else {
            (0..query.assertions.len()).collect()
        })
    }
}

/// The term of a command such as `assert`.
pub fn argument(command: &str) -> Result<String, Diagnostic> {
    let mut lexer = Lexer::new(command, 0..command.len());
    lexer.open().and_then(|()| lexer.symbol())?;
    value_text(&mut lexer)
}

fn missing(what: &str, answer: &str) -> Diagnostic {
    Diagnostic::new(format!("there is no {what}: these assertions were not found {answer}"))
}

fn stopped(cause: Stopped) -> Diagnostic {
    Diagnostic::new(format!("no value: {cause}"))
}

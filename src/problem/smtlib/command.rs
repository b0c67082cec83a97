//! Reads a command, and carries out what it does to the assertion stack.

use std::sync::Arc;

use crate::logic::{Sort, Term};
use crate::poly::Var;
use crate::problem::Diagnostic;

use super::lexer::{Token, abridged};
use super::operator::Operator;
use super::scope::{Alias, Assertion, Function, Meaning, Scope, SortValue};
use super::term::{Parser, wrong_count};
use super::unsupported::{Refusal, feature_of, feature_of_logic};

/// A call copies its function's body, so a few definitions that call each other could fill memory.
const MAX_BODY_TERMS: usize = 1 << 17;
/// Parameters are numbered down from here, far from any variable.
const LAST_PARAMETER: usize = u32::MAX as usize >> 1;

const COMMANDS: &str = "assert check-sat check-sat-assuming declare-const declare-fun define-const \
    define-fun define-sort echo exit get-assertions get-assignment get-info get-model get-option \
    get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions \
    set-info set-logic set-option";

/// What is left to do for a command once the reader has dealt with it. Terms come with their text.
#[derive(Debug)]
pub enum Command {
    /// A declaration or a definition.
    Declared,
    /// `assert`, `push`, `pop` or `reset-assertions`.
    StackChanged,
    /// `set-logic` or `set-info`. Neither has any bearing on an answer.
    Noted,
    SetOption(String, String),
    /// With the assumptions.
    CheckSat(Vec<(String, Term)>),
    GetValue(Vec<(String, Term)>),
    GetModel,
    GetAssignment,
    /// `get-assertions` or `get-proof`, which the standard leaves optional.
    Optional,
    GetUnsatCore,
    GetUnsatAssumptions,
    GetInfo(String),
    GetOption(String),
    Echo(String),
    Reset,
    Exit,
}

/// The changes to the stack that wait until the command is known to be well formed.
enum Change {
    Assert(Assertion),
    Push(u32),
    Pop(u32),
    ResetAssertions,
}

impl<'t> Parser<'t, '_> {
    pub fn command(&mut self) -> Result<Command, Refusal> {
        if self.lexer.next()? != Token::Open {
            return Err(self.lexer.expected("a command such as `(assert ...)`").into());
        }
        let change = match self.lexer.symbol()? {
            "assert" => {
                let term = self.term_of(Sort::Bool)?;
                Change::Assert(Assertion { term, name: self.label.take() })
            }
            "push" => Change::Push(self.levels()?),
            "pop" => match (self.levels()?, self.scope.depth()) {
                (levels, depth) if u64::from(levels) <= depth => Change::Pop(levels),
                (levels, depth) => {
                    let message = format!("cannot pop {levels} of the {depth} levels pushed");
                    return Err(self.lexer.error(message).into());
                }
            },
            "reset-assertions" => Change::ResetAssertions,
            name => return self.other_command(name),
        };
        self.lexer.close()?;
        match change {
            Change::Assert(assertion) => self.scope.assertions.push(assertion),
            Change::Push(levels) => self.scope.push(levels),
            Change::Pop(levels) => self.scope.pop(levels),
            Change::ResetAssertions => self.scope.reset_assertions(),
        }
        Ok(Command::StackChanged)
    }

    fn other_command(&mut self, name: &str) -> Result<Command, Refusal> {
        let command = match name {
            "declare-fun" | "declare-const" => self.declare(name == "declare-fun")?,
            "define-fun" | "define-const" => self.define(name == "define-fun")?,
            "define-sort" => self.define_sort()?,
            "set-logic" => match feature_of_logic(self.lexer.symbol()?) {
                Some(feature) => return Err(self.unsupported(feature)),
                None => Command::Noted,
            },
            "set-info" => {
                self.lexer.keyword()?;
                self.lexer.skip_value()?;
                Command::Noted
            }
            "set-option" => Command::SetOption(self.lexer.keyword()?.into(), self.value()?),
            "check-sat" => Command::CheckSat(Vec::new()),
            "check-sat-assuming" => Command::CheckSat(self.terms(Some(Sort::Bool))?),
            "get-value" => Command::GetValue(self.terms(None)?),
            "get-model" => Command::GetModel,
            "get-assignment" => Command::GetAssignment,
            "get-assertions" | "get-proof" => Command::Optional,
            "get-unsat-core" => Command::GetUnsatCore,
            "get-unsat-assumptions" => Command::GetUnsatAssumptions,
            "get-info" => Command::GetInfo(self.lexer.keyword()?.into()),
            "get-option" => Command::GetOption(self.lexer.keyword()?.into()),
            "echo" => match self.lexer.next()? {
                Token::String(text) => Command::Echo(text.replace("\"\"", "\"")),
                _ => return Err(self.lexer.expected("a string").into()),
            },
            "reset" => Command::Reset,
            "exit" => Command::Exit,
            _ => return Err(self.unknown_word("command", name, COMMANDS.split(' '))),
        };
        self.lexer.close()?;
        match &command {
            Command::Reset => *self.scope = Scope::default(),
            Command::SetOption(key, value) if key == ":global-declarations" => {
                self.scope.global = value == "true";
            }
            _ => {}
        }
        Ok(command)
    }

    fn declare(&mut self, has_parameters: bool) -> Result<Command, Refusal> {
        let name = self.new_name()?;
        if has_parameters {
            let span = self.lexer.span();
            self.lexer.open()?;
            if self.lexer.has_more()? {
                return Err(Refusal::feature("uninterpreted functions", name, span));
            }
        }
        let sort = self.sort()?;
        let var = self.scope.vars.declare(name, sort);
        self.scope.symbols.add(name, Meaning::Variable(var, Term::var(var, sort)));
        Ok(Command::Declared)
    }

    fn define(&mut self, has_parameters: bool) -> Result<Command, Refusal> {
        let name = self.new_name()?;
        let span = self.lexer.span();
        let parameters = if has_parameters { self.parameters()? } else { Vec::new() };
        self.in_function = !parameters.is_empty();
        let sort = self.sort()?;
        let body = self.term_of(sort)?;
        let meaning = if self.scope.symbols.get(name).is_some() {
            return Err(taken(name).at(span).into());
        } else if parameters.is_empty() {
            Meaning::Constant(body)
        } else if Term::subterms([&body]).len() > MAX_BODY_TERMS {
            let message =
                format!("a function may have at most {MAX_BODY_TERMS} different subterms");
            return Err(Refusal::limit(Diagnostic::new(message).at(span)));
        } else {
            Meaning::Function(Arc::new(Function { parameters, body }))
        };
        self.scope.symbols.add(name, meaning);
        Ok(Command::Declared)
    }

    fn parameters(&mut self) -> Result<Vec<Term>, Refusal> {
        let mut parameters = Vec::new();
        self.lexer.open()?;
        while self.lexer.has_more()? {
            self.lexer.open()?;
            let name = self.lexer.symbol()?;
            if self.locals.contains_key(name) {
                return Err(taken(name).at(self.lexer.span()).into());
            }
            let parameter = Term::var(Var::new(LAST_PARAMETER - parameters.len()), self.sort()?);
            self.locals.insert(name, [parameter.clone()].into());
            parameters.push(parameter);
            self.lexer.close()?;
        }
        Ok(parameters)
    }

    fn define_sort(&mut self) -> Result<Command, Refusal> {
        let name = self.lexer.symbol()?;
        if matches!(name, "Real" | "Bool") || self.scope.sorts.get(name).is_some() {
            return Err(taken(name).at(self.lexer.span()).into());
        }
        let mut parameters = Vec::new();
        self.lexer.open()?;
        while self.lexer.has_more()? {
            parameters.push(self.lexer.symbol()?);
        }
        let value = self.sort_over(&parameters)?;
        self.scope.sorts.add(name, Alias { arity: parameters.len(), value });
        Ok(Command::Declared)
    }

    pub fn sort(&mut self) -> Result<Sort, Refusal> {
        match self.sort_over(&[])? {
            SortValue::Known(sort) => Ok(sort),
            SortValue::Parameter(_) => unreachable!("there are no parameters"),
        }
    }

    fn sort_over(&mut self, parameters: &[&str]) -> Result<SortValue, Refusal> {
        let mut open: Vec<(&str, Alias, Vec<SortValue>)> = Vec::new();
        loop {
            let (name, alias, arguments) = match self.lexer.next()? {
                Token::Symbol(name) | Token::Quoted(name) => {
                    (name, self.alias(name, parameters)?, Vec::new())
                }
                Token::Open => {
                    let name = self.lexer.symbol()?;
                    open.push((name, self.alias(name, parameters)?, Vec::new()));
                    continue;
                }
                Token::Close => open.pop().ok_or_else(|| self.lexer.expected("a sort"))?,
                _ => return Err(self.lexer.expected("a sort").into()),
            };
            if arguments.len() != alias.arity {
                let error = wrong_count(name, alias.arity, false, arguments.len());
                return Err(error.at(self.lexer.span()).into());
            }
            let value = match alias.value {
                SortValue::Parameter(index) if alias.arity > 0 => arguments[index],
                value => value,
            };
            match open.last_mut() {
                Some((.., arguments)) => arguments.push(value),
                None => return Ok(value),
            }
        }
    }

    fn alias(&mut self, name: &str, parameters: &[&str]) -> Result<Alias, Refusal> {
        let value = match (parameters.iter().position(|&p| p == name), name) {
            (Some(index), _) => SortValue::Parameter(index),
            (_, "Real") => SortValue::Known(Sort::Real),
            (_, "Bool") => SortValue::Known(Sort::Bool),
            (_, "_") => return Err(self.indexed()),
            _ => {
                let known = self.scope.sorts.names().chain(["Real", "Bool"]);
                let alias = self.scope.sorts.get(name).copied();
                return alias.ok_or_else(|| self.unknown_word("sort", name, known));
            }
        };
        Ok(Alias { arity: 0, value })
    }

    /// Reads a name that has no meaning yet.
    pub fn new_name(&mut self) -> Result<&'t str, Diagnostic> {
        let name = self.lexer.symbol()?;
        let built_in = matches!(name, "true" | "false") || Operator::standard(name).is_some();
        if built_in || self.scope.symbols.get(name).is_some() {
            return Err(taken(name).at(self.lexer.span()));
        }
        Ok(name)
    }

    fn terms(&mut self, sort: Option<Sort>) -> Result<Vec<(String, Term)>, Refusal> {
        let mut terms = Vec::new();
        self.lexer.open()?;
        while self.lexer.has_more()? {
            let start = self.lexer.next_start()?;
            let term = if let Some(sort) = sort { self.term_of(sort)? } else { self.term()? };
            terms.push((self.lexer.text_from(start), term));
        }
        Ok(terms)
    }

    fn value(&mut self) -> Result<String, Diagnostic> {
        let start = self.lexer.span().end;
        self.lexer.skip_value()?;
        Ok(self.lexer.text_from(start))
    }

    fn levels(&mut self) -> Result<u32, Diagnostic> {
        if self.lexer.peek()? == Token::Close {
            return Ok(1);
        }
        let text = if let Token::Number(text) = self.lexer.next()? { text } else { "" };
        text.parse().map_err(|_| self.lexer.expected("a number of levels"))
    }

    fn unknown_word<'k>(
        &self,
        what: &str,
        word: &str,
        known: impl Iterator<Item = &'k str>,
    ) -> Refusal {
        if let Some(feature) = feature_of(word) {
            return self.unsupported(feature);
        }
        self.lexer.error(format!("unknown {what} `{}`", abridged(word))).suggest(word, known).into()
    }
}

fn taken(name: &str) -> Diagnostic {
    Diagnostic::new(format!("`{}` already has a meaning", abridged(name)))
}

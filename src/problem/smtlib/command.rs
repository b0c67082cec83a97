//! Reads a command, and carries out what it does to the assertion stack.

use crate::logic::{Sort, Term};

use super::lexer::{Token, abridged};
use super::scope::{Assertion, Objective, Scope};
use super::term::Parser;
use super::unsupported::{Refusal, feature_of};

pub const COMMANDS: &str = "apply assert check-sat check-sat-assuming check-sat-using \
    declare-const declare-fun declare-sort define-const define-fun define-fun-rec define-sort exit \
    get-qe maximize minimize pop push reset reset-assertions";

/// The commands that have no bearing on which question is asked, but for `:global-declarations`.
pub const ASIDES: &str = "echo eval get-assertions get-assignment get-info get-model \
    get-objectives get-option get-proof get-unsat-assumptions get-unsat-core get-value set-info \
    set-logic set-option simplify";

/// What is left to do for a command once the reader has dealt with it.
#[derive(Debug)]
pub enum Command {
    /// A declaration or a definition.
    Declared,
    /// `assert`, `minimize`, `maximize`, `push`, `pop` or `reset-assertions`.
    StackChanged,
    /// With the assumptions.
    CheckSat(Vec<Term>),
    GetQe(Term),
    ApplyQe,
    /// One of the [`ASIDES`]. Only its parentheses have been read.
    Aside,
    Reset,
    Exit,
}

impl Parser<'_, '_> {
    pub fn command(&mut self) -> Result<Command, Refusal> {
        if self.lexer.next()? != Token::Open {
            return Err(self.lexer.expected("a command such as `(assert ...)`").into());
        }
        // The stack changes only once the command is known to be well formed.
        match self.lexer.symbol()? {
            "assert" => {
                let term = self.term_of(Sort::Bool)?;
                self.lexer.close()?;
                self.scope.assertions.push(Assertion { term, name: self.label.take() });
            }
            name @ ("minimize" | "maximize") => {
                let term = self.term_of(Sort::Real)?;
                self.lexer.close()?;
                self.scope.objectives.push(Objective { term, maximize: name == "maximize" });
            }
            name @ ("push" | "pop") => {
                let levels = self.lexer.optional_natural("a number of levels")?.unwrap_or(1);
                let depth = self.scope.depth;
                if name == "pop" && u64::from(levels) > depth {
                    let message = format!("cannot pop {levels} of the {depth} levels pushed");
                    return Err(self.lexer.error(message).into());
                }
                self.lexer.close()?;
                if name == "pop" { self.scope.pop(levels) } else { self.scope.push(levels) }
            }
            "reset-assertions" => self.lexer.close().map(|()| self.scope.reset_assertions())?,
            "reset" => {
                self.lexer.close()?;
                *self.scope = Scope::default();
                return Ok(Command::Reset);
            }
            name => return self.other_command(name),
        }
        Ok(Command::StackChanged)
    }

    fn other_command(&mut self, name: &str) -> Result<Command, Refusal> {
        let mut command = Command::Declared;
        match name {
            "declare-fun" | "declare-const" => self.declare(name == "declare-fun")?,
            "define-fun" | "define-const" | "define-fun-rec" => self.define(name)?,
            "define-sort" | "declare-sort" => self.name_sort(name == "define-sort")?,
            "declare-datatype" | "declare-datatypes" => self.declare_datatypes()?,
            "check-sat" => return self.assumptions(),
            "check-sat-assuming" => {
                self.lexer.open()?;
                command = self.assumptions()?;
            }
            "check-sat-using" => return self.pass_over().map(|()| Command::CheckSat(Vec::new())),
            "get-qe" => command = Command::GetQe(self.term_of(Sort::Bool)?),
            "apply" if self.lexer.next()? == Token::Symbol("qe") => command = Command::ApplyQe,
            "apply" => return Err(self.lexer.expected("the tactic `qe`").into()),
            "exit" => command = Command::Exit,
            _ if ASIDES.split(' ').any(|aside| aside == name) => {
                let mut ahead = self.lexer.clone();
                self.pass_over()?;
                if name == "set-option"
                    && ahead.next()? == Token::Keyword(":global-declarations")
                    && let Token::Symbol(value @ ("true" | "false")) = ahead.next()?
                    && ahead.next()? == Token::Close
                {
                    self.scope.global = value == "true";
                }
                return Ok(Command::Aside);
            }
            _ => {
                let known = COMMANDS.split(' ').chain(ASIDES.split(' '));
                return Err(self.unknown_word("command", name, known));
            }
        }
        self.lexer.close()?;
        Ok(command)
    }

    /// Passes over the rest of a command.
    fn pass_over(&mut self) -> Result<(), Refusal> {
        while self.lexer.has_more()? {
            match self.lexer.peek()? {
                Token::Keyword(_) => drop(self.lexer.next()?),
                _ => self.lexer.skip_value()?,
            }
        }
        Ok(())
    }

    /// The formulas up to the end of the list.
    fn assumptions(&mut self) -> Result<Command, Refusal> {
        let mut terms = Vec::new();
        while self.lexer.has_more()? {
            terms.push(self.term_of(Sort::Bool)?);
        }
        Ok(Command::CheckSat(terms))
    }

    pub fn unknown_word<'k>(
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

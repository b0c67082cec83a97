//! The reader of scripts and dialogues.

use std::ops::Range;
use std::sync::Arc;

use crate::logic::{Term, Vars};
use crate::poly::Var;
use crate::problem::{Diagnostic, Source, Stream};

use super::Command;
use super::input::Input;
use super::lexer::Lexer;
use super::scope::Scope;
use super::term::Parser;

/// Gives the commands of a script in turn. A command that is refused changes nothing.
pub struct Reader<'a> {
    input: Input<'a>,
    scope: Scope,
    latest: Range<usize>,
    /// Where a file has the word `check-sat` for the last time.
    last_check: Option<usize>,
}

/// What one `check-sat` asks.
#[derive(Clone, Debug)]
pub struct Query {
    pub vars: Vars,
    /// The variables in scope, in the order of their declaration.
    pub declared: Vec<Var>,
    /// The assertions in force, and then the assumptions.
    pub assertions: Vec<Term>,
    /// For each of those, its `:named` name.
    pub names: Vec<Option<Arc<str>>>,
}

impl<'a> Reader<'a> {
    pub fn of_source(source: Source) -> Self {
        let last_check = source.text.rfind("check-sat");
        Reader { last_check, ..Self::new(Input::of_source(source)) }
    }

    pub fn of_stream(stream: Stream<'a>) -> Self {
        Self::new(Input::of_stream(stream))
    }

    fn new(input: Input<'a>) -> Self {
        Reader { input, scope: Scope::default(), latest: 0..0, last_check: None }
    }

    /// Reads up to the next `check-sat`.
    pub fn next_query(&mut self) -> Result<Option<Query>, Diagnostic> {
        while let Some(command) = self.next().transpose()? {
            match command {
                Command::CheckSat(assumptions) => return Ok(Some(self.query(&assumptions))),
                Command::Exit => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// What the script's first `check-sat` asks, or all its assertions if it has none.
    pub fn first_query(mut self) -> Result<Query, Diagnostic> {
        Ok(self.next_query()?.unwrap_or_else(|| self.query(&[])))
    }

    /// What a `check-sat` with these assumptions asks at this point.
    pub fn query(&self, assumptions: &[(String, Term)]) -> Query {
        let asserted = self.scope.assertions.iter().map(|a| (a.term.clone(), a.name.clone()));
        let assumed = assumptions.iter().map(|(_, term)| (term.clone(), None));
        let (assertions, names) = asserted.chain(assumed).unzip();
        Query { vars: self.vars().clone(), declared: self.declared(), assertions, names }
    }

    pub fn vars(&self) -> &Vars {
        &self.scope.vars
    }

    pub fn declared(&self) -> Vec<Var> {
        self.scope.declared()
    }

    /// The formulas that have a name.
    pub fn labels(&self) -> &[(Arc<str>, Term)] {
        &self.scope.labels
    }

    /// The number of levels pushed.
    pub fn depth(&self) -> u64 {
        self.scope.depth()
    }

    pub fn is_stream(&self) -> bool {
        self.input.is_stream()
    }

    /// Whether the rest of a file may hold a `check-sat`.
    pub fn has_checks_left(&self) -> bool {
        self.last_check.is_some_and(|place| place >= self.latest.end)
    }

    /// Whether the rest of the input mentions `word`, or may yet.
    pub fn may_mention(&self, word: &str) -> bool {
        self.input.is_stream() || self.input.text()[self.latest.end..].contains(word)
    }

    /// Points `error` at the latest command.
    pub fn locate(&self, error: Diagnostic) -> Diagnostic {
        self.input.locate(error.at(self.latest.clone()))
    }

    fn command(&mut self) -> Result<Command, Diagnostic> {
        let mark = self.scope.mark();
        let lexer = Lexer::new(self.input.text(), self.latest.clone());
        let result = Parser::new(lexer, &mut self.scope).command();
        let error = match result {
            Ok(Command::CheckSat(_)) if self.scope.incomplete => {
                Diagnostic::new("no verdict: an earlier command is not supported")
                    .help("`pop` or `reset` takes that command back")
            }
            Ok(command) => return Ok(command),
            Err(refusal) => {
                self.scope.incomplete |= refusal.unsupported;
                refusal.diagnostic
            }
        };
        self.scope.forget_names(mark);
        Err(self.locate(error))
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Command, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.input.next_command().transpose()?.and_then(|span| {
            self.latest = span;
            self.command()
        }))
    }
}

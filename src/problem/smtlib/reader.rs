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
        Self::new(Input::new(source, None))
    }

    pub fn of_stream(stream: Stream<'a>) -> Self {
        Self::new(Input::new(Source::new(stream.name(), ""), Some(stream)))
    }

    fn new(input: Input<'a>) -> Self {
        Reader { input, scope: Scope::default(), latest: 0..0 }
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
    pub fn query(&self, assumptions: &[Term]) -> Query {
        let asserted = self.scope.assertions.iter().map(|a| (a.term.clone(), a.name.clone()));
        let assumed = assumptions.iter().map(|term| (term.clone(), None));
        let (assertions, names) = asserted.chain(assumed).unzip();
        Query { vars: self.scope.vars.clone(), declared: self.scope.declared(), assertions, names }
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub fn is_stream(&self) -> bool {
        self.input.stream.is_some()
    }

    /// The text that is at hand, and the place of the latest command in it.
    pub fn latest(&self) -> (&str, Range<usize>) {
        (self.input.text(), self.latest.clone())
    }

    /// Reads the latest command again in some other way. No name that it gives is kept.
    pub fn reread<T>(&mut self, read: impl FnOnce(&mut Parser) -> T) -> T {
        let (mark, lexer) = (self.scope.mark(), Lexer::new(self.input.text(), self.latest.clone()));
        let result = read(&mut Parser::new(lexer, &mut self.scope));
        self.scope.forget_names(mark);
        result
    }

    /// Points `error` at the latest command.
    pub fn locate(&self, error: Diagnostic) -> Diagnostic {
        self.input.locate(error.at(self.latest.clone()))
    }

    fn command(&mut self) -> Result<Command, Diagnostic> {
        let mark = self.scope.mark();
        let lexer = Lexer::new(self.input.text(), self.latest.clone());
        let result = Parser::new(lexer, &mut self.scope).command();
        result.map_err(|refusal| {
            self.scope.forget_names(mark);
            self.locate(refusal.diagnostic)
        })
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

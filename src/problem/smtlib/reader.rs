//! The questions that a whole script asks.

use std::sync::Arc;

use crate::logic::{Term, Vars};
use crate::poly::Var;
use crate::problem::{Diagnostic, Source};

use super::Command;
use super::lexer::{Lexer, Token};
use super::scope::Scope;
use super::term::Parser;

/// Gives the questions of a script in turn, up to its first error.
pub struct Reader {
    pub source: Source,
    pub scope: Scope,
    position: usize,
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

impl Reader {
    pub fn of_source(source: Source) -> Self {
        Reader { source, scope: Scope::default(), position: 0 }
    }

    /// Reads up to the next `check-sat`.
    pub fn next_query(&mut self) -> Result<Option<Query>, Diagnostic> {
        loop {
            match self.command().map_err(|error| error.in_source(&self.source))? {
                Command::CheckSat(assumptions) => return Ok(Some(self.scope.query(&assumptions))),
                Command::Exit => return Ok(None),
                _ => {}
            }
        }
    }

    /// What each `check-sat` and elimination is about, or all its assertions if it has none.
    pub fn questions(mut self) -> Result<Vec<Query>, Diagnostic> {
        let mut queries = Vec::new();
        loop {
            match self.command().map_err(|error| error.in_source(&self.source))? {
                Command::CheckSat(assumptions) => queries.push(self.scope.query(&assumptions)),
                Command::Eliminate(formula) => queries.push(self.scope.elimination(formula)),
                Command::Exit if queries.is_empty() => return Ok(vec![self.scope.query(&[])]),
                Command::Exit => return Ok(queries),
                _ => {}
            }
        }
    }

    /// What the script's first `check-sat` asks, or all its assertions if it has none.
    pub fn first_query(mut self) -> Result<Query, Diagnostic> {
        Ok(self.next_query()?.unwrap_or_else(|| self.scope.query(&[])))
    }

    /// The end of the text is an `exit`.
    fn command(&mut self) -> Result<Command, Diagnostic> {
        let lexer = Lexer::new(&self.source.text, self.position..self.source.text.len());
        if lexer.peek()? == Token::End {
            return Ok(Command::Exit);
        }
        let (start, mut parser) = (lexer.next_start()?, Parser::new(lexer, &mut self.scope));
        let command = parser.command();
        self.position = parser.lexer.span().end;
        command.map_err(|refusal| refusal.diagnostic.at(start..self.position))
    }
}

impl Scope {
    /// The formula alone, or else the assertions.
    pub fn elimination(&self, formula: Option<Term>) -> Query {
        let alone = |term| Query { assertions: vec![term], names: vec![None], ..self.query(&[]) };
        formula.map_or_else(|| self.query(&[]), alone)
    }

    /// What a `check-sat` with these assumptions asks at this point.
    pub fn query(&self, assumptions: &[Term]) -> Query {
        let asserted = self.assertions.iter().map(|a| (a.term.clone(), a.name.clone()));
        let assumed = assumptions.iter().map(|term| (term.clone(), None));
        let (assertions, names) = asserted.chain(assumed).unzip();
        Query { vars: self.vars.clone(), declared: self.declared(), assertions, names }
    }
}

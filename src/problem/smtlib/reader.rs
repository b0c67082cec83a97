//! The questions that a whole script asks.

use std::sync::Arc;

use crate::logic::{Term, Vars};
use crate::poly::Var;
use crate::problem::{Diagnostic, Source};

use super::Command;
use super::lexer::{Lexer, Token};
use super::scope::{Objective, Scope};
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
    /// The most important first.
    pub objectives: Vec<Objective>,
}

impl Reader {
    pub fn of_source(source: Source) -> Self {
        Reader { source, scope: Scope::default(), position: 0 }
    }

    /// Reads up to the next `check-sat`, or with `any` the next question of either kind.
    pub fn next_query(&mut self, any: bool) -> Result<Option<Query>, Diagnostic> {
        loop {
            match self.command().map_err(|error| error.in_source(&self.source))? {
                Command::CheckSat(assumptions) => return Ok(Some(self.scope.query(&assumptions))),
                Command::GetQe(term) if any => return Ok(Some(self.scope.alone(term))),
                Command::ApplyQe if any => return Ok(Some(self.scope.query(&[]))),
                Command::Exit => return Ok(None),
                _ => {}
            }
        }
    }

    /// What each `check-sat` and elimination is about, or all its assertions if it has none.
    pub fn questions(mut self) -> Result<Vec<Query>, Diagnostic> {
        let queries = std::iter::from_fn(|| self.next_query(true).transpose());
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        Ok(if queries.is_empty() { vec![self.scope.query(&[])] } else { queries })
    }

    /// What the script's first `check-sat` asks, or all its assertions if it has none.
    pub fn first_query(mut self) -> Result<Query, Diagnostic> {
        Ok(self.next_query(false)?.unwrap_or_else(|| self.scope.query(&[])))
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
    /// A question about `formula`, without the assertions.
    pub fn alone(&self, formula: Term) -> Query {
        Query { assertions: vec![formula], names: vec![None], ..self.query(&[]) }
    }

    /// What a `check-sat` with these assumptions asks at this point.
    pub fn query(&self, assumptions: &[Term]) -> Query {
        let asserted = self.assertions.iter().map(|a| (a.term.clone(), a.name.clone()));
        let assumed = assumptions.iter().map(|term| (term.clone(), None));
        let (assertions, names) = asserted.chain(assumed).unzip();
        let (vars, objectives) = (self.vars.clone(), self.objectives.clone());
        Query { vars, declared: self.declared(), assertions, names, objectives }
    }
}

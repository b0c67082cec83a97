//! Reads the values that another solver gives in reply to `get-value`.

use crate::budget::{Budget, Stopped};
use crate::logic::{Model, Term, Value, Vars};
use crate::problem::smtlib::lexer::Lexer;
use crate::problem::smtlib::scope::Scope;
use crate::problem::smtlib::term::Parser;

/// The values in order, unless the reply is malformed.
pub fn read_values(reply: &str, budget: &Budget) -> Result<Option<Vec<Value>>, Stopped> {
    let (mut scope, vars) = (Scope::default(), Vars::default());
    let mut parser = Parser::new(Lexer::new(reply, 0..reply.len()), &mut scope);
    let Some(terms) = terms(&mut parser) else { return Ok(None) };
    terms.iter().map(|term| Model::default().value(term, &vars, budget).map(Some)).collect()
}

fn terms(parser: &mut Parser) -> Option<Vec<Term>> {
    let mut values = Vec::new();
    parser.lexer.open().ok()?;
    while parser.lexer.has_more().ok()? {
        parser.lexer.open().ok()?;
        parser.lexer.symbol().ok()?;
        values.push(parser.term().ok()?);
        parser.lexer.close().ok()?;
    }
    Some(values)
}

//! Reads the values that another solver gives in reply to `get-value`.

use crate::budget::{Budget, Stopped};
use crate::logic::{Lowering, Model, Sort, Term, Value};
use crate::problem::smtlib::lexer::{Lexer, Token};
use crate::problem::smtlib::scope::Scope;
use crate::problem::smtlib::term::Parser;

/// A constant term, or a polynomial in `x` and the number of one of its roots.
type Written = (Term, Option<usize>);

/// The values in order, unless the reply is malformed.
pub fn read_values(reply: &str, budget: &Budget) -> Result<Option<Vec<Value>>, Stopped> {
    let mut scope = Scope::default();
    let (vars, x) = (scope.vars.clone(), scope.vars.declare("x", Sort::Real));
    let mut parser = Parser::new(Lexer::new(reply, 0..reply.len()), &mut scope);
    parser.locals.insert("x", [Term::var(x, Sort::Real)].into());
    let Some(written) = pairs(&mut parser) else { return Ok(None) };
    let values = written.into_iter().map(|(term, index)| {
        let Some(index) = index else {
            return Model::default().value(&term, &vars, budget).map(Some);
        };
        let poly = Lowering::new(&vars, budget).real(&term)?;
        let roots = Model::default().roots(poly.numerator(), x, budget)?;
        Ok(roots.into_iter().nth(index).map(Value::Real))
    });
    values.collect()
}

fn pairs(parser: &mut Parser) -> Option<Vec<Written>> {
    let mut values = Vec::new();
    parser.lexer.open().ok()?;
    while parser.lexer.has_more().ok()? {
        parser.lexer.open().ok()?;
        parser.lexer.symbol().ok()?;
        values.push(value(parser)?);
        parser.lexer.close().ok()?;
    }
    Some(values)
}

fn value(parser: &mut Parser) -> Option<Written> {
    let mut ahead = parser.lexer.clone();
    if ahead.open().is_err() || ahead.symbol() != Ok("root-obj") {
        return Some((parser.term().ok()?, None));
    }
    parser.lexer = ahead;
    let poly = parser.term_of(Sort::Real).ok()?;
    let Token::Number(number) = parser.lexer.next().ok()? else { return None };
    parser.lexer.close().ok()?;
    Some((poly, Some(number.parse::<usize>().ok()?.checked_sub(1)?)))
}

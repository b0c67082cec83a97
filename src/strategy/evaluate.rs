//! Expressions as numbers: the conditions, amounts and arguments of strategies.

use crate::num::Rational;
use crate::problem::{Diagnostic, Expression, Item, Span, compute};

impl Expression {
    pub fn number(value: Rational, span: &Span) -> Self {
        Expression(vec![(Item::Number(value), span.clone())])
    }

    /// Its value, where truth is 1 and falsity 0.
    pub fn evaluate(
        &self,
        mut lookup: impl FnMut(&str, &Span) -> Result<Rational, Diagnostic>,
    ) -> Result<Rational, Diagnostic> {
        self.fold(|item, span, operands| match item {
            Item::Name(name) => lookup(name, span),
            _ => compute(item, &operands).map_err(|cause| Diagnostic::placed(cause, span)),
        })
    }
}

//! Terms and formulas whose names are not yet resolved: goals, guards and arguments.
//!
//! An expression is a list in postfix order, so nothing here recurses on its depth.

use crate::logic::{Op, Relation};
use crate::num::Rational;

use super::{Shorthand, Span};

/// The largest exponent that can be written.
pub const MAX_EXPONENT: u32 = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Number(Rational),
    Name(String),
    /// With the number of its operands.
    Apply(Op, usize),
    /// Of a base and an exponent.
    Power,
    /// Comparisons in a row, as in `0 < x <= 1`.
    Chain(Vec<Relation>),
    /// Of a term and two ends: the lower has the first relation to it, and it the second to the upper.
    Within([Relation; 2]),
    /// A variable that a quantifier binds. Its place in the text tells it from others of its name.
    Bound(usize, String),
    /// Whether it is universal, and its variables.
    Quantifier(bool, Vec<(usize, String)>),
    /// With the number of its operands.
    Expand(Shorthand, usize),
}

impl Item {
    pub fn arity(&self) -> usize {
        match self {
            Item::Number(_) | Item::Name(_) | Item::Bound(..) => 0,
            Item::Quantifier(..) => 1,
            Item::Within(_) => 3,
            Item::Apply(_, arity) | Item::Expand(_, arity) => *arity,
            Item::Power => 2,
            Item::Chain(relations) => relations.len() + 1,
        }
    }
}

/// Items in postfix order, each with the place of the subexpression that it heads.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression(pub Vec<(Item, Span)>);

impl Expression {
    pub fn span(&self) -> Span {
        self.0.last().map_or(0..0, |(_, span)| span.clone())
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, &Span)> {
        self.0.iter().filter_map(|(item, span)| match item {
            Item::Name(name) => Some((name.as_str(), span)),
            _ => None,
        })
    }

    /// Computes a value for each subexpression from those of its operands.
    pub fn fold<T, E>(
        &self,
        mut combine: impl FnMut(&Item, &Span, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut stack = Vec::new();
        for (item, span) in &self.0 {
            let operands = stack.split_off(stack.len() - item.arity());
            stack.push(combine(item, span, operands)?);
        }
        Ok(stack.pop().expect("an expression has a head"))
    }
}

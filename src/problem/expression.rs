//! Terms and formulas whose names are not yet resolved: goals, guards and arguments.
//!
//! An expression is a list in postfix order, so nothing here recurses on its depth.

use num_traits::{Signed, ToPrimitive, Zero};

use crate::logic::{Op, Relation, symbol};
use crate::num::{Rational, RationalExt};

use super::Span;

/// The largest exponent that can be written.
pub const MAX_EXPONENT: u32 = 10_000;

/// Constants beyond this size are left for the prover, which has a budget.
const MAX_CONSTANT_BITS: u64 = 1 << 14;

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
}

impl Item {
    pub fn arity(&self) -> usize {
        match self {
            Item::Number(_) | Item::Name(_) => 0,
            Item::Apply(_, arity) => *arity,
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

pub(super) fn magnitude(exponent: &Rational) -> Result<u32, String> {
    let magnitude = exponent.numer().abs().to_u32().filter(|_| exponent.is_integer());
    magnitude
        .filter(|magnitude| *magnitude <= MAX_EXPONENT)
        .ok_or_else(|| format!("an exponent must be an integer up to {MAX_EXPONENT}"))
}

/// Applies an operator to numbers, where truth is 1 and falsity 0.
pub fn compute(item: &Item, operands: &[Rational]) -> Result<Rational, String> {
    let truth = |holds: bool| Rational::int(u32::from(holds));
    let holds = |index: usize| !operands[index].is_zero();
    let small = |bits: u64| {
        if bits <= MAX_CONSTANT_BITS { Ok(()) } else { Err("the number is too large".to_owned()) }
    };
    small(operands.iter().map(RationalExt::bits).sum())?;
    let numbers = operands.iter().cloned();
    Ok(match (item, operands) {
        (Item::Number(value), _) => value.clone(),
        (Item::Chain(relations), _) => {
            let mut links = relations.iter().zip(operands.windows(2));
            truth(links.all(|(relation, pair)| relation.holds(pair[0].cmp(&pair[1]).into())))
        }
        (Item::Power, [base, exponent]) if !(base.is_zero() && exponent.is_negative()) => {
            let n = magnitude(exponent)?;
            small(base.bits() * u64::from(n))?;
            let power = Rational::new_raw(base.numer().pow(n), base.denom().pow(n));
            if exponent.is_negative() { power.recip() } else { power }
        }
        (Item::Apply(Op::Div, _), [dividend, divisor]) if holds(1) => dividend / divisor,
        (Item::Power | Item::Apply(Op::Div, _), _) => return Err("division by zero".into()),
        (Item::Apply(op, _), _) => match op {
            Op::Truth(value) => truth(*value),
            Op::Add => numbers.sum(),
            Op::Mul => numbers.product(),
            Op::Neg => -&operands[0],
            Op::Abs => operands[0].abs(),
            Op::Min => numbers.min().unwrap_or_default(),
            Op::Max => numbers.max().unwrap_or_default(),
            Op::Ite => operands[if holds(0) { 1 } else { 2 }].clone(),
            Op::Not => truth(!holds(0)),
            Op::And => truth((0..operands.len()).all(holds)),
            Op::Or => truth((0..operands.len()).any(holds)),
            Op::Implies => truth(!holds(0) || holds(1)),
            Op::Iff => truth(holds(0) == holds(1)),
            _ => return Err(format!("`{}` cannot be used here", symbol(op).0)),
        },
        (Item::Name(name), _) => return Err(format!("`{name}` is not a number")),
    })
}

//! Expressions as numbers: the conditions, amounts and arguments of strategies.

use num_traits::{Signed, Zero};

use crate::logic::{Op, symbol};
use crate::num::{Rational, RationalExt};
use crate::problem::{Diagnostic, Expression, Item, Span, magnitude};

/// No budget covers this arithmetic.
const MAX_CONSTANT_BITS: u64 = 1 << 14;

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

/// Applies an operator to numbers, where truth is 1 and falsity 0.
fn compute(item: &Item, operands: &[Rational]) -> Result<Rational, String> {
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
            _ => return Err(format!("`{}` cannot be used here", symbol(op))),
        },
        (Item::Within([above, below]), _) => {
            let sign = |a: usize, b: usize| operands[a].cmp(&operands[b]).into();
            truth(above.holds(sign(1, 0)) && below.holds(sign(0, 2)))
        }
        (Item::Expand(..), _) => return Err("`cyc`, `sym` and `diff` cannot be used here".into()),
        (Item::Quantifier(..), _) => return Err("a quantifier cannot stand here".into()),
        (Item::Name(name) | Item::Bound(_, name), _) => {
            return Err(format!("`{name}` is not a number"));
        }
    })
}

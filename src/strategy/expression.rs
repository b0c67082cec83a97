//! Terms and formulas whose names are not yet resolved: goals, guards and arguments.
//!
//! An expression is a list in postfix order, so nothing here recurses on its depth.

use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::logic::{Op, Relation, Sort, Term};
use crate::num::{Rational, RationalExt};

use super::{Mistake, Span};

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

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    /// What follows a minus sign in a sum.
    Summand,
    Product,
    Negation,
    Power,
    Primary,
}

/// How an operator is written, with the spaces around it, and how tightly it binds. A function
/// binds as a `Primary`.
pub fn symbol(op: &Op) -> (&'static str, Precedence) {
    use Precedence::*;
    match op {
        Op::Iff => (" <=> ", Iff),
        Op::Implies => (" ==> ", Implies),
        Op::Or => (" \\/ ", Or),
        Op::And => (" /\\ ", And),
        Op::Not => ("~", Not),
        Op::Compare(Relation::Lt) => (" < ", Comparison),
        Op::Compare(Relation::Le) => (" <= ", Comparison),
        Op::Compare(Relation::Gt) => (" > ", Comparison),
        Op::Compare(Relation::Ge) => (" >= ", Comparison),
        Op::Compare(Relation::Eq) => (" = ", Comparison),
        Op::Compare(Relation::Ne) => (" /= ", Comparison),
        Op::Add => (" + ", Sum),
        Op::Mul => ("*", Product),
        Op::Div => ("/", Product),
        Op::Neg => ("-", Negation),
        Op::Pow(_) => ("^", Power),
        Op::Sqrt => ("sqrt", Primary),
        Op::Abs => ("abs", Primary),
        Op::Min => ("min", Primary),
        Op::Max => ("max", Primary),
        Op::Ite => ("ite", Primary),
        Op::Truth(true) | Op::Compare(Relation::Any) => ("true", Primary),
        Op::Truth(false) | Op::Compare(Relation::Never) => ("false", Primary),
        Op::Number(_) | Op::Var(..) => ("", Primary),
    }
}

/// Items in postfix order, each with the place of the subexpression that it heads.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression(pub Vec<(Item, Span)>);

/// A term, and what must hold for it to be defined.
#[derive(Clone, Debug)]
pub struct Reading {
    pub term: Term,
    /// That its denominators are not zero and its radicands not negative.
    pub conditions: Vec<Term>,
}

impl Expression {
    pub fn number(value: Rational, span: &Span) -> Self {
        Expression(vec![(Item::Number(value), span.clone())])
    }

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

    /// Its value, where truth is 1 and falsity 0.
    pub fn evaluate(
        &self,
        mut lookup: impl FnMut(&str, &Span) -> Result<Rational, Mistake>,
    ) -> Result<Rational, Mistake> {
        self.fold(|item, span, operands| match item {
            Item::Name(name) => lookup(name, span),
            _ => compute(item, &operands).map_err(|cause| Mistake::new(cause, span)),
        })
    }

    /// The term of sort `sort` that it stands for. `resolve` gets each name with the sort that its
    /// place calls for.
    pub fn read(
        &self,
        sort: Sort,
        resolve: impl FnMut(&str, Sort, &Span) -> Result<Term, Mistake>,
    ) -> Result<Reading, Mistake> {
        let mut reader = Reader { resolve, conditions: Vec::new() };
        let mut sorts = self.sorts(sort).into_iter();
        let operand = self.fold(|item, span, operands| {
            let wanted = sorts.next().unwrap_or(sort);
            let operand = reader.operand(item, span, wanted, operands)?;
            match (wanted, operand.term.sort()) {
                (Sort::Bool, Sort::Real) => {
                    Err(Mistake::new("expected a formula, found a term", span)
                        .help("compare it with something, as in `x > 0`"))
                }
                (Sort::Real, Sort::Bool) => {
                    Err(Mistake::new("expected a term, found a formula", span))
                }
                _ => Ok(operand),
            }
        })?;
        Ok(Reading { term: operand.term, conditions: reader.conditions })
    }

    /// The sort that each item's place calls for.
    fn sorts(&self, whole: Sort) -> Vec<Sort> {
        let (mut pending, mut sorts) = (vec![whole], Vec::new());
        for (item, _) in self.0.iter().rev() {
            let sort = pending.pop().unwrap_or(whole);
            match item {
                Item::Apply(Op::Ite, _) => pending.extend([Sort::Bool, sort, sort]),
                Item::Apply(Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, arity) => {
                    pending.extend(vec![Sort::Bool; *arity]);
                }
                _ => pending.extend(vec![Sort::Real; item.arity()]),
            }
            sorts.push(sort);
        }
        sorts.reverse();
        sorts
    }
}

struct Reader<F> {
    resolve: F,
    conditions: Vec<Term>,
}

struct Operand {
    term: Term,
    constant: Option<Rational>,
    span: Span,
}

impl<F: FnMut(&str, Sort, &Span) -> Result<Term, Mistake>> Reader<F> {
    fn operand(
        &mut self,
        item: &Item,
        span: &Span,
        sort: Sort,
        operands: Vec<Operand>,
    ) -> Result<Operand, Mistake> {
        let constants: Option<Vec<_>> = operands.iter().map(|o| o.constant.clone()).collect();
        let constant = constants.and_then(|constants| compute(item, &constants).ok());
        let mut terms = operands.iter().map(|operand| operand.term.clone());
        let are_numbers = operands.iter().all(|o| matches!(o.term.op(), Op::Number(_)));
        let term = match (item, &constant) {
            (Item::Number(value), _) => Term::number(value.clone()),
            (Item::Name(name), _) => (self.resolve)(name, sort, span)?,
            (Item::Apply(Op::Neg | Op::Div, _), Some(value)) if are_numbers => {
                Term::number(value.clone())
            }
            (Item::Apply(op @ (Op::Min | Op::Max), _), _) => {
                let first = terms.next().expect("the reader counts operands");
                terms.fold(first, |left, right| Term::new(op.clone(), [left, right]))
            }
            (Item::Apply(op, _), _) => {
                match op {
                    Op::Div => self.require(&operands[1], Relation::Ne)?,
                    Op::Sqrt => self.require(&operands[0], Relation::Ge)?,
                    _ => {}
                }
                Term::new(op.clone(), terms)
            }
            (Item::Power, _) => self.power(&operands[0], &operands[1])?,
            (Item::Chain(relations), _) => match &relations[..] {
                [relation] => Term::new(Op::Compare(*relation), terms),
                _ => {
                    let links =
                        relations.iter().zip(operands.windows(2)).map(|(relation, pair)| {
                            Term::new(Op::Compare(*relation), pair.iter().map(|o| o.term.clone()))
                        });
                    Term::new(Op::And, links)
                }
            },
        };
        Ok(Operand { term, constant, span: span.clone() })
    }

    fn require(&mut self, operand: &Operand, relation: Relation) -> Result<(), Mistake> {
        match &operand.constant {
            Some(value) if relation.holds(value.sign()) => {}
            Some(value) if value.is_zero() => {
                return Err(Mistake::new("division by zero", &operand.span));
            }
            Some(_) => return Err(Mistake::new("square root of a negative number", &operand.span)),
            None => {
                let sides = [operand.term.clone(), Term::number(Rational::zero())];
                self.conditions.push(Term::new(Op::Compare(relation), sides));
            }
        }
        Ok(())
    }

    fn power(&mut self, base: &Operand, exponent: &Operand) -> Result<Term, Mistake> {
        let refuse = |cause: String| Mistake::new(cause, &exponent.span);
        let Some(value) = &exponent.constant else {
            return Err(refuse(format!("an exponent must be an integer up to {MAX_EXPONENT}")));
        };
        if !value.is_integer() {
            return Err(refuse("an exponent must be an integer".into())
                .help("use `sqrt`, or a new variable: y^3 = x makes y the cube root of x"));
        }
        let power = Term::new(Op::Pow(magnitude(value).map_err(refuse)?), [base.term.clone()]);
        if !value.is_negative() {
            return Ok(power);
        }
        self.require(base, Relation::Ne)?;
        Ok(Term::new(Op::Div, [Term::number(Rational::one()), power]))
    }
}

fn magnitude(exponent: &Rational) -> Result<u32, String> {
    let magnitude = exponent.numer().abs().to_u32().filter(|_| exponent.is_integer());
    magnitude
        .filter(|magnitude| *magnitude <= MAX_EXPONENT)
        .ok_or_else(|| format!("an exponent must be an integer up to {MAX_EXPONENT}"))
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
            _ => return Err(format!("`{}` cannot be used here", symbol(op).0)),
        },
        (Item::Name(name), _) => return Err(format!("`{name}` is not a number")),
    })
}

//! What an infix expression means: its term, and the provisos under which that is defined.

use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::logic::{Op, Relation, Sort, Term};
use crate::num::{Rational, RationalExt};

use super::smtlib::constant;
use super::smtlib::operator::{compare, conjunction};
use super::{Diagnostic, Expression, Item, MAX_EXPONENT, Span};

/// A term, and what must hold for it to be defined.
#[derive(Clone, Debug)]
pub struct Reading {
    pub term: Term,
    /// That its denominators are not zero and its radicands not negative, wherever they are evaluated.
    pub conditions: Vec<Term>,
}

impl Reading {
    /// The formula as a goal: it holds, and is defined.
    pub fn asserted(&self) -> Term {
        conjunction([&self.term].into_iter().chain(&self.conditions).cloned().collect())
    }

    /// The goal that is unsatisfiable when the formula holds wherever it is defined.
    pub fn denied(&self) -> Term {
        let term = Term::new(Op::Not, [self.term.clone()]);
        Reading { term, conditions: self.conditions.clone() }.asserted()
    }
}

impl Expression {
    /// The term of sort `sort` that it stands for. `resolve` gets each name with the sort that its
    /// place calls for.
    pub fn read(
        &self,
        sort: Sort,
        resolve: impl FnMut(&str, Sort, &Span) -> Result<Term, Diagnostic>,
    ) -> Result<Reading, Diagnostic> {
        let mut reader = Reader { resolve, conditions: Vec::new() };
        let mut sorts = self.sorts(sort).into_iter();
        let operand = self.fold(|item, span, operands| {
            let wanted = sorts.next().unwrap_or(sort);
            let operand = reader.operand(item, span, wanted, operands)?;
            match (wanted, operand.term.sort()) {
                (Sort::Bool, Sort::Real) => {
                    Err(Diagnostic::placed("expected a formula, found a term", span)
                        .help("compare it with something, as in `x > 0`"))
                }
                (Sort::Real, Sort::Bool) => {
                    Err(Diagnostic::placed("expected a term, found a formula", span))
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
    /// Whether it has no variable.
    is_closed: bool,
    span: Span,
    /// Where its own conditions start among the reader's.
    conditions: usize,
}

impl Operand {
    fn constant(&self) -> Option<Rational> {
        self.is_closed.then(|| constant(&self.term))?
    }
}

impl<F: FnMut(&str, Sort, &Span) -> Result<Term, Diagnostic>> Reader<F> {
    fn operand(
        &mut self,
        item: &Item,
        span: &Span,
        sort: Sort,
        operands: Vec<Operand>,
    ) -> Result<Operand, Diagnostic> {
        let conditions = operands.first().map_or(self.conditions.len(), |first| first.conditions);
        let is_closed = !matches!(item, Item::Name(_)) && operands.iter().all(|o| o.is_closed);
        let mut terms = operands.iter().map(|operand| operand.term.clone());
        let ops: Vec<_> = operands.iter().map(|operand| operand.term.op()).collect();
        let term = match (item, &ops[..]) {
            (Item::Number(value), _) => Term::number(value.clone()),
            (Item::Name(name), _) => (self.resolve)(name, sort, span)?,
            (Item::Apply(Op::Neg, _), [Op::Number(value)]) => Term::number(-value),
            (Item::Apply(Op::Div, _), [Op::Number(a), Op::Number(b)]) if !b.is_zero() => {
                Term::number(a / b)
            }
            (Item::Apply(op @ (Op::Min | Op::Max), _), _) => {
                let first = terms.next().expect("the reader counts operands");
                terms.fold(first, |left, right| Term::new(op.clone(), [left, right]))
            }
            (Item::Apply(op, _), _) => {
                match op {
                    Op::Div => self.require(&operands[1], Relation::Ne)?,
                    Op::Sqrt => self.require(&operands[0], Relation::Ge)?,
                    Op::Ite => self.guard_branches(&operands),
                    _ => {}
                }
                Term::new(op.clone(), terms)
            }
            (Item::Power, _) => self.power(&operands[0], &operands[1])?,
            (Item::Chain(relations), _) => {
                let links = relations.iter().zip(operands.windows(2));
                conjunction(
                    links.map(|(r, ends)| compare(*r, &ends[0].term, &ends[1].term)).collect(),
                )
            }
        };
        Ok(Operand { term, is_closed, span: span.clone(), conditions })
    }

    /// Makes the conditions of each branch of an `ite` hold only where that branch is taken.
    fn guard_branches(&mut self, operands: &[Operand]) {
        let otherwise = self.conditions.split_off(operands[2].conditions);
        let then = self.conditions.split_off(operands[1].conditions);
        let test = &operands[0].term;
        for (taken, needed) in
            [(test.clone(), then), (Term::new(Op::Not, [test.clone()]), otherwise)]
        {
            let needed = (!needed.is_empty()).then(|| conjunction(needed));
            self.conditions.extend(needed.map(|needed| Term::new(Op::Implies, [taken, needed])));
        }
    }

    fn require(&mut self, operand: &Operand, relation: Relation) -> Result<(), Diagnostic> {
        match operand.constant() {
            Some(value) if relation.holds(value.sign()) => {}
            Some(value) if value.is_zero() => {
                return Err(Diagnostic::placed("division by zero", &operand.span));
            }
            Some(_) => {
                return Err(Diagnostic::placed("square root of a negative number", &operand.span));
            }
            None => self.conditions.push(compare(
                relation,
                &operand.term,
                &Term::number(Rational::zero()),
            )),
        }
        Ok(())
    }

    fn power(&mut self, base: &Operand, exponent: &Operand) -> Result<Term, Diagnostic> {
        let refuse = |cause: String| Diagnostic::placed(cause, &exponent.span);
        let value = exponent.constant().ok_or_else(|| refuse(bad_exponent()))?;
        if !value.is_integer() {
            return Err(refuse("an exponent must be an integer".into())
                .help("use `sqrt`, or a new variable: y^3 = x makes y the cube root of x"));
        }
        let power = Term::new(Op::Pow(magnitude(&value).map_err(refuse)?), [base.term.clone()]);
        if !value.is_negative() {
            return Ok(power);
        }
        self.require(base, Relation::Ne)?;
        Ok(Term::new(Op::Div, [Term::number(Rational::one()), power]))
    }
}

pub fn magnitude(exponent: &Rational) -> Result<u32, String> {
    let magnitude = exponent.numer().abs().to_u32().filter(|_| exponent.is_integer());
    magnitude.filter(|magnitude| *magnitude <= MAX_EXPONENT).ok_or_else(bad_exponent)
}

fn bad_exponent() -> String {
    format!("an exponent must be an integer up to {MAX_EXPONENT}")
}

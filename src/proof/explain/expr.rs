//! What an explanation prints as mathematics: terms, with sums folded by their symmetry.

use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use crate::logic::{Op, Precedence, Printer, Relation, Sort, Term, symbol};
use crate::num::{Rational, RationalExt};
use crate::poly::Var;

use super::symmetry::Symmetry;

/// The most operators that a term may print with, and how deeply they may nest.
const MAX_SIZE: usize = 4000;
const MAX_DEPTH: usize = 120;

#[derive(Clone, Debug)]
pub enum Expr {
    Plain(Term),
    /// A sum, negative, product, quotient, power or square root.
    Apply(Op, Vec<Expr>),
    /// The sum of its images.
    Fold(Symmetry, Box<Expr>),
    /// A whole side of a chain. It prints as the equal term if an abbreviation shortens that.
    Sides(Term, Box<Expr>),
}

impl From<Term> for Expr {
    fn from(term: Term) -> Self {
        Expr::Plain(term)
    }
}

impl Expr {
    pub fn number(value: Rational) -> Self {
        Term::number(value).into()
    }

    pub fn sum(mut summands: Vec<Expr>) -> Self {
        match summands.len() {
            0 => zero().into(),
            1 => summands.remove(0),
            _ => Expr::Apply(Op::Add, summands),
        }
    }

    pub fn product(mut factors: Vec<Expr>) -> Self {
        match factors.len() {
            0 => Expr::number(Rational::one()),
            1 => factors.remove(0),
            _ => Expr::Apply(Op::Mul, factors),
        }
    }

    pub fn over(self, divisors: Vec<Expr>) -> Self {
        if divisors.is_empty() {
            return self;
        }
        Expr::Apply(Op::Div, vec![self, Expr::product(divisors)])
    }

    pub fn power(self, exponent: u32) -> Self {
        if exponent == 1 { self } else { Expr::Apply(Op::Pow(exponent), vec![self]) }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { Expr::Apply(Op::Neg, vec![self]) } else { self }
    }

    /// The term that it means.
    pub fn term(&self) -> Term {
        match self {
            Expr::Plain(term) => term.clone(),
            Expr::Sides(_, flat) => flat.term(),
            Expr::Apply(op, operands) => Term::new(op.clone(), operands.iter().map(Expr::term)),
            Expr::Fold(symmetry, body) => Term::new(Op::Add, symmetry.images(&body.term())),
        }
    }

    pub fn precedence(&self) -> Precedence {
        match self {
            Expr::Plain(term) => match term.op() {
                Op::Number(n) if n.is_negative() => Precedence::Sum,
                Op::Number(n) if !n.is_integer() => Precedence::Product,
                Op::Neg => Precedence::Sum,
                op => Precedence::of(op),
            },
            Expr::Apply(Op::Neg, _) => Precedence::Sum,
            Expr::Apply(op, _) => Precedence::of(op),
            Expr::Fold(..) => Precedence::Primary,
            Expr::Sides(..) => Precedence::Sum,
        }
    }

    /// In our language.
    pub fn text(&self, printer: &Printer) -> String {
        let within = |expr: &Expr, needed| match expr.text(printer) {
            text if expr.precedence() < needed => format!("({text})"),
            text => text,
        };
        let (op, operands) = match self {
            Expr::Plain(term) => return printer.term(term),
            Expr::Sides(whole, flat) => {
                let short = printer.term(whole);
                let is_plain = short == printer.clone().abbreviating(Vec::new()).term(whole);
                return if is_plain { flat.text(printer) } else { short };
            }
            Expr::Fold(symmetry, body) => {
                let names: Vec<_> = symmetry.vars.iter().map(|&var| printer.var(var)).collect();
                return format!(
                    "{}({}: {})",
                    symmetry.word(),
                    names.join(", "),
                    body.text(printer)
                );
            }
            Expr::Apply(op, operands) => (op, operands),
        };
        let mut text = match op {
            Op::Neg => return format!("-{}", within(&operands[0], Precedence::Product)),
            Op::Pow(n) => return format!("{}^{n}", within(&operands[0], Precedence::Primary)),
            Op::Sqrt => return format!("sqrt({})", operands[0].text(printer)),
            Op::Add => operands[0].text(printer),
            _ => within(&operands[0], Precedence::Product),
        };
        for operand in &operands[1..] {
            text += &match (op, operand.text(printer)) {
                (Op::Add, next) if next.starts_with('-') => format!(" - {}", &next[1..]),
                (Op::Add, next) => format!(" + {next}"),
                _ => format!("{}{}", symbol(op), within(operand, Precedence::Power)),
            };
        }
        text
    }
}

pub fn zero() -> Term {
    Term::number(Rational::int(0))
}

pub fn variable(var: Var) -> Term {
    Term::var(var, Sort::Real)
}

pub fn compare(left: Term, relation: Relation, right: Term) -> Term {
    Term::new(Op::Compare(relation), [left, right])
}

/// The summands of a term, through nested sums, and whether each is subtracted.
pub fn summands(term: &Term) -> Vec<(Term, bool)> {
    let (mut found, mut stack) = (Vec::new(), vec![(term, false)]);
    while let Some((term, negative)) = stack.pop() {
        match term.op() {
            Op::Add => stack.extend(term.operands().iter().rev().map(|t| (t, negative))),
            Op::Neg => stack.push((&term.operands()[0], !negative)),
            Op::Number(n) if n.is_negative() => found.push((Term::number(-n), !negative)),
            _ if *term == zero() => {}
            _ => found.push((term.clone(), negative)),
        }
    }
    found
}

pub fn sum_of(summands: impl IntoIterator<Item = (Term, bool)>) -> Term {
    let signed = summands.into_iter().map(|(term, minus)| Expr::from(term).negated_if(minus));
    Expr::sum(signed.collect()).term()
}

pub fn difference(left: &Term, right: &Term) -> Term {
    let subtracted = summands(right).into_iter().map(|(term, minus)| (term, !minus));
    sum_of(summands(left).into_iter().chain(subtracted))
}

/// The real variables of some terms, ascending.
pub fn variables<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Var> {
    let var =
        |term: &Term| if let Op::Var(var, Sort::Real) = term.op() { Some(*var) } else { None };
    let mut vars: Vec<_> = Term::subterms(terms).into_iter().filter_map(var).collect();
    vars.sort_unstable();
    vars
}

/// Whether it can be written out, and recursion on it is safe.
pub fn is_printable(term: &Term) -> bool {
    let mut measures: FxHashMap<&Term, (usize, usize)> = FxHashMap::default();
    Term::subterms([term]).into_iter().all(|part| {
        let below = part.operands().iter().map(|operand| measures[operand]);
        let (size, depth) =
            below.fold((1, 1), |(s, d), (size, depth)| (s + size, d.max(depth + 1)));
        measures.insert(part, (size, depth));
        size <= MAX_SIZE && depth <= MAX_DEPTH
    })
}

//! The built-in functions: their sorts, and their meaning as terms.

use num_traits::Zero;

use crate::logic::{Op, Relation, Sort, Term};
use crate::num::Rational;
use crate::problem::Diagnostic;

use super::root::power;

/// `distinct` makes an atom of every pair.
const MAX_DISTINCT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Compare(Relation),
    Equal,
    Distinct,
    Not,
    And,
    Or,
    Xor,
    Implies,
    Ite,
    Power,
    Abs,
    ToReal,
}

impl Operator {
    pub const WORDS: &str = "distinct not and or xor ite abs pow let true false";

    /// An operator of the standard's theories of the Booleans and the reals.
    pub fn standard(name: &str) -> Option<Self> {
        use Operator::*;
        Some(match name {
            "+" => Add,
            "-" => Subtract,
            "*" => Multiply,
            "/" => Divide,
            "<" => Compare(Relation::Lt),
            "<=" => Compare(Relation::Le),
            ">" => Compare(Relation::Gt),
            ">=" => Compare(Relation::Ge),
            "=" => Equal,
            "distinct" => Distinct,
            "not" => Not,
            "and" => And,
            "or" => Or,
            "xor" => Xor,
            "=>" => Implies,
            "ite" => Ite,
            _ => return None,
        })
    }

    /// An operator that other solvers accept. A script may give its name another meaning.
    pub fn extension(name: &str) -> Option<Self> {
        Some(match name {
            "^" | "pow" => Operator::Power,
            "abs" => Operator::Abs,
            "to_real" => Operator::ToReal,
            "implies" => Operator::Implies,
            "iff" => Operator::Equal,
            _ => return None,
        })
    }

    /// The fewest operands that it takes, and whether it takes more.
    pub fn arity(self) -> (usize, bool) {
        use Operator::*;
        match self {
            And | Or => (0, true),
            Add | Subtract | Multiply | Xor | Distinct => (1, true),
            Divide | Compare(_) | Equal | Implies => (2, true),
            Not | Abs | ToReal => (1, false),
            Power => (2, false),
            Ite => (3, false),
        }
    }

    /// The sort of the operand that follows `before`, if that is settled.
    pub fn next_sort(self, before: &[Term]) -> Option<Sort> {
        use Operator::*;
        match self {
            Equal | Distinct => before.first().map(Term::sort),
            Ite if !before.is_empty() => before.get(1).map(Term::sort),
            Ite | Not | And | Or | Xor | Implies => Some(Sort::Bool),
            _ => Some(Sort::Real),
        }
    }

    /// The operands must be of the right sorts and number.
    pub fn apply(self, operands: &[Term]) -> Result<Term, Diagnostic> {
        use Operator::*;
        let all = operands.iter().cloned();
        let from_left = |join: fn(Term, Term) -> Term| {
            operands[1..].iter().cloned().fold(operands[0].clone(), join)
        };
        Ok(match (self, operands) {
            (Add | Multiply | And | Or | ToReal, [only]) => only.clone(),
            (Add, _) => Term::new(Op::Add, all),
            (Multiply, _) => Term::new(Op::Mul, all),
            (Subtract, [only]) => negative(only),
            (Subtract, _) => {
                Term::new(Op::Add, all.take(1).chain(operands[1..].iter().map(negative)))
            }
            (Divide, _) => from_left(quotient),
            (Compare(relation), _) => chain(operands, |a, b| compare(relation, a, b)),
            (Equal, _) => chain(operands, equal),
            (Distinct, _) if operands.len() > MAX_DISTINCT => {
                let message = format!("`distinct` may have at most {MAX_DISTINCT} arguments");
                return Err(Diagnostic::new(message));
            }
            (Distinct, _) => {
                let pairs = (0..operands.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                conjunction(pairs.map(|(i, j)| different(&operands[i], &operands[j])).collect())
            }
            (Not, _) => Term::new(Op::Not, all),
            (And, _) => Term::new(Op::And, all),
            (Or, _) => Term::new(Op::Or, all),
            (Xor, _) => from_left(|a, b| different(&a, &b)),
            (Implies, _) => {
                let last = operands[operands.len() - 1].clone();
                all.rev()
                    .skip(1)
                    .fold(last, |rest, premise| Term::new(Op::Implies, [premise, rest]))
            }
            (Ite, _) => Term::new(Op::Ite, all),
            (Power, _) => power(&operands[0], &operands[1])?,
            (Abs, _) => Term::new(Op::Abs, all),
            (ToReal, _) => operands[0].clone(),
        })
    }
}

/// Z3's `at-most` and `at-least`: the number of true `operands` has this relation to `bound`.
pub fn count(operands: &[Term], relation: Relation, bound: &Term) -> Term {
    let [zero, one] = [0, 1].map(|n| Term::number(Rational::from_integer(n.into())));
    let ones = operands.iter().map(|p| Term::new(Op::Ite, [p.clone(), one.clone(), zero.clone()]));
    compare(relation, &Term::new(Op::Add, ones), bound)
}

pub fn as_number(term: &Term) -> Option<&Rational> {
    if let Op::Number(value) = term.op() { Some(value) } else { None }
}

fn negative(term: &Term) -> Term {
    as_number(term).map_or_else(|| Term::new(Op::Neg, [term.clone()]), |value| Term::number(-value))
}

/// A fraction of two integers is the standard's way to write a number.
fn quotient(dividend: Term, divisor: Term) -> Term {
    match (as_number(&dividend), as_number(&divisor)) {
        (Some(a), Some(b)) if a.is_integer() && b.is_integer() && !b.is_zero() => {
            Term::number(Rational::new(a.numer().clone(), b.numer().clone()))
        }
        _ => Term::new(Op::Div, [dividend, divisor]),
    }
}

pub fn compare(relation: Relation, a: &Term, b: &Term) -> Term {
    Term::new(Op::Compare(relation), [a.clone(), b.clone()])
}

fn equal(a: &Term, b: &Term) -> Term {
    match a.sort() {
        Sort::Real => compare(Relation::Eq, a, b),
        Sort::Bool => Term::new(Op::Iff, [a.clone(), b.clone()]),
    }
}

fn different(a: &Term, b: &Term) -> Term {
    match a.sort() {
        Sort::Real => compare(Relation::Ne, a, b),
        Sort::Bool => Term::new(Op::Not, [equal(a, b)]),
    }
}

fn chain(operands: &[Term], link: impl Fn(&Term, &Term) -> Term) -> Term {
    conjunction(operands.windows(2).map(|pair| link(&pair[0], &pair[1])).collect())
}

pub fn conjunction(mut conjuncts: Vec<Term>) -> Term {
    if conjuncts.len() == 1 { conjuncts.remove(0) } else { Term::new(Op::And, conjuncts) }
}

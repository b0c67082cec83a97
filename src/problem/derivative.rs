//! The derivative of a term, by the rules of calculus.

use rustc_hash::FxHashMap;

use crate::logic::{Op, Relation, Term};
use crate::num::{Rational, RationalExt};

use super::smtlib::operator::compare;
use super::{Diagnostic, Reading};

/// Its conditions are that no radicand is zero, since a root has no derivative there.
pub fn derivative(term: &Term, variable: &Term) -> Result<Reading, Diagnostic> {
    let number = |n: u32| Term::number(Rational::int(u64::from(n)));
    let join = |op, unit, mut parts: Vec<Term>| {
        parts.retain(|part| *part != number(unit));
        if parts.len() > 1 { Term::new(op, parts) } else { parts.pop().unwrap_or(number(unit)) }
    };
    let sum = |parts: Vec<Term>| join(Op::Add, 0, parts);
    let product = |parts: &[&Term]| match parts.contains(&&number(0)) {
        true => number(0),
        false => join(Op::Mul, 1, parts.iter().copied().cloned().collect()),
    };
    let power =
        |base: &Term, n| if n == 1 { base.clone() } else { Term::new(Op::Pow(n), [base.clone()]) };
    let negative = |t: Term| if t == number(0) { t } else { Term::new(Op::Neg, [t]) };
    // Of the subterms that hold the variable.
    let mut rates: FxHashMap<&Term, Term> = FxHashMap::default();
    let mut conditions = Vec::new();
    for part in Term::subterms([term]) {
        let u = part.operands();
        if part != variable && !u.iter().any(|operand| rates.contains_key(operand)) {
            continue;
        }
        let du: Vec<_> = u.iter().map(|u| rates.get(u).cloned().unwrap_or(number(0))).collect();
        let mut root = |index| {
            conditions.push(compare(Relation::Ne, &u[0], &number(0)));
            Term::new(Op::Div, [du[0].clone(), product(&[&number(index), &power(part, index - 1)])])
        };
        let rate = match *part.op() {
            Op::Var(..) => number(1),
            Op::Add => sum(du),
            Op::Neg => negative(du[0].clone()),
            Op::Mul => {
                let step = |(f, df): (Term, Term), (g, dg): (&Term, &Term)| {
                    (product(&[&f, g]), sum(vec![product(&[&df, g]), product(&[&f, dg])]))
                };
                u.iter().zip(&du).fold((number(1), number(0)), step).1
            }
            Op::Div => {
                let top = sum(vec![product(&[&du[0], &u[1]]), negative(product(&[&u[0], &du[1]]))]);
                Term::new(Op::Div, [top, power(&u[1], 2)])
            }
            Op::Pow(0) => number(0),
            Op::Pow(n) => product(&[&number(n), &power(&u[0], n - 1), &du[0]]),
            Op::Sqrt => root(2),
            Op::Radical(radical) => root(radical.index),
            _ => return Err(Diagnostic::new("`abs`, `min`, `max` and `ite` have no derivative")),
        };
        rates.insert(part, rate);
    }
    Ok(Reading { term: rates.remove(term).unwrap_or(number(0)), conditions })
}

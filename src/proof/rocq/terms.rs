//! Normal forms as terms, which lower to the same normal forms again.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Op, Relation, Scaled, Shape, Sort, Term, postorder};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};
use crate::problem::smtlib::operator::compare;

use super::Written;

/// Longer sums are bracketed, since Rocq recurses on the depth of a term.
const MAX_SUMMANDS: usize = 16;

pub fn real(var: Var) -> Term {
    Term::var(var, Sort::Real)
}

pub fn not(term: &Term) -> Term {
    Term::new(Op::Not, [term.clone()])
}

pub fn sign(term: &Term, relation: Relation) -> Term {
    compare(relation, term, &Term::number(Rational::zero()))
}

pub fn polynomial(poly: &Poly) -> Term {
    let summands = poly.terms().iter().map(|(monomial, c)| summand(monomial, c));
    let mut summands: Vec<_> = summands.collect();
    while summands.len() > 1 {
        summands = summands.chunks(MAX_SUMMANDS).map(|part| joined(Op::Add, part)).collect();
    }
    summands.pop().unwrap_or_else(|| Term::number(Rational::zero()))
}

pub fn fraction(value: &Scaled) -> Term {
    match value.as_constant() {
        Some(constant) => Term::number(constant),
        None if value.denominator().is_one() => polynomial(value.numerator()),
        None => Term::new(Op::Div, [polynomial(value.numerator()), integer(value.denominator())]),
    }
}

fn integer(value: &Int) -> Term {
    Term::number(value.clone().into())
}

fn summand(monomial: &Monomial, coefficient: &Int) -> Term {
    if monomial.degree() == 0 {
        return integer(coefficient);
    }
    let power = |(var, n)| if n == 1 { real(var) } else { Term::new(Op::Pow(n), [real(var)]) };
    let size = Some(coefficient.abs()).filter(|size| !size.is_one());
    let factors: Vec<_> = size.iter().map(integer).chain(monomial.powers().map(power)).collect();
    let product = joined(Op::Mul, &factors);
    if coefficient.is_negative() { Term::new(Op::Neg, [product]) } else { product }
}

fn joined(op: Op, operands: &[Term]) -> Term {
    if let [only] = operands { only.clone() } else { Term::new(op, operands.iter().cloned()) }
}

/// The terms of the positive formulas that have been met.
#[derive(Default)]
pub struct Terms(FxHashMap<Formula, Term>);

impl Terms {
    pub fn formula(&mut self, formula: &Formula) -> Written<Term> {
        let parts = |formula: &Formula| match formula.shape() {
            _ if self.0.contains_key(formula) => Vec::new(),
            Shape::Exists(exists) => vec![exists.body.positive()],
            _ => formula.operands().iter().map(Formula::positive).collect(),
        };
        for part in postorder([formula.positive()], parts) {
            if self.0.contains_key(&part) {
                continue;
            }
            let operands = part.operands().iter().map(|operand| self.known(operand));
            let term = match part.shape() {
                Shape::True => Term::new(Op::Truth(true), []),
                Shape::Bool(var) => Term::var(*var, Sort::Bool),
                Shape::Sign(poly, of) => sign(&polynomial(poly), (*of).into()),
                Shape::Root(_) => return Err(super::steps::CELLS),
                Shape::And(_) => Term::new(Op::And, operands),
                Shape::Iff(_) => Term::new(Op::Iff, operands),
                Shape::Ite(_) => Term::new(Op::Ite, operands),
                Shape::Exists(exists) => {
                    Term::new(Op::Exists(exists.bound[..].into()), [self.known(&exists.body)])
                }
            };
            self.0.insert(part, term);
        }
        Ok(self.known(formula))
    }

    fn known(&self, formula: &Formula) -> Term {
        let positive = &self.0[&formula.positive()];
        if formula.is_negated() { not(positive) } else { positive.clone() }
    }

    /// What a variable with this definition stands for.
    pub fn meaning(&mut self, definition: &Definition) -> Written<Term> {
        Ok(match definition {
            Definition::Poly(value) => fraction(value),
            Definition::Ite(test, a, b) => {
                Term::new(Op::Ite, [self.formula(test)?, fraction(a), fraction(b)])
            }
            Definition::Quotient(a, b) => Term::new(Op::Div, [fraction(a), fraction(b)]),
            Definition::Sqrt(a) => Term::new(Op::Sqrt, [fraction(a)]),
            Definition::Radical(a, radical) => Term::new(Op::Radical(*radical), [fraction(a)]),
            Definition::Algebraic(root) => Term::new(Op::Algebraic(root.clone()), []),
            Definition::Formula(formula) => self.formula(formula)?,
        })
    }
}

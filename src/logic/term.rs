//! Terms as the user wrote them, real or Boolean. The readers check sorts; this module trusts them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::intern::{Interned, Table};
use crate::num::Rational;
use crate::poly::Var;

use super::{IsolatedRoot, Radical, Relation, Sort, postorder};

pub(super) static TERMS: Table<Node> = Table::new();

/// The head of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Number(Rational),
    Truth(bool),
    Var(Var, Sort),
    /// Any number of operands. `a - b` is the sum of `a` and the negative of `b`.
    Add,
    Neg,
    /// Any number of operands.
    Mul,
    /// Where the divisor is zero, some fixed function of the dividend.
    Div,
    Pow(u32),
    /// Zero where the radicand is negative.
    Sqrt,
    Radical(Radical),
    /// A number, so it has no operand.
    Algebraic(Arc<IsolatedRoot>),
    Abs,
    Min,
    Max,
    /// Of either sort.
    Ite,
    /// The first operand minus the second has this relation to zero.
    Compare(Relation),
    Not,
    /// Any number of operands.
    And,
    /// Any number of operands.
    Or,
    Implies,
    Iff,
    /// They bind these variables in their one operand.
    Exists(Arc<[Var]>),
    Forall(Arc<[Var]>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    op: Op,
    operands: Box<[Term]>,
    sort: Sort,
}

/// A shared term. Cloning, comparing and hashing take constant time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Interned<Node>);

impl Term {
    pub fn new(op: Op, operands: impl IntoIterator<Item = Term>) -> Self {
        let operands: Box<[Term]> = operands.into_iter().collect();
        let sort = match op {
            Op::Var(_, sort) => sort,
            Op::Ite => operands[1].sort(),
            Op::Truth(_) | Op::Compare(_) | Op::Not | Op::And | Op::Or => Sort::Bool,
            Op::Implies | Op::Iff | Op::Exists(_) | Op::Forall(_) => Sort::Bool,
            _ => Sort::Real,
        };
        Term(TERMS.intern(Node { op, operands, sort }))
    }

    pub fn number(value: Rational) -> Self {
        Self::new(Op::Number(value), [])
    }

    pub fn var(var: Var, sort: Sort) -> Self {
        Self::new(Op::Var(var, sort), [])
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn operands(&self) -> &[Term] {
        &self.0.operands
    }

    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The subterms of `roots`, once each, operands first.
    pub fn subterms<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
        postorder(roots, |&term| term.operands())
    }

    /// Replaces each key of `replacements` by its value, all at once.
    pub fn substitute(&self, replacements: &FxHashMap<Term, Term>) -> Term {
        let mut images: FxHashMap<&Term, Term> = FxHashMap::default();
        for term in Self::subterms([self]) {
            let image = replacements.get(term).cloned().unwrap_or_else(|| {
                Term::new(term.op().clone(), term.operands().iter().map(|t| images[t].clone()))
            });
            images.insert(term, image);
        }
        images[self].clone()
    }
}

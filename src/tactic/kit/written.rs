//! The terms that a user wrote for a case's atoms: their summands, and ways to rewrite them.
//!
//! An atom is always a polynomial in normal form. Its written form is what the case shows, and a
//! second shape in which intervals, squares and rules can see structure.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::logic::{Formula, Lowering, Op, Scaled, Sort, Term};
use crate::num::Rational;
use crate::poly::Var;
use crate::tactic::{Case, Context, Outcome};

/// The most subterms that the search for summands looks at.
const MAX_SUMMANDS: usize = 1 << 16;

impl Case {
    /// Rewrites the written form of each atom to an equal comparison, or drops it.
    pub(crate) fn rewrite_written(
        &self,
        cx: &Context,
        mut rewrite: impl FnMut(&Term) -> Result<Option<Term>, Stopped>,
    ) -> Result<Outcome, Stopped> {
        let (mut written, mut changed) = (FxHashMap::default(), false);
        for atom in Formula::subformulas(self.formulas()) {
            cx.budget.spend(10)?;
            if let Some(old) = self.written(&atom) {
                let new = rewrite(old)?;
                changed |= new.as_ref() != Some(old);
                written.extend(new.map(|new| (atom, new)));
            }
        }
        Ok(if changed {
            Outcome::Rewritten(self.with_written(written))
        } else {
            Outcome::Unchanged
        })
    }

    /// Gives this case, which came from `origin` by putting `values` for variables, the written
    /// forms that come from doing the same.
    pub(crate) fn with_substituted_terms(
        &self,
        origin: &Case,
        values: &FxHashMap<Var, Scaled>,
        cx: &Context,
    ) -> Result<Case, Stopped> {
        let mut rebuilder = Rebuilder::new(|term: Term| match term.op() {
            Op::Var(var, _) => Ok(values.get(var).map_or(term, term_of)),
            _ => Ok(term),
        });
        let mut lowering = Lowering::new(cx.vars, cx.budget);
        let mut written = FxHashMap::default();
        for atom in Formula::subformulas(origin.formulas()) {
            if let Some(old) = origin.written(&atom) {
                let new = rebuilder.rebuild(old, cx)?;
                let atom = if new == *old { atom } else { lowering.formula(&new)?.positive() };
                written.extend(atom.as_atom().is_some().then_some((atom, new)));
            }
        }
        Ok(self.with_written(written))
    }

    /// The summands, as written, that add up to the polynomial of `atom`.
    pub(crate) fn written_summands(
        &self,
        atom: &Formula,
        cx: &Context,
    ) -> Result<Option<Vec<Scaled>>, Stopped> {
        let (Some([left, right]), Some(atom)) =
            (self.written(atom).map(Term::operands), atom.as_atom())
        else {
            return Ok(None);
        };
        let mut lowering = Lowering::new(cx.vars, cx.budget);
        let (mut summands, mut stack) = (Vec::new(), vec![(right, true), (left, false)]);
        for _ in 0..MAX_SUMMANDS {
            let Some((term, negated)) = stack.pop() else { break };
            cx.budget.spend(10)?;
            if matches!(term.op(), Op::Add | Op::Neg) {
                let negated = negated != (*term.op() == Op::Neg);
                stack.extend(term.operands().iter().rev().map(|operand| (operand, negated)));
            } else {
                let sign = if negated { -Rational::one() } else { Rational::one() };
                summands.push(lowering.real(term)?.times(&sign));
            }
        }
        let difference = Term::new(Op::Add, [left.clone(), Term::new(Op::Neg, [right.clone()])]);
        let difference = lowering.real(&difference)?;
        let (unit, primitive) = difference.numerator().primitive();
        if !stack.is_empty() || primitive != **atom.poly {
            return Ok(None);
        }
        let scale = Rational::new(difference.denominator().clone(), unit);
        summands.retain(|summand| !summand.numerator().is_zero());
        Ok(Some(summands.iter().map(|summand| summand.times(&scale)).collect()))
    }
}

/// Rebuilds terms from the leaves up. A shared subterm is rebuilt once.
pub struct Rebuilder<F> {
    images: FxHashMap<Term, Term>,
    rule: F,
}

impl<F: FnMut(Term) -> Result<Term, Stopped>> Rebuilder<F> {
    /// `rule` sees each subterm after its operands have been rebuilt.
    pub fn new(rule: F) -> Self {
        Rebuilder { images: FxHashMap::default(), rule }
    }

    pub fn rebuild(&mut self, root: &Term, cx: &Context) -> Result<Term, Stopped> {
        let is_new = |term: &&Term| !self.images.contains_key(term);
        for term in crate::logic::postorder([root], |&term| term.operands().iter().filter(is_new)) {
            cx.budget.spend(40 + 5 * term.operands().len())?;
            let operands = term.operands().iter().map(|operand| self.images[operand].clone());
            let image = (self.rule)(Term::new(term.op().clone(), operands))?;
            self.images.insert(term.clone(), image);
        }
        Ok(self.images[root].clone())
    }
}

/// A sum of monomials.
fn term_of(value: &Scaled) -> Term {
    let join = |op, mut operands: Vec<Term>| match operands.len() {
        0 => Term::number(Rational::zero()),
        1 => operands.remove(0),
        _ => Term::new(op, operands),
    };
    let summands = value.numerator().terms().iter().map(|(monomial, coefficient)| {
        let size = Rational::new(coefficient.abs(), value.denominator().clone());
        let powers = monomial.powers().map(|(var, exponent)| match Term::var(var, Sort::Real) {
            var if exponent == 1 => var,
            var => Term::new(Op::Pow(exponent), [var]),
        });
        let number = (monomial.is_one() || !size.is_one()).then(|| Term::number(size));
        let summand = join(Op::Mul, number.into_iter().chain(powers).collect());
        if coefficient.is_negative() { Term::new(Op::Neg, [summand]) } else { summand }
    });
    join(Op::Add, summands.collect())
}

pub fn as_number(term: &Term) -> Option<&Rational> {
    if let Op::Number(value) = term.op() { Some(value) } else { None }
}

/// The value of an operation on numbers, where it is rational. Any other term stays as it is.
pub fn evaluate(term: Term, cx: &Context) -> Result<Term, Stopped> {
    let ground = term.operands().iter().all(|operand| as_number(operand).is_some());
    let partial = match term.op() {
        Op::Div => as_number(&term.operands()[1]).is_none_or(Zero::is_zero),
        op => matches!(op, Op::Sqrt | Op::Radical(_)),
    };
    if term.operands().is_empty() || term.sort() != Sort::Real || !ground || partial {
        return Ok(term);
    }
    let value = Lowering::new(cx.vars, cx.budget).real(&term)?;
    Ok(value.as_constant().map_or(term, Term::number))
}

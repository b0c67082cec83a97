//! Shorthands, which are written out as they are read: abbreviations, `cyc`, `sym` and `diff`.

use std::sync::Arc;

use crate::logic::{Op, Sort, Term};
use crate::poly::Var;

use super::derivative::derivative;
use super::smtlib::LAST_PARAMETER;
use super::{Diagnostic, Reading};

/// The subterms that the shorthands of one expression may visit.
const MAX_WORK: usize = 1 << 20;

/// What a `let` defines.
#[derive(Debug)]
pub struct Abbreviation {
    pub arity: usize,
    /// In terms of each [`parameter`].
    pub reading: Arc<Reading>,
    /// The user's variables within it.
    pub free: Vec<Var>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shorthand {
    /// Of the `let` that is being read.
    Parameter(usize),
    /// An abbreviation, with the operands in the place of the `keys`. It is closed if it has no variable.
    Instance { reading: Arc<Reading>, keys: Vec<Term>, is_closed: bool },
    /// Of a term, over the rotations or the permutations of the variables after it.
    Sum { is_cyclic: bool },
    /// Of a term, by the variable after it.
    Derivative,
}

pub fn parameter(index: usize) -> Term {
    Term::var(Var::new(LAST_PARAMETER - index), Sort::Real)
}

impl Shorthand {
    /// Gives the term, and the conditions that it adds to those of the operands. The first operand
    /// has the conditions `given`.
    pub fn expand(
        &self,
        operands: &[Term],
        given: &[Term],
        work: &mut usize,
    ) -> Result<Reading, Diagnostic> {
        let mut spend = |reading: &Reading, copies: usize| {
            let size = Term::subterms([&reading.asserted()])
                .iter()
                .map(|t| 1 + t.operands().len())
                .sum::<usize>();
            *work = work.saturating_add(size.saturating_mul(copies));
            (*work <= MAX_WORK)
                .then_some(())
                .ok_or_else(|| Diagnostic::new("this is too large to write out"))
        };
        let (term, variables) = match self {
            Shorthand::Parameter(index) => {
                return Ok(Reading { term: parameter(*index), conditions: Vec::new() });
            }
            Shorthand::Instance { reading, keys, .. }
                if keys.is_empty() && reading.conditions.is_empty() =>
            {
                return Ok((**reading).clone());
            }
            Shorthand::Instance { reading, keys, .. } => {
                return spend(reading, 1).map(|()| reading.with(keys, operands));
            }
            _ => (operands[0].clone(), &operands[1..]),
        };
        if !variables.iter().all(|variable| matches!(variable.op(), Op::Var(..))) {
            return Err(Diagnostic::new("`diff`, `cyc` and `sym` work on variables"));
        }
        let (body, count) = (Reading { term, conditions: given.to_vec() }, variables.len());
        let Shorthand::Sum { is_cyclic } = *self else {
            return spend(&body, 4).and_then(|()| derivative(&body.term, &variables[0]));
        };
        let copies = if is_cyclic { count } else { (1..=count).fold(1, usize::saturating_mul) };
        spend(&body, copies.saturating_mul(1 + count / 8))?;
        let (mut summands, mut conditions) = (Vec::new(), Vec::new());
        for mut number in 0..copies {
            let mut order = variables.to_vec();
            order.rotate_left(number % count);
            // The digits of `number` in the factorial base rotate ever shorter tails.
            for start in 1..count {
                number /= count - start + 1;
                order[start..].rotate_left(number % (count - start));
            }
            let image = body.with(variables, &order);
            summands.push(image.term);
            conditions.extend(image.conditions);
        }
        Ok(Reading { term: Term::new(Op::Add, summands), conditions })
    }
}

impl Reading {
    /// With `values` in the place of `keys`, all at once.
    fn with(&self, keys: &[Term], values: &[Term]) -> Reading {
        let parts = Term::new(Op::And, self.conditions.iter().chain([&self.term]).cloned());
        let images = parts.substitute(&keys.iter().cloned().zip(values.iter().cloned()).collect());
        let (term, conditions) = images.operands().split_last().expect("the term is there");
        Reading { term: term.clone(), conditions: conditions.to_vec() }
    }
}

//! Reverse unit propagation (Goldberg and Novikov, 2003), with premises in any order.
//!
//! It knows one fact of arithmetic: a polynomial has exactly one sign. So it keeps the signs that
//! each polynomial may still have, and treats any other formula as a quantity that is positive
//! when the formula is true.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Formula, Relation};
use crate::poly::SharedPoly;

use super::Checked;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Quantity {
    Poly(SharedPoly),
    Truth(Formula),
}

fn condition(literal: &Formula) -> (Quantity, Relation) {
    match literal.as_atom() {
        Some(atom) => (Quantity::Poly(atom.poly.clone()), atom.relation),
        None if literal.is_negated() => (Quantity::Truth(literal.positive()), Relation::Le),
        None => (Quantity::Truth(literal.positive()), Relation::Gt),
    }
}

#[derive(Default)]
struct Signs(FxHashMap<Quantity, Relation>);

impl Signs {
    fn of(&self, quantity: &Quantity) -> Relation {
        self.0.get(quantity).copied().unwrap_or(Relation::Any)
    }
}

/// Checks that propagating on `premises` refutes the negation of `clause`.
pub fn check(clause: &[Formula], premises: &[&[Formula]], budget: &Budget) -> Checked {
    let mut signs = Signs::default();
    for assumed in clause.iter().map(|literal| !literal).chain([Formula::constant(true)]) {
        let (quantity, relation) = condition(&assumed);
        let left = signs.of(&quantity).and(relation);
        if left == Relation::Never {
            return Ok(());
        }
        signs.0.insert(quantity, left);
    }
    // A premise with two open quantities waits on both, and is read again when either narrows.
    let mut waiting: FxHashMap<Quantity, Vec<usize>> = FxHashMap::default();
    let mut ready: Vec<usize> = (0..premises.len()).rev().collect();
    let mut is_ready = vec![true; premises.len()];
    while let Some(index) = ready.pop() {
        is_ready[index] = false;
        budget.spend(5 + 3 * premises[index].len())?;
        let open = premises[index].iter().map(condition);
        let open = open.map(|(quantity, relation)| (signs.of(&quantity).and(relation), quantity));
        let mut open = open.filter(|(left, _)| *left != Relation::Never);
        let Some((mut left, quantity)) = open.next() else { return Ok(()) };
        let second = open.find(|(more, other)| {
            left = left.or(*more);
            *other != quantity
        });
        if let Some((_, other)) = second {
            waiting.entry(quantity).or_default().push(index);
            waiting.entry(other).or_default().push(index);
        } else if left != signs.of(&quantity) {
            for woken in waiting.remove(&quantity).unwrap_or_default() {
                if !std::mem::replace(&mut is_ready[woken], true) {
                    ready.push(woken);
                }
            }
            signs.0.insert(quantity, left);
        }
    }
    Err("unit propagation on the premises reaches no conflict".into())
}

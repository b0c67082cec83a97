//! Z3's `simplify`, as far as lowering goes: a value, or a polynomial multiplied out.

use crate::budget::{Budget, Stopped};
use crate::logic::{Definition, Lowering, Model, Op, Sort, Term, Vars};
use crate::num::Sign;
use crate::write::Notation;

/// A simpler text for `term`, if there is one.
pub fn simplify(
    term: &Term,
    vars: &Vars,
    notation: Notation,
    budget: &Budget,
) -> Result<Option<String>, Stopped> {
    if is_determined(term, vars, budget)? {
        return notation.value(&Model::default().value(term, vars, budget)?, budget).map(Some);
    }
    let mut lowering = Lowering::new(vars, budget);
    if term.sort() == Sort::Bool {
        return Ok(lowering.formula(term)?.as_constant().map(|truth| truth.to_string()));
    }
    let value = lowering.real(term)?;
    let is_plain = value.numerator().vars().iter().all(|&var| vars.definition(var).is_none());
    Ok(is_plain.then(|| crate::write::polynomial_text(&value, vars)))
}

/// Whether `term` has the same value in every model.
fn is_determined(term: &Term, vars: &Vars, budget: &Budget) -> Result<bool, Stopped> {
    let subterms = Term::subterms([term]);
    if subterms.iter().any(|term| matches!(term.op(), Op::Var(..))) {
        return Ok(false);
    }
    let (mut model, mut lowering) = (Model::default(), Lowering::new(vars, budget));
    let roots = match term.sort() {
        Sort::Bool => crate::logic::Formula::vars([&lowering.formula(term)?]),
        Sort::Real => lowering.real(term)?.numerator().vars(),
    };
    for (var, definition) in vars.definitions_under(roots) {
        let is_unspecified = match &*definition {
            Definition::Quotient(_, b) => model.sign(b.numerator(), budget)? == Sign::Zero,
            Definition::Radical(a, f) if !f.is_total() => {
                model.sign(a.numerator(), budget)? == Sign::Negative
            }
            _ => false,
        };
        if is_unspecified {
            return Ok(false);
        }
        model.define(var, &definition, budget)?;
    }
    Ok(true)
}
